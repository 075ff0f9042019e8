// Subtitles to be drawn into the frame buffer.
#pragma once

#include <optional>
#include <string>

#include "io/media/frame.h"

namespace flyback {

class Input;
class SubtitleOverlay;

struct Subtitles {
  std::string path;
  std::optional<int> track{};  // Within that file, counted from 0.
  double origin_s = 0;         // The file's own time for 0.
  std::string encoding{};      // Of text, by iconv's name. Empty to detect it.
  // A quick seek misses a line that has been showing for very long.
  Seeking seeking = Seeking::kSure;
  Ratio film_rate{};  // For a format that counts frames. 0 if there is no film.
  bool operator==(const Subtitles&) const = default;
};

// Which of an input's own tracks will do, where nobody has named one.
enum class OwnTrack { kOnlyTheDefault, kAny };

// What a player shows unasked: a file of the same name beside the film, or else its own track.
std::optional<Subtitles> usual_subtitles(const Input& input, OwnTrack own_track);

}  // namespace flyback
