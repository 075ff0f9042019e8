#pragma once

#include "player/window/export.h"
#include "player/window/tracks.h"
#include "player/window/tuning.h"

namespace flyback {

// Runs one export at a time, and tells the user how it is going.
class Exporter {
 public:
  explicit Exporter(Notices& notices) : notices_(notices) {}

  // Returns whether there was one to stop.
  bool stop();
  void start(const std::string& input, std::vector<Argument> arguments) {
    export_.emplace(input, std::move(arguments));
  }
  // Waits at most this long for news. Returns whether there is any to draw.
  bool follow(double wait_s);
  // Stops it, and waits for its file.
  void finish();

 private:
  Notices& notices_;
  std::optional<Export> export_;
};

// Those of `render` that give what a window of this size shows.
std::vector<Argument> export_arguments(Tuning& tuning, const Tracks& tracks, const Excerpt& excerpt,
                                       const InputInfo& input, Size window);

}  // namespace flyback
