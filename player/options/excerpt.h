// Which part of an input, and which of its tracks.
#pragma once

#include "io/file_ledger.h"
#include "io/media/reading/input.h"
#include "io/media/subtitles/subtitles.h"
#include "player/options/flags.h"

namespace flyback {

inline constexpr double kLongestSoundDelayS = 10;

struct Excerpt {
  double start_s = 0;
  std::optional<double> duration_s{};
  std::optional<int> audio_track{};
  double sound_delay_s = 0;
  std::string subtitles{};  // A file, or a track's number.
  std::string subtitle_encoding{};

  // Empty unless the subtitles are a file of their own.
  [[nodiscard]] std::string subtitle_file() const;
  [[nodiscard]] std::optional<int> subtitle_track() const;
};

void add_excerpt_flags(Flags& flags, Excerpt& excerpt);

void note_subtitles(const std::string& path, FileLedger& files);
std::optional<Subtitles> subtitles_for(const Excerpt& excerpt, const Input& input);

// The input's frame that is showing at this time. Begins the input.
VideoFrame frame_at(Input& input, double time_s);

}  // namespace flyback
