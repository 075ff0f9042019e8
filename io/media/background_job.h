#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>

namespace flyback {

enum class RunsOn { kCaller, kOwnThread };

// For a command that may use this many threads in all.
inline RunsOn own_thread_if_spare(int threads) {
  return threads > 1 ? RunsOn::kOwnThread : RunsOn::kCaller;
}

// One job, run again and again on a thread of its own while the caller does something else; or,
// without a thread, there and then.
class BackgroundJob {
 public:
  BackgroundJob(std::function<void()> job, RunsOn runs_on);
  // Lets a run that is under way finish.
  ~BackgroundJob();
  BackgroundJob(const BackgroundJob&) = delete;
  BackgroundJob& operator=(const BackgroundJob&) = delete;

  // The last run must have been waited for.
  void start();
  // Rethrows the job's errors.
  void wait();

 private:
  void serve();

  std::function<void()> job_;
  std::mutex mutex_;
  std::condition_variable changed_;
  bool running_ = false;
  bool closing_ = false;
  std::exception_ptr failure_;
  std::thread thread_;
};

}  // namespace flyback
