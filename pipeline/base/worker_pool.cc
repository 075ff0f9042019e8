#include "pipeline/base/worker_pool.h"

#include <utility>

namespace flyback {

WorkerPool::WorkerPool(int threads) {
  try {
    for (int worker = 1; worker < threads; ++worker) {
      helpers_.emplace_back([this, worker] { serve(worker); });
    }
  } catch (...) {
    dismiss_helpers();
    throw;
  }
}

WorkerPool::~WorkerPool() { dismiss_helpers(); }

void WorkerPool::dismiss_helpers() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  job_posted_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

void WorkerPool::run_job(Job job) {
  std::unique_lock lock(mutex_);
  job_ = job;
  next_task_ = 0;
  job_open_ = true;
  ++jobs_posted_;
  lock.unlock();
  job_posted_.notify_all();

  take_tasks(0);

  // A helper that has not woken by now is not waited for.
  lock.lock();
  job_open_ = false;
  job_done_.wait(lock, [this] { return helpers_at_work_ == 0; });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void WorkerPool::take_tasks(int worker) {
  try {
    for (int task = next_task_++; task < job_.count; task = next_task_++) {
      job_.call(job_.context, task, worker);
    }
  } catch (...) {
    const std::lock_guard lock(mutex_);
    failure_ = std::current_exception();
  }
}

void WorkerPool::serve(int worker) {
  std::unique_lock lock(mutex_);
  for (std::uint64_t jobs_seen = 0;; jobs_seen = jobs_posted_) {
    job_posted_.wait(lock, [&] { return closing_ || (job_open_ && jobs_posted_ != jobs_seen); });
    if (closing_) return;
    ++helpers_at_work_;
    lock.unlock();
    take_tasks(worker);
    lock.lock();
    if (--helpers_at_work_ == 0) job_done_.notify_one();
  }
}

}  // namespace flyback
