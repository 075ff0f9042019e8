#pragma once

#include <memory>

struct AVStream;

namespace flyback {

// What an MP4's edit list leaves out of a sound track, besides the codec's own run-in.
enum class HiddenSound { kNone, kAtTheStart, kFurtherOn };

struct SoundTrack {
  std::shared_ptr<const AVStream> stream;  // Part of an InputInfo's container.
  HiddenSound hidden = HiddenSound::kNone;
  bool has_gaps = false;  // Some players would close them up, so it is not copied unasked.
};

}  // namespace flyback
