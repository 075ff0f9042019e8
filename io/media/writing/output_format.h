// The kinds of file that a render makes, and what each can hold.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace flyback {

enum class OutputFormat {
  kMp4,
  kMkv,
  kMov,
  kWebm,
  kGif,
  kApng,
  kAnimatedWebp,
  kY4m,
  kPng,
  kJpg,
  kWebp,
  kExr,
  kCvbs,
  kNull
};

struct FormatTraits {
  // A film has sound and a choice of codec. An animation loops. A stream is raw frames or samples.
  enum Kind { kFilm, kAnimation, kStream, kPicture, kNothing };

  OutputFormat format;
  std::string_view name;  // Also its extension.
  Kind kind;
  const char* muxer = nullptr;  // FFmpeg's, if that writes it.
};

const FormatTraits& traits_of(OutputFormat format);
inline bool is_a_film(OutputFormat format) { return traits_of(format).kind == FormatTraits::kFilm; }
inline bool is_an_animation(OutputFormat format) {
  return traits_of(format).kind == FormatTraits::kAnimation;
}
inline bool is_a_picture(OutputFormat format) {
  return traits_of(format).kind == FormatTraits::kPicture;
}
inline bool is_mp4_or_mov(OutputFormat format) {
  return format == OutputFormat::kMp4 || format == OutputFormat::kMov;
}

// Each throws an Error that names `what` and the choices.
OutputFormat format_named(std::string_view name, std::string_view what);
OutputFormat format_with_extension(std::string_view extension, std::string_view what);

}  // namespace flyback
