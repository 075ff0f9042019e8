#include "io/media/reading/read_ahead.h"

#include <chrono>
#include <utility>

namespace flyback {
namespace {

constexpr int kMostPictures = 3;
constexpr std::size_t kMostItems = 64;

}  // namespace

ReadAhead::ReadAhead(Input& input, RunsOn runs_on) : input_(input) {
  if (runs_on == RunsOn::kOwnThread) thread_ = std::thread([this] { work(); });
}

ReadAhead::~ReadAhead() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
    if (!ended_ && !input_.info().is_seekable) input_.interrupt();
  }
  changed_.notify_all();
  thread_.join();
}

bool ReadAhead::is_ready(double wait_s) {
  std::unique_lock lock(mutex_);
  return !thread_.joinable() || changed_.wait_for(lock, std::chrono::duration<double>(wait_s),
                                                  [this] { return has_answer(); });
}

std::optional<MediaItem> ReadAhead::next() {
  if (!thread_.joinable()) return input_.next();
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return has_answer(); });
  if (items_.empty() && failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  if (items_.empty()) return std::nullopt;
  MediaItem item = std::move(items_.front());
  items_.pop_front();
  if (std::holds_alternative<VideoFrame>(item)) --pictures_;
  changed_.notify_all();
  return item;
}

void ReadAhead::work() {
  std::exception_ptr failure;
  try {
    while (std::optional<MediaItem> item = input_.next()) {
      std::unique_lock lock(mutex_);
      if (std::holds_alternative<VideoFrame>(*item)) ++pictures_;
      items_.push_back(std::move(*item));
      changed_.notify_all();
      changed_.wait(lock, [this] {
        return closing_ || (pictures_ < kMostPictures && items_.size() < kMostItems);
      });
      if (closing_) break;
    }
  } catch (...) {
    failure = std::current_exception();
  }
  const std::lock_guard lock(mutex_);
  failure_ = failure;
  ended_ = true;
  changed_.notify_all();
}

}  // namespace flyback
