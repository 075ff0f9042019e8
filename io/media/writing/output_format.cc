#include "io/media/writing/output_format.h"

#include <algorithm>
#include <array>

#include "pipeline/base/text.h"

namespace flyback {
namespace {

using enum OutputFormat;

constexpr std::array<FormatTraits, 14> kFormats = {
    {{kMp4, "mp4", FormatTraits::kFilm, "mp4"},
     {kMkv, "mkv", FormatTraits::kFilm, "matroska"},
     {kMov, "mov", FormatTraits::kFilm, "mov"},
     {kWebm, "webm", FormatTraits::kFilm, "webm"},
     {kGif, "gif", FormatTraits::kAnimation},
     {kApng, "apng", FormatTraits::kAnimation, "apng"},
     {kAnimatedWebp, "webp", FormatTraits::kAnimation, "webp"},
     {kY4m, "y4m", FormatTraits::kStream, "yuv4mpegpipe"},
     {kPng, "png", FormatTraits::kPicture},
     {kJpg, "jpg", FormatTraits::kPicture},
     {kWebp, "webp", FormatTraits::kPicture},
     {kExr, "exr", FormatTraits::kPicture},
     {kCvbs, "cvbs", FormatTraits::kStream},
     {kNull, "null", FormatTraits::kNothing}}};

OutputFormat format_among_all_but(const std::vector<OutputFormat>& left_out, std::string_view name,
                                  std::string_view what) {
  std::vector<FormatTraits> offered(kFormats.begin(), kFormats.end());
  std::erase_if(offered, [&](const FormatTraits& each) {
    return std::find(left_out.begin(), left_out.end(), each.format) != left_out.end();
  });
  return offered[choose_name(name, names_of(offered), what)].format;
}

}  // namespace

const FormatTraits& traits_of(OutputFormat format) {
  return *std::find_if(kFormats.begin(), kFormats.end(),
                       [&](const FormatTraits& each) { return each.format == format; });
}

OutputFormat format_named(std::string_view name, std::string_view what) {
  return format_among_all_but({kAnimatedWebp}, name, what);
}

OutputFormat format_with_extension(std::string_view extension, std::string_view what) {
  if (extension.empty() || extension == "m4v") return kMp4;
  if (extension == "jpeg") return kJpg;
  return format_among_all_but({kAnimatedWebp, kNull}, extension, what);
}

}  // namespace flyback
