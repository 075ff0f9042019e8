// What a player offers of a file: its chapters and its tracks.
#pragma once

#include <string>
#include <vector>

namespace flyback {

struct InputInfo;

struct Chapter {
  double start_s = 0;
  std::string title;
};

struct Contents {
  std::vector<Chapter> chapters;  // In order of time.
  // Their names, as --audio-track and --sub count them.
  std::vector<std::string> sound_tracks;
  std::vector<std::string> subtitle_tracks;
  int sound_track = 0;  // The one that is being read.
};

Contents contents_of(const InputInfo& info);

}  // namespace flyback
