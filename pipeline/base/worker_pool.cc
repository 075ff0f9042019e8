#include "pipeline/base/worker_pool.h"

#include <algorithm>
#include <chrono>
#include <utility>

namespace flyback {
namespace {

// The gaps within a frame are shorter than a sleeping thread takes to wake.
template <typename Condition>
void linger_until(const Condition& is_met) {
  const auto give_up = std::chrono::steady_clock::now() + std::chrono::microseconds(400);
  while (!is_met() && std::chrono::steady_clock::now() < give_up) std::this_thread::yield();
}

}  // namespace

void WorkerPool::Share::assign(int first, int end) {
  range_ = static_cast<std::uint64_t>(end) << 32U | static_cast<std::uint64_t>(first);
}

int WorkerPool::Share::take(End end_taken) {
  const bool from_front = end_taken == End::kFront;
  for (std::uint64_t range = range_;;) {
    const auto first = static_cast<int>(range & 0xffffffffU);
    const auto end = static_cast<int>(range >> 32U);
    if (first >= end) return -1;
    if (range_.compare_exchange_weak(range, from_front ? range + 1 : range - (1ULL << 32U)))
      return from_front ? first : end - 1;
  }
}

WorkerPool::WorkerPool(int threads) : shares_(static_cast<std::size_t>(std::max(threads, 1))) {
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

void WorkerPool::post(int count, Job job) {
  {
    const std::lock_guard lock(mutex_);
    job_ = job;
    for (int worker = 0; worker < size(); ++worker)
      shares_[worker].assign(count * worker / size(), count * (worker + 1) / size());
    job_open_ = true;
    ++jobs_posted_;
  }
  job_posted_.notify_all();
}

void WorkerPool::finish() {
  if (!job_open_) return;
  take_tasks(0);
  // A helper that has not woken by now is not waited for.
  linger_until([this] { return helpers_at_work_ == 0; });
  std::unique_lock lock(mutex_);
  job_open_ = false;
  job_done_.wait(lock, [this] { return helpers_at_work_ == 0; });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void WorkerPool::take_tasks(int worker) {
  try {
    for (int offset = 0; offset < size(); ++offset) {
      Share& share = shares_[(worker + offset) % size()];
      for (int task = 0; (task = share.take(offset == 0 ? End::kFront : End::kBack)) >= 0;)
        job_.call(job_.context, task, worker);
    }
  } catch (...) {
    const std::lock_guard lock(mutex_);
    failure_ = std::current_exception();
  }
}

void WorkerPool::serve(int worker) {
  for (std::uint64_t jobs_seen = 0;;) {
    linger_until([&] { return jobs_posted_ != jobs_seen; });
    std::unique_lock lock(mutex_);
    job_posted_.wait(lock, [&] { return closing_ || jobs_posted_ != jobs_seen; });
    if (closing_) return;
    jobs_seen = jobs_posted_;
    if (!job_open_) continue;
    ++helpers_at_work_;
    lock.unlock();
    take_tasks(worker);
    lock.lock();
    if (--helpers_at_work_ == 0) job_done_.notify_one();
  }
}

}  // namespace flyback
