// What an input yields. Free of FFmpeg's headers, for the sake of those who only pass it on.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>

#include "pipeline/front/framing.h"
#include "pipeline/signal/patterns.h"

struct AVFrame;
struct AVPacket;

namespace flyback {
namespace av {

struct Free {
  void operator()(AVFrame* frame) const;
  void operator()(AVPacket* packet) const;
};
using Frame = std::unique_ptr<AVFrame, Free>;
using Packet = std::unique_ptr<AVPacket, Free>;

// FFmpeg's own messages would bury ours. This is process-wide, so only a program should call it.
void silence_log();

}  // namespace av

struct Ratio {
  int numerator = 0;
  int denominator = 1;
  [[nodiscard]] double value() const { return static_cast<double>(numerator) / denominator; }
  [[nodiscard]] Ratio inverse() const { return {denominator, numerator}; }
  bool operator==(const Ratio&) const = default;
};

// How to turn a stored picture upright: first the transposition, then the flips.
struct Orientation {
  bool transposed = false;
  bool flip_across = false;
  bool flip_down = false;
  bool operator==(const Orientation&) const = default;
};

// Which frames come as a picture for each field: those that are combed or say they are interlaced,
// none, or all.
enum class Interlace { kAuto, kOff, kTopFirst, kBottomFirst };
// A quick seek trusts the timestamps, even in a file where they can start again.
enum class Seeking { kSure, kQuick };

// Times are seconds from the start of the input, which picture and sound share.
struct VideoFrame {
  av::Frame image;  // Null for a pattern, or a field of a composite signal.
  const Pattern* pattern = nullptr;
  Orientation orientation{};
  Shape shape{};
  double time_s = 0;
  double duration_s = 0;  // As the file states or implies. The next frame's time overrules it.
  double captured_s = 0;  // Of a live source, whose `time_s` may be rounded.
  std::shared_ptr<const television::Field> signal{};
};

// Decoded sound. Each block follows the last without a gap.
struct SoundBlock {
  av::Frame samples;
  double end_s = 0;
  int track = 0;             // Among those that are read.
  bool fills_a_gap = false;  // It is silence, where the file has no sound.
  // If it was asked for as interleaved floats.
  [[nodiscard]] std::span<const float> interleaved() const;
  // Leaves out what comes after this time. Returns whether anything is left.
  bool cut_at(double time_s);
};

// Sound as the file has it, to be copied.
struct SoundPacket {
  av::Packet packet;
  double end_s = 0;
  int track = 0;
};

// Only sound follows.
struct EndOfPictures {
  double sound_ends_s = 0;
};

using MediaItem = std::variant<VideoFrame, SoundBlock, SoundPacket, EndOfPictures>;

// Of an item that is sound.
struct SoundPlace {
  int track = 0;
  double end_s = 0;
};
inline SoundPlace place_of_sound(const MediaItem& item) {
  if (const auto* block = std::get_if<SoundBlock>(&item)) return {block->track, block->end_s};
  return {std::get<SoundPacket>(item).track, std::get<SoundPacket>(item).end_s};
}

}  // namespace flyback
