// Text subtitles, which libass draws into the frame buffer.
#pragma once

#include <optional>
#include <string>

namespace flyback {

class FilterChain;

struct Subtitles {
  std::string path;
  std::optional<int> track;  // Within that file, counted from 0.
  double origin_s = 0;       // The file's own time for 0.
  bool operator==(const Subtitles&) const = default;
};

// Throws an Error that names the file and the cause. The filter would open whatever a playlist
// names, so this must come first.
void check_readable(const Subtitles& subtitles);
void add_subtitles(FilterChain& chain, const Subtitles& subtitles);

}  // namespace flyback
