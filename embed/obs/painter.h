// The thread that owns a filter's monitor, and draws one frame at a time. Whatever may take long
// happens here, even the reading of a monitor file, so that OBS's graphics thread never waits.
#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>

#include "embed/forgiving_monitor.h"
#include "embed/obs/request.h"

namespace flyback::obs {

class Painter {
 public:
  // Both images are lent until the job is collected.
  struct Job {
    flyback_image frame{};
    flyback_image picture{};  // It has no pixels until a result has said what size it should be.
    double time_s = 0;
    bool starts_afresh = false;
  };
  struct Result {
    bool is_drawn = false;  // It is not, if the picture had the wrong size.
    Size size;
  };

  explicit Painter(Warn warn);
  // Waits for the frame in hand.
  ~Painter();
  Painter(const Painter&) = delete;
  Painter& operator=(const Painter&) = delete;

  // These three are for any thread. A request holds from the next job on.
  void ask_for(Request request);
  void search_again();
  // Of the present settings, a line each.
  [[nodiscard]] std::string warnings() const;

  // Only after the job before has been collected.
  void start(const Job& job);
  // Empty while the job is in hand.
  std::optional<Result> collect();

 private:
  void run();
  Result draw(const Job& job);
  void open(const flyback_image& frame);
  void move_sliders();
  void note(const std::string& warning);

  Warn warn_;

  mutable std::mutex mutex_;  // Of this group. It is never held for long.
  std::condition_variable has_work_;
  std::optional<Request> next_request_;
  int searches_asked_for_ = 0;
  std::optional<Job> job_;
  std::optional<Result> result_;
  std::vector<std::string> warnings_;
  std::string note_on_lines_;
  bool is_ending_ = false;

  // The thread's own.
  Request request_;
  Request applied_;
  std::optional<ForgivingMonitor> monitor_;
  Size frame_size_;
  Size picture_size_;
  bool has_changed_ = false;  // Since the last picture.

  std::thread thread_;
};

}  // namespace flyback::obs
