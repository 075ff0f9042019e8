#include "io/media/background_job.h"

#include <utility>

namespace flyback {

BackgroundJob::BackgroundJob(std::function<void()> job, RunsOn runs_on) : job_(std::move(job)) {
  if (runs_on == RunsOn::kOwnThread) thread_ = std::thread([this] { serve(); });
}

BackgroundJob::~BackgroundJob() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void BackgroundJob::start() {
  if (!thread_.joinable()) return job_();
  {
    const std::lock_guard lock(mutex_);
    running_ = true;
  }
  changed_.notify_all();
}

void BackgroundJob::wait() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return !running_; });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void BackgroundJob::serve() {
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [this] { return running_ || closing_; });
    if (closing_) return;
    lock.unlock();
    std::exception_ptr failure;
    try {
      job_();
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    std::swap(failure_, failure);
    running_ = false;
    changed_.notify_all();
  }
}

}  // namespace flyback
