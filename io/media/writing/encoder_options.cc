#include "io/media/writing/encoder_options.h"

#include <algorithm>

extern "C" {
#include <libavutil/opt.h>
}

#include "io/media/writing/hdr10.h"
#include "io/media/writing/video_codec.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

constexpr double kUsualCrf = 17;
constexpr double kUsualVpxCrf = 22;

bool is_like_vpx(std::string_view name) {
  return name.starts_with("libvpx") || name == "libaom-av1";
}

bool has_quantiser_only(std::string_view name) {
  return name.starts_with("mpeg") || name == "mjpeg";
}

std::vector<std::string> option_names(const AVCodec& codec) {
  std::vector<std::string> names;
  for (const AVClass* kind : {avcodec_get_class(), codec.priv_class}) {
    for (const AVOption* option = nullptr;
         kind != nullptr && (option = av_opt_next(&kind, option)) != nullptr;) {
      constexpr int kForPictures = AV_OPT_FLAG_ENCODING_PARAM | AV_OPT_FLAG_VIDEO_PARAM;
      if (option->type != AV_OPT_TYPE_CONST &&
          (kind == codec.priv_class || (option->flags & kForPictures) == kForPictures))
        names.emplace_back(option->name);
    }
  }
  return names;
}

std::string x265_parameters(const OutputOptions& options) {
  return fmt::format("log-level=none{}{}{}", options.threads == 1 ? ":pools=none" : "",
                     options.lossless ? ":lossless=1" : "",
                     options.hdr_peak_nits ? x265_hdr10_parameters(*options.hdr_peak_nits) : "");
}

// The profile that editors use for finished work, at this depth and subsampling.
std::string editors_profile(const AVCodecContext& encoder) {
  const AVPixFmtDescriptor& pixels = *av_pix_fmt_desc_get(encoder.pix_fmt);
  const bool is_444 = pixels.log2_chroma_w == 0;
  if (encoder.codec_id == AV_CODEC_ID_PRORES) return is_444 ? "4" : "3";  // 4444, and 422 HQ.
  return is_444 ? "dnxhr_444" : pixels.comp[0].depth > 8 ? "dnxhr_hqx" : "dnxhr_hq";
}

// x265's list is added to ours. Only one of FFmpeg's ProRes encoders knows the profiles by name.
std::string users_value(const AVCodec& codec, const std::string& key, const std::string& value,
                        const OutputOptions& options) {
  if (key == "x265-params") return x265_parameters(options) + ':' + value;
  const std::vector<std::string_view> profiles = words_of("proxy lt standard hq 4444 4444xq");
  const auto named = std::find(profiles.begin(), profiles.end(), lower_case(value));
  const bool is_a_profile =
      codec.id == AV_CODEC_ID_PRORES && key == "profile" && named != profiles.end();
  return is_a_profile ? std::to_string(named - profiles.begin()) : value;
}

av::Options method_options(const AVCodecContext& encoder, const OutputOptions& options) {
  const std::string_view name = encoder.codec->name;
  if (name.starts_with("libx26"))
    return {{"preset", "faster"}, {"x265-params", x265_parameters(options)}};
  // From tools/encoders.py. Where the size is given, the slower mode makes more of it.
  if (name == "libvpx-vp9" && !options.bits_per_s && !options.lossless)
    return {{"b", "0"}, {"deadline", "realtime"}, {"cpu-used", "6"}, {"row-mt", "1"}};
  if (is_like_vpx(name)) return {{"b", "0"}, {"cpu-used", "5"}, {"row-mt", "1"}};
  // Level 3 has slices for threads to share, and a tiny picture has no room for them.
  const bool is_tiny = std::min(options.size.width, options.size.height) < 32;
  if (name == "ffv1") return {{"level", is_tiny ? "1" : "3"}, {"g", "1"}};
  if (name == "exr") return {{"format", "half"}, {"compression", "zip16"}};
  if (name == "png" || name == "apng") return {{"compression_level", "3"}};
  if (is_for_editors(encoder.codec_id))
    return {{"profile", editors_profile(encoder)}, {"vendor", "apl0"}};
  return {};
}

// Scan lines that are wide enough to show in chroma are its finest detail. At the usual step, the
// quantiser's errors beat with them, and a plain colour gets bands. Both figures are tuning
// choices.
int chroma_qp_offset(const OutputOptions& options) {
  constexpr double kRowsPerLineInChroma = 3.15;
  return options.rows_per_line > kRowsPerLineInChroma ? -12 : -4;
}

av::Options quality_options(const AVCodec& codec, const OutputOptions& options) {
  const std::string_view name = codec.name;
  const double crf = options.crf.value_or(is_like_vpx(name) ? kUsualVpxCrf : kUsualCrf);
  // Its quality runs the other way, to 100.
  if (name == "libwebp")
    return {{"lossless", options.lossless ? "1" : "0"},
            {"quality", fmt::format("{}", std::clamp(124 - 2 * crf, 0.0, 100.0))}};
  if (options.lossless)
    return {is_like_vpx(name) ? av::Option{"lossless", "1"} : av::Option{"qp", "0"}};
  if (options.bits_per_s && takes_bitrate(codec)) {
    // The old encoders refuse a tolerance of less than one frame's bits.
    return {{"b", fmt::format("{:.0f}", *options.bits_per_s)},
            {"bt", fmt::format("{:.0f}", std::min(4 * *options.bits_per_s, 2e9))}};
  }
  if (!codec_option(options, "b").empty() || !codec_option(options, "qp").empty()) return {};
  // These have a default rate of 200 kbit/s. Six steps of crf double a quantiser.
  if (has_quantiser_only(name)) {
    const double quantiser = std::clamp(2 * std::exp2((crf - kUsualCrf) / 6), 1.0, 31.0);
    return {{"flags", "+qscale"},
            {"global_quality", std::to_string(round_to_int(quantiser * FF_QP2LAMBDA))}};
  }
  // A tuning choice: about the rate that libx264 takes for a tube's picture.
  constexpr double kBitsPerPixel = 0.3;
  if (name == "libopenh264")
    return {{"b", fmt::format("{:.0f}", kBitsPerPixel * options.size.width * options.size.height *
                                            options.rate.value())}};
  return {{"crf", fmt::format("{}", crf)},
          {"chromaoffset", std::to_string(chroma_qp_offset(options))}};
}

}  // namespace

av::Options encoder_options(const AVCodecContext& encoder, const OutputOptions& options) {
  av::Options all = method_options(encoder, options);
  for (const av::Option& option : quality_options(*encoder.codec, options)) all.push_back(option);
  for (const auto& [key, value] : options.codec_options)
    all.emplace_back(key, users_value(*encoder.codec, key, value, options));
  return all;
}

void check_codec_options(const AVCodec& codec, const OutputOptions& options) {
  if (options.codec_options.empty()) return;
  const std::vector<std::string> names = option_names(codec);
  const av::CodecContext trial(av::allocated(avcodec_alloc_context3(&codec)));
  for (const auto& [key, value] : options.codec_options) {
    if (std::find(names.begin(), names.end(), key) == names.end())
      throw Error("--codec-option: {} has no option {}{}", codec.name, in_quotes(key),
                  suggestion(key, names));
    if (av_opt_set(trial.get(), key.c_str(), users_value(codec, key, value, options).c_str(),
                   AV_OPT_SEARCH_CHILDREN) < 0)
      throw Error("--codec-option: {} does not take {} for {}", codec.name, in_quotes(value), key);
  }
}

std::string codec_option(const OutputOptions& options, std::string_view key) {
  std::string last;
  for (const auto& option : options.codec_options) {
    if (option.first == key) last = option.second;
  }
  return last;
}

bool takes_crf(const AVCodec& codec) {
  const std::vector<std::string> names = option_names(codec);
  return has_quantiser_only(codec.name) || codec.id == AV_CODEC_ID_WEBP ||
         std::find(names.begin(), names.end(), "crf") != names.end();
}

bool takes_bitrate(const AVCodec& codec) {
  return (avcodec_descriptor_get(codec.id)->props & AV_CODEC_PROP_LOSSY) != 0 &&
         !is_for_editors(codec.id) && codec.id != AV_CODEC_ID_WEBP && codec.id != AV_CODEC_ID_EXR;
}

}  // namespace flyback
