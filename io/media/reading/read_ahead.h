#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>

#include "io/media/background_job.h"
#include "io/media/reading/input.h"

namespace flyback {

// Decodes an input on a thread of its own, a few pictures ahead; or, without one, on demand.
class ReadAhead {
 public:
  // `input` must have begun, and is this object's alone while it lives.
  ReadAhead(Input& input, RunsOn runs_on);
  ~ReadAhead();
  ReadAhead(const ReadAhead&) = delete;
  ReadAhead& operator=(const ReadAhead&) = delete;

  // Whether next() has its answer, after waiting at most this long. Without a thread it always has.
  bool is_ready(double wait_s);
  // Empty at the end. Rethrows the input's errors.
  std::optional<MediaItem> next();

 private:
  void work();
  [[nodiscard]] bool has_answer() const { return !items_.empty() || ended_; }

  Input& input_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<MediaItem> items_;
  int pictures_ = 0;
  bool ended_ = false;
  bool closing_ = false;
  std::exception_ptr failure_;
  std::thread thread_;
};

}  // namespace flyback
