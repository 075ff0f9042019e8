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
//
// Each worker starts on its own share of the numbers, and only then helps the others. The same part
// of the picture thus stays in one processor's cache from pass to pass; moving it costs as much as
// drawing it.
//
// oneTBB, with a task group and an affinity partitioner for each pass, took 7% longer over a
// two-thread render. It would also be one more library for every host to load.
class WorkerPool {
 public:
  explicit WorkerPool(int threads);
  ~WorkerPool();
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;

  [[nodiscard]] int size() const { return static_cast<int>(shares_.size()); }

  // Calls work(task, worker) for each task in [0, count), in any order, and waits for them all.
  // `worker` is in [0, size()), for choosing scratch space. A task's exception is rethrown here.
  template <typename Work>
  void run(int count, const Work& work) {
    start(count, work);
    finish();
  }

  // The same in two halves, between which the other threads work and the caller is free. `work`
  // must last until finish(), which does nothing if no work was started.
  template <typename Work>
  void start(int count, const Work& work) {
    post(count, {&work, [](const void* context, int task, int worker) {
                   (*static_cast<const Work*>(context))(task, worker);
                 }});
  }
  void finish();

 private:
  struct Job {
    const void* context = nullptr;
    void (*call)(const void* context, int task, int worker) = nullptr;
  };

  enum class End { kFront, kBack };

  // Tasks [first, end), in one word. Its owner takes from the front, and others from the back.
  class alignas(64) Share {
   public:
    void assign(int first, int end);
    // -1 if none is left.
    int take(End end_taken);

   private:
    std::atomic<std::uint64_t> range_ = 0;
  };

  void post(int count, Job job);
  void take_tasks(int worker);
  void serve(int worker);
  void dismiss_helpers();

  std::mutex mutex_;
  std::condition_variable job_posted_;
  std::condition_variable job_done_;
  Job job_;
  std::vector<Share> shares_;
  // These two change under the mutex, and are also watched without it.
  std::atomic<std::uint64_t> jobs_posted_ = 0;
  std::atomic<int> helpers_at_work_ = 0;
  bool job_open_ = false;
  bool closing_ = false;
  std::exception_ptr failure_;
  std::vector<std::thread> helpers_;
};

}  // namespace flyback
