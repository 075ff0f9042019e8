#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace flyback {

inline constexpr int kMostThreads = 256;

// Runs numbered tasks on a fixed set of threads, the caller's among them, without allocating.
class WorkerPool {
 public:
  explicit WorkerPool(int threads);
  ~WorkerPool();
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;

  [[nodiscard]] int size() const { return static_cast<int>(helpers_.size()) + 1; }

  // Calls work(task, worker) for each task in [0, count), in any order, and waits for them all.
  // `worker` is in [0, size()), for choosing scratch space. A task's exception is rethrown here.
  template <typename Work>
  void run(int count, const Work& work) {
    run_job({count, &work, [](const void* context, int task, int worker) {
               (*static_cast<const Work*>(context))(task, worker);
             }});
  }

 private:
  struct Job {
    int count = 0;
    const void* context = nullptr;
    void (*call)(const void* context, int task, int worker) = nullptr;
  };

  void run_job(Job job);
  void take_tasks(int worker);
  void serve(int worker);
  void dismiss_helpers();

  std::mutex mutex_;
  std::condition_variable job_posted_;
  std::condition_variable job_done_;
  Job job_;
  std::uint64_t jobs_posted_ = 0;
  int helpers_at_work_ = 0;
  bool job_open_ = false;
  bool closing_ = false;
  std::exception_ptr failure_;
  std::atomic<int> next_task_ = 0;
  std::vector<std::thread> helpers_;
};

}  // namespace flyback
