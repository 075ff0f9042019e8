#include "io/media/writing/video_encoder.h"

#include <algorithm>

#include "io/media/colour_tags.h"
#include "kernels/half.h"
#include "pipeline/base/numbers.h"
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
  // Subsampled chroma would turn the mask grey. libwebp makes its own Y'CbCr.
  if (format == kJpg) return {{"mjpeg"}, AV_PIX_FMT_YUVJ444P};
  if (format == kWebp) return {{"libwebp"}, AV_PIX_FMT_RGB32};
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

// By an encoder's name, such as libx265, or a codec's, such as hevc.
const AVCodec& find_encoder(const std::string& name) {
  const AVCodec* codec = avcodec_find_encoder_by_name(name.c_str());
  const AVCodecDescriptor* descriptor = avcodec_descriptor_get_by_name(name.c_str());
  if (codec == nullptr && descriptor != nullptr) codec = avcodec_find_encoder(descriptor->id);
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

bool has_quantiser_only(std::string_view encoder) {
  return encoder.starts_with("mpeg") || encoder == "mjpeg";
}

// An encoder ignores the options that it does not have.
av::Options encoder_options(const std::string& name, const OutputOptions& options) {
  const bool vpx = name.starts_with("libvpx") || name == "libaom-av1";
  av::Options all;
  if (name.starts_with("libx26"))
    all = {
        {"preset", "faster"},
        {"x265-params",
         fmt::format("log-level=none{}{}{}", options.threads == 1 ? ":pools=none" : "",
                     options.lossless ? ":lossless=1" : "",
                     options.hdr_peak_nits ? x265_hdr10_parameters(*options.hdr_peak_nits) : "")}};
  if (vpx) all = {{"b", "0"}, {"cpu-used", "5"}, {"row-mt", "1"}};
  // Level 3 has slices for threads to share, and a tiny picture has no room for them.
  const bool tiny = std::min(options.size.width, options.size.height) < 32;
  if (name == "ffv1") all = {{"level", tiny ? "1" : "3"}, {"g", "1"}};
  if (name == "exr") return {{"format", "half"}, {"compression", "zip16"}};
  if (name == "png") all = {{"compression_level", "3"}};
  // Its quality runs the other way, to 100.
  if (name == "libwebp")
    return {
        {"lossless", options.lossless ? "1" : "0"},
        {"quality", fmt::format("{}", std::clamp(124 - 2 * options.crf.value_or(17), 0.0, 100.0))}};
  if (options.lossless) {
    all.emplace_back(vpx ? "lossless" : "qp", vpx ? "1" : "0");
  } else {
    all.emplace_back("crf", fmt::format("{}", options.crf.value_or(vpx ? 22 : 17)));
  }
  // Old encoders have no crf, and a default rate of 200 kbit/s. Six steps of crf double a
  // quantiser.
  if (has_quantiser_only(name)) {
    const double quantiser =
        std::clamp(2 * std::exp2((options.crf.value_or(17) - 17) / 6), 1.0, 31.0);
    all.insert(all.end(),
               {{"flags", "+qscale"},
                {"global_quality", std::to_string(round_to_int(quantiser * FF_QP2LAMBDA))}});
  }
  // A tuning choice: about the rate that libx264 takes for a tube's picture.
  constexpr double kBitsPerPixel = 0.3;
  if (name == "libopenh264")
    all.emplace_back("b", fmt::format("{:.0f}", kBitsPerPixel * options.size.width *
                                                    options.size.height * options.rate.value()));
  return all;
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

// The planes are green, blue, red.
void widen_halves(const AVFrame& linear, AVFrame& floats) {
  for (std::ptrdiff_t y = 0; y < linear.height; ++y) {
    const auto* words =
        reinterpret_cast<const std::uint32_t*>(linear.data[0] + y * linear.linesize[0]);
    for (unsigned plane = 0; plane < 3; ++plane) {
      auto* out = reinterpret_cast<float*>(floats.data[plane] + y * floats.linesize[plane]);
      const unsigned c = (plane + 1) % 3;
      for (std::ptrdiff_t x = 0; x < linear.width; ++x)
        out[x] = kernels::from_half(words[2 * x + c / 2] >> (16 * (c % 2)));
    }
  }
}

void tag_colours(AVCodecContext& context, OutputFormat format) {
  const AVPixFmtDescriptor& pixels = *av_pix_fmt_desc_get(context.pix_fmt);
  const bool jpeg = std::string_view(pixels.name).starts_with("yuvj");
  // Y4M and JPEG cannot say which matrix, so they get the one that a reader will assume.
  const bool bt601 = jpeg || (format == OutputFormat::kY4m &&
                              !is_high_definition({context.width, context.height}));
  context.colorspace = is_rgb(pixels) ? AVCOL_SPC_RGB : bt601 ? AVCOL_SPC_BT470BG : AVCOL_SPC_BT709;
  context.color_range =
      is_rgb(pixels) || jpeg || pixels.nb_components < 3 ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
  // Where libswscale puts it.
  if (pixels.log2_chroma_h > 0) context.chroma_sample_location = AVCHROMA_LOC_CENTER;
  context.color_primaries = AVCOL_PRI_BT709;
  context.color_trc = AVCOL_TRC_IEC61966_2_1;
}

}  // namespace

void run_encoder(AVCodecContext& encoder, const AVFrame* frame, AVPacket& packet,
                 const PacketSink& sink) {
  int status = avcodec_send_frame(&encoder, frame);
  while (status >= 0 && (status = avcodec_receive_packet(&encoder, &packet)) >= 0) {
    sink(packet);
    av_packet_unref(&packet);
  }
  if (status != AVERROR(EAGAIN) && status != AVERROR_EOF)
    throw Error("{} failed: {}", encoder.codec->name, av::error_text(status));
}

VideoEncoder::VideoEncoder(const OutputOptions& options, Headers headers)
    : constant_rate_(options.format == OutputFormat::kY4m),
      keeps_length_(options.keeps_length_at_one_rate) {
  const Recipe recipe = default_recipe(options);
  const AVCodec& codec = choose_encoder(recipe, options);
  context_.reset(av::allocated(avcodec_alloc_context3(&codec)));
  context_->pix_fmt = choose_pixel_format(codec, options, recipe.pixel_format);
  const AVPixFmtDescriptor& pixels = *av_pix_fmt_desc_get(context_->pix_fmt);
  if (options.format == OutputFormat::kExr && context_->pix_fmt != AV_PIX_FMT_GBRPF32)
    throw Error("exr has no choice of --pix-fmt");
  if (options.lossless) check_lossless(codec, pixels);
  context_->width = round_up(options.size.width, 1 << pixels.log2_chroma_w);
  context_->height = round_up(options.size.height, 1 << pixels.log2_chroma_h);
  constexpr int kLongestWebpSide = 16383;
  if (options.format == OutputFormat::kWebp &&
      std::max(context_->width, context_->height) > kLongestWebpSide)
    throw Error("WebP has at most {} pixels on a side", kLongestWebpSide);
  context_->sample_aspect_ratio = {1, 1};
  context_->framerate = av::to_av(options.rate);
  // MPEG-1 and 2 count in frames, and MPEG-4 in sixteen bits.
  constant_rate_ |= codec.id == AV_CODEC_ID_MPEG1VIDEO || codec.id == AV_CODEC_ID_MPEG2VIDEO;
  context_->time_base = av::to_av(constant_rate_ ? options.rate.inverse() : options.time_base);
  if (codec.id == AV_CODEC_ID_MPEG4 && context_->time_base.den > UINT16_MAX)
    context_->time_base = {1, 60'000};
  context_->thread_count = options.threads;
  if (headers == Headers::kInContainer) context_->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  const bool is_linear = options.encoding() == Encoding::kLinear;
  is_linear ? tag_linear_colours(*context_, options) : tag_colours(*context_, options.format);
  if (options.hdr_peak_nits) {
    check_holds_hdr10(*context_);
    hdr10_.emplace(*options.hdr_peak_nits);
  }
  av::Dictionary dictionary(encoder_options(codec.name, options));
  av::check(avcodec_open2(context_.get(), &codec, dictionary.address()),
            fmt::format("{} cannot encode {}x{} {}", codec.name, context_->width, context_->height,
                        pixels.name));
  const bool took_crf = !options.lossless && options.format != OutputFormat::kExr &&
                        (!dictionary.has("crf") || has_quantiser_only(codec.name));
  if (options.crf && !took_crf)
    options.warn(
        fmt::format("--crf has no effect on {}", options.lossless ? "--lossless" : codec.name));
  if (!is_linear) build_chain(options.size);
}

void VideoEncoder::build_chain(Size size) {
  const av::Frame example = av::make_frame();
  example->format = AV_PIX_FMT_0RGB32;
  example->width = size.width;
  example->height = size.height;
  example->sample_aspect_ratio = {1, 1};
  FilterChain& chain = chain_.emplace(*example);
  if (Size{context_->width, context_->height} != size) {
    chain.add("pad",
              {{"w", std::to_string(context_->width)}, {"h", std::to_string(context_->height)}});
  }
  chain.add("scale",
            {{"flags", "bicubic+accurate_rnd"},
             {"out_color_matrix", context_->colorspace == AVCOL_SPC_BT470BG ? "bt601" : "bt709"},
             {"out_range", context_->color_range == AVCOL_RANGE_JPEG ? "pc" : "tv"}});
  chain.add("format", {{"pix_fmts", av_get_pix_fmt_name(context_->pix_fmt)}});
  chain.finish();
}

void VideoEncoder::encode(AVFrame& drawn, double time_s, double duration_s,
                          const PacketSink& sink) {
  const double tick_s = av_q2d(context_->time_base);
  if (constant_rate_ && keeps_length_) {
    // Three fields and two, in turn, are never this far from their mean.
    constexpr double kSlackFrames = 0.75;
    if (!first_time_s_) first_time_s_ = time_s;
    const double due =
        (time_s + duration_s - *first_time_s_) / tick_s - static_cast<double>(next_pts_);
    const bool is_in_step =
        std::abs(due - 1) < kSlackFrames || !std::isfinite(due) || next_pts_ == 0;
    for (auto copies = is_in_step ? 1 : std::llround(due); copies > 0; --copies)
      encode_once(drawn, time_s, duration_s, sink);
    return;
  }
  encode_once(drawn, time_s, duration_s, sink);
}

void VideoEncoder::encode_once(AVFrame& drawn, double time_s, double duration_s,
                               const PacketSink& sink) {
  const double tick_s = av_q2d(context_->time_base);
  // The chain only carries this number through.
  drawn.pts =
      constant_rate_ ? next_pts_ : std::max<std::int64_t>(std::llround(time_s / tick_s), next_pts_);
  next_pts_ = drawn.pts + 1;
  durations_[drawn.pts] =
      constant_rate_
          ? 1
          : std::max<std::int64_t>(std::llround((time_s + duration_s) / tick_s) - drawn.pts, 1);
  if (!chain_) return encode_linear(drawn, sink);
  chain_->push(&drawn);
  drain_chain(sink);
}

void VideoEncoder::encode_linear(const AVFrame& drawn, const PacketSink& sink) {
  if (converted_->data[0] == nullptr) {
    converted_->format = context_->pix_fmt;
    converted_->width = context_->width;
    converted_->height = context_->height;
    av::check(av_frame_get_buffer(converted_.get(), 0), "cannot hold the picture");
  }
  av::check(av_frame_make_writable(converted_.get()), "cannot hold the picture");
  hdr10_ ? hdr10_->run(drawn, *converted_) : widen_halves(drawn, *converted_);
  converted_->pts = drawn.pts;
  send_converted(sink);
}

void VideoEncoder::flush(const PacketSink& sink) {
  if (chain_) {
    chain_->push(nullptr);
    drain_chain(sink);
  }
  send(nullptr, sink);
}

void VideoEncoder::drain_chain(const PacketSink& sink) {
  while (chain_->pull(*converted_)) send_converted(sink);
}

void VideoEncoder::send_converted(const PacketSink& sink) {
  converted_->colorspace = context_->colorspace;
  converted_->color_range = context_->color_range;
  converted_->color_primaries = context_->color_primaries;
  converted_->color_trc = context_->color_trc;
  converted_->quality = context_->global_quality;
  send(converted_.get(), sink);
}

void VideoEncoder::send(const AVFrame* frame, const PacketSink& sink) {
  run_encoder(*context_, frame, *packet_, [&](AVPacket& packet) {
    if (const auto duration = durations_.extract(packet.pts)) packet.duration = duration.mapped();
    sink(packet);
  });
}

}  // namespace flyback
