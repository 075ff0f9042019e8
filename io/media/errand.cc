#include "io/media/errand.h"

#include <utility>

namespace flyback {

Errand::Errand(std::function<void()> job, bool own_thread) : job_(std::move(job)) {
  if (own_thread) thread_ = std::thread([this] { serve(); });
}

Errand::~Errand() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void Errand::start() {
  if (!thread_.joinable()) return job_();
  {
    const std::lock_guard lock(mutex_);
    running_ = true;
  }
  changed_.notify_all();
}

void Errand::wait() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return !running_; });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Errand::serve() {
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
    failure_ = std::move(failure);
    running_ = false;
    changed_.notify_all();
  }
}

}  // namespace flyback
