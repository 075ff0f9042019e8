#include "io/media/writing/video_codec.h"

#include <algorithm>

#include "io/media/conversion/colour_tags.h"
#include "io/media/writing/encoder_options.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

struct Recipe {
  std::vector<std::string> encoders;  // The best first. Not every FFmpeg has it.
  AVPixelFormat pixel_format = AV_PIX_FMT_YUV420P;
};

Recipe default_recipe(const OutputOptions& options) {
  using enum OutputFormat;
  const OutputFormat format = options.format;
  if (format == kPng) return {{"png"}, AV_PIX_FMT_RGB24};
  if (format == kApng) return {{"apng"}, AV_PIX_FMT_RGB24};
  // Subsampled chroma would turn the mask grey.
  if (format == kJpg) return {{"mjpeg"}, AV_PIX_FMT_YUVJ444P};
  if (format == kWebp || format == kAnimatedWebp)
    return {{"libwebp"}, options.lossless ? AV_PIX_FMT_RGB32 : AV_PIX_FMT_YUV420P};
  if (format == kExr) return {{"exr"}, AV_PIX_FMT_GBRPF32};
  if (options.hdr_peak_nits)
    return {{format == kWebm ? "libvpx-vp9" : "libx265"}, AV_PIX_FMT_YUV420P10};
  if (format == kY4m) return {{"wrapped_avframe"}};
  if (format == kWebm && options.lossless) return {{"libvpx-vp9"}, AV_PIX_FMT_GBRP};
  if (format == kWebm) return {{"libvpx-vp9", "libaom-av1", "libvpx"}};
  if (!options.lossless) return {{"libx264", "libopenh264", "libx265", "mpeg4"}};
  if (format == kMkv) return {{"ffv1"}, AV_PIX_FMT_0RGB32};
  return {{"libx264rgb", "libx265", "libvpx-vp9"}, AV_PIX_FMT_RGB24};
}

const AVCodec& find_encoder(const std::string& name) {
  const AVCodec* codec = av::encoder_named(name == "dnxhr" ? "dnxhd" : name);
  if (codec == nullptr || codec->type != AVMEDIA_TYPE_VIDEO)
    throw Error("this FFmpeg has no video encoder {}", in_quotes(name));
  return *codec;
}

const AVCodec& choose_encoder(const Recipe& recipe, const OutputOptions& options) {
  if (!options.codec.empty()) return find_encoder(options.codec);
  for (const std::string& name : recipe.encoders) {
    const AVCodec* codec = avcodec_find_encoder_by_name(name.c_str());
    if (codec == nullptr) continue;
    if (name != recipe.encoders.front())
      options.warn(fmt::format("this FFmpeg has no {}, so the encoder is {}",
                               recipe.encoders.front(), name));
    return *codec;
  }
  throw Error("this FFmpeg has no video encoder {}; --codec names another",
              join(recipe.encoders, " or "));
}

// 4:2:2, unless the user names a profile that is for something else.
AVPixelFormat editors_pixel_format(const AVCodec& codec, const OutputOptions& options) {
  const std::string profile = codec_option(options, "profile");
  const bool is_prores = codec.id == AV_CODEC_ID_PRORES;
  if (profile.find("444") != std::string::npos || (is_prores && to_integer(profile) >= 4))
    return AV_PIX_FMT_YUV444P10;
  return is_prores || options.hdr_peak_nits || profile == "dnxhr_hqx" ? AV_PIX_FMT_YUV422P10
                                                                      : AV_PIX_FMT_YUV422P;
}

AVPixelFormat choose_pixel_format(const AVCodec& codec, const OutputOptions& options,
                                  AVPixelFormat preferred) {
  std::vector<AVPixelFormat> formats = av::pixel_formats(codec);
  const bool named = !options.pixel_format.empty();
  // JPEG is full range, and FFmpeg says so in the format's name.
  if (codec.id == AV_CODEC_ID_MJPEG && options.format != OutputFormat::kJpg)
    preferred = AV_PIX_FMT_YUVJ420P;
  const AVPixelFormat wanted = named ? av_get_pix_fmt(options.pixel_format.c_str()) : preferred;
  if (wanted == AV_PIX_FMT_NONE)
    throw Error("unknown pixel format {}", in_quotes(options.pixel_format));
  if (formats.empty() || std::find(formats.begin(), formats.end(), wanted) != formats.end())
    return wanted;
  if (named) {
    std::vector<std::string> names;
    std::transform(formats.begin(), formats.end(), std::back_inserter(names), av_get_pix_fmt_name);
    throw Error("{} cannot encode {}; it takes {}", codec.name, options.pixel_format,
                join(names, ", "));
  }
  formats.push_back(AV_PIX_FMT_NONE);
  return avcodec_find_best_pix_fmt_of_list(formats.data(), wanted, 0, nullptr);
}

// Either the codec cannot lose anything, or encoder_options() knows how to tell it not to.
void check_lossless(const AVCodec& codec, const AVPixFmtDescriptor& pixels) {
  const std::string_view name = codec.name;
  if (!is_rgb(pixels) || pixels.nb_components < 3 || pixels.comp[0].depth < 8)
    throw Error("--lossless needs RGB of 8 bits or more, which {} as {} is not", name, pixels.name);
  const int traits = avcodec_descriptor_get(codec.id)->props;
  if ((traits & AV_CODEC_PROP_LOSSY) != 0 && name != "libx264rgb" && name != "libx265" &&
      name != "libvpx-vp9" && name != "libwebp")
    throw Error("{} cannot be --lossless; ffv1, libx264rgb, libx265 and libvpx-vp9 can", name);
}

void check_holds_hdr10(const AVCodecContext& context) {
  constexpr std::array kTenBits = {AV_PIX_FMT_YUV420P10, AV_PIX_FMT_YUV422P10,
                                   AV_PIX_FMT_YUV444P10};
  if (std::find(kTenBits.begin(), kTenBits.end(), context.pix_fmt) == kTenBits.end())
    throw Error("--hdr needs yuv420p10le, yuv422p10le or yuv444p10le, and not {} as {}",
                context.codec->name, av_get_pix_fmt_name(context.pix_fmt));
}

void tag_linear_colours(AVCodecContext& context, const OutputOptions& options) {
  const bool is_hdr10 = options.hdr_peak_nits.has_value();
  context.colorspace = is_hdr10 ? AVCOL_SPC_BT2020_NCL : AVCOL_SPC_RGB;
  context.color_range = is_hdr10 ? AVCOL_RANGE_MPEG : AVCOL_RANGE_JPEG;
  context.color_primaries = is_hdr10 ? AVCOL_PRI_BT2020 : AVCOL_PRI_BT709;
  context.color_trc = is_hdr10 ? AVCOL_TRC_SMPTE2084 : AVCOL_TRC_LINEAR;
  context.chroma_sample_location = is_hdr10 ? AVCHROMA_LOC_LEFT : AVCHROMA_LOC_UNSPECIFIED;
}

void tag_colours(AVCodecContext& context, OutputFormat format) {
  const AVPixFmtDescriptor& pixels = *av_pix_fmt_desc_get(context.pix_fmt);
  const bool jpeg = std::string_view(pixels.name).starts_with("yuvj");
  // Y4M, WebP and JPEG cannot say which matrix, so they get the one that a reader will assume.
  const bool bt601 =
      jpeg || context.codec_id == AV_CODEC_ID_WEBP ||
      (format == OutputFormat::kY4m && !is_high_definition({context.width, context.height}));
  context.colorspace = is_rgb(pixels) ? AVCOL_SPC_RGB : bt601 ? AVCOL_SPC_BT470BG : AVCOL_SPC_BT709;
  context.color_range =
      is_rgb(pixels) || jpeg || pixels.nb_components < 3 ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
  // Video's 4:2:2 is on the left pixel (ITU-R BT.601), and editors do not look at the tag.
  if (pixels.log2_chroma_w > 0)
    context.chroma_sample_location =
        pixels.log2_chroma_h > 0 || jpeg ? AVCHROMA_LOC_CENTER : AVCHROMA_LOC_LEFT;
  context.color_primaries = AVCOL_PRI_BT709;
  context.color_trc = AVCOL_TRC_IEC61966_2_1;
}

// WebP's chroma covers an odd column or row by itself.
Size coded_size(const AVCodecContext& context, Size size) {
  constexpr int kLongestWebpSide = 16383;
  constexpr Size kSmallestDnxhr = {256, 120};
  if (context.codec_id == AV_CODEC_ID_WEBP && std::max(size.width, size.height) > kLongestWebpSide)
    throw Error("WebP has at most {} pixels on a side", kLongestWebpSide);
  if (context.codec_id == AV_CODEC_ID_DNXHD &&
      (size.width < kSmallestDnxhr.width || size.height < kSmallestDnxhr.height))
    throw Error("FFmpeg's DNxHR needs a --size of at least {}x{}; --codec prores takes any",
                kSmallestDnxhr.width, kSmallestDnxhr.height);
  if (context.codec_id == AV_CODEC_ID_WEBP) return size;
  const AVPixFmtDescriptor& pixels = *av_pix_fmt_desc_get(context.pix_fmt);
  return {round_up(size.width, 1 << pixels.log2_chroma_w),
          round_up(size.height, 1 << pixels.log2_chroma_h)};
}

AVRational time_base_of(const AVCodec& codec, const OutputOptions& options) {
  if (counts_frames(options.format, codec.id)) return av::to_av(options.rate.inverse());
  if (codec.id == AV_CODEC_ID_MPEG4 && options.time_base.denominator > UINT16_MAX)
    return {1, 60'000};
  return av::to_av(options.time_base);
}

void check_quality_options(const AVCodec& codec, const OutputOptions& options) {
  const std::string_view what = options.lossless ? "--lossless" : codec.name;
  const bool has_a_bitrate = !options.lossless && takes_bitrate(codec);
  if (options.bytes.has_a_limit() && is_a_film(options.format) && !has_a_bitrate)
    throw Error("--max-size needs a codec with a choice of bit rate, and not {}", what);
  if (options.crf && (options.lossless || !takes_crf(codec)))
    options.warn(fmt::format("--crf has no effect on {}", what));
  if (options.bits_per_s && !has_a_bitrate)
    options.warn(fmt::format("--bitrate has no effect on {}", what));
}

}  // namespace

bool counts_frames(OutputFormat format, AVCodecID codec) {
  return format == OutputFormat::kY4m || codec == AV_CODEC_ID_MPEG1VIDEO ||
         codec == AV_CODEC_ID_MPEG2VIDEO;
}

av::CodecContext open_video_codec(const OutputOptions& options, Headers headers) {
  const Recipe recipe = default_recipe(options);
  const AVCodec& codec = choose_encoder(recipe, options);
  check_codec_options(codec, options);
  av::CodecContext context(av::allocated(avcodec_alloc_context3(&codec)));
  context->pix_fmt = choose_pixel_format(
      codec, options,
      is_for_editors(codec.id) ? editors_pixel_format(codec, options) : recipe.pixel_format);
  const AVPixFmtDescriptor& pixels = *av_pix_fmt_desc_get(context->pix_fmt);
  if (options.format == OutputFormat::kExr && context->pix_fmt != AV_PIX_FMT_GBRPF32)
    throw Error("exr has no choice of --pix-fmt");
  if (options.lossless) check_lossless(codec, pixels);
  if (options.hdr_peak_nits) check_holds_hdr10(*context);
  const Size size = coded_size(*context, options.size);
  context->width = size.width;
  context->height = size.height;
  context->sample_aspect_ratio = {1, 1};
  context->framerate = av::to_av(options.rate);
  context->time_base = time_base_of(codec, options);
  context->thread_count = options.threads;
  if (headers == Headers::kInContainer) context->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  options.encoding() == Encoding::kLinear ? tag_linear_colours(*context, options)
                                          : tag_colours(*context, options.format);
  av::Dictionary dictionary(encoder_options(*context, options));
  av::check(
      avcodec_open2(context.get(), &codec, dictionary.address()),
      fmt::format("{} cannot encode {}x{} {}{}", codec.name, size.width, size.height, pixels.name,
                  options.codec_options.empty() ? "" : " with that --codec-option"));
  check_quality_options(codec, options);
  return context;
}

}  // namespace flyback
