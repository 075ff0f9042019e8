#pragma once

#include "io/child_process.h"
#include "player/options/flags.h"

namespace flyback {

// A render in the background. It is the very command that is printed, in a process of its own.
class Export {
 public:
  Export(std::vector<Argument> arguments, std::string path);

  // Takes in what the render has said, waiting at most this long. Returns whether it has ended.
  bool follow(double wait_s);
  // What has been rendered so far becomes a playable file.
  void stop() { is_to_stop_ = true; }
  // Its file is there, and it is only a moment from ending.
  [[nodiscard]] bool has_written_its_file() const;

  // How far it is, or how it ended.
  [[nodiscard]] std::string state() const;
  [[nodiscard]] double share_done() const { return share_.value_or(0); }
  [[nodiscard]] bool has_failed() const;

 private:
  std::string path_;
  std::optional<ChildProcess> render_;
  std::optional<double> share_;  // Empty before the first frame.
  std::string failure_;
  bool is_to_stop_ = false;
  bool was_interrupted_ = false;
};

}  // namespace flyback
