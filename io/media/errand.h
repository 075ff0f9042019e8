#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>

namespace flyback {

// One job, run again and again on a thread of its own while the caller does something else; or,
// without a thread, there and then.
class Errand {
 public:
  Errand(std::function<void()> job, bool own_thread);
  // Lets a run that is under way finish.
  ~Errand();
  Errand(const Errand&) = delete;
  Errand& operator=(const Errand&) = delete;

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
