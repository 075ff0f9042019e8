#include "embed/obs/painter.h"

#include <util/threading.h>

#include <algorithm>
#include <utility>

#include "pipeline/base/text.h"

namespace flyback::obs {

Painter::Painter(Warn warn) : warn_(std::move(warn)), thread_([this] { run(); }) {}

Painter::~Painter() {
  {
    const std::lock_guard lock(mutex_);
    is_ending_ = true;
  }
  has_work_.notify_one();
  thread_.join();
}

void Painter::ask_for(Request request) {
  const std::lock_guard lock(mutex_);
  next_request_ = std::move(request);
}

void Painter::search_again() {
  const std::lock_guard lock(mutex_);
  ++searches_asked_for_;
}

std::string Painter::warnings() const {
  const std::lock_guard lock(mutex_);
  return std::string(trim(join(warnings_, "\n") + '\n' + note_on_lines_));
}

void Painter::start(const Job& job) {
  {
    const std::lock_guard lock(mutex_);
    job_ = job;
  }
  has_work_.notify_one();
}

std::optional<Painter::Result> Painter::collect() {
  const std::lock_guard lock(mutex_);
  return std::exchange(result_, std::nullopt);
}

void Painter::run() {
  os_set_thread_name("flyback");
  std::unique_lock lock(mutex_);
  while (true) {
    has_work_.wait(lock, [this] { return job_ || is_ending_; });
    if (is_ending_) return;
    const Job job = std::exchange(job_, std::nullopt).value_or(Job{});
    if (next_request_) request_ = std::move(*next_request_);
    next_request_.reset();
    request_.setup.searches_asked_for = searches_asked_for_;
    lock.unlock();
    const Result result = draw(job);
    lock.lock();
    result_ = result;
  }
}

Painter::Result Painter::draw(const Job& job) try {
  // A source of another size is most often another picture, with a grid and a mode of its own.
  if (!monitor_ || request_.setup != applied_.setup ||
      request_.sliders.size() < applied_.sliders.size() ||
      frame_size_ != Size{job.frame.width, job.frame.height})
    open(job.frame);
  if (request_.sliders != applied_.sliders) move_sliders();
  if (picture_size_ != Size{job.picture.width, job.picture.height}) return {false, picture_size_};
  if (job.starts_afresh) flyback_start_afresh(monitor_->get());
  monitor_->show(job.frame, job.time_s, job.picture);
  if (std::exchange(has_changed_, false)) {
    const std::lock_guard lock(mutex_);
    note_on_lines_ = flyback_note_on_lines(monitor_->get());
  }
  return {true, picture_size_};
} catch (const std::exception& error) {
  note(fmt::format("{}; such frames are left out", error.what()));
  return {false, picture_size_};
}

void Painter::open(const flyback_image& frame) {
  if (request_.setup != applied_.setup || request_.sliders != applied_.sliders) {
    const std::lock_guard lock(mutex_);
    warnings_.clear();
  }
  applied_ = request_;
  has_changed_ = true;
  frame_size_ = {frame.width, frame.height};
  monitor_.emplace(request_.setup.monitor, flyback_usual_threads(),
                   [this](const std::string& warning) { note(warning); });
  for (const std::string& choice : request_.setup.choices) monitor_->apply(choice);
  for (const std::string& slider : request_.sliders) monitor_->apply(slider);
  monitor_->apply_all(request_.setup.more);
  picture_size_ = monitor_->picture_size(request_.setup.size, &frame);
}

// A key that is also typed in stays as it is typed.
void Painter::move_sliders() {
  const std::string typed = ' ' + lower_case(request_.setup.more);
  for (const std::string& slider : request_.sliders) {
    const bool has_moved = std::find(applied_.sliders.begin(), applied_.sliders.end(), slider) ==
                           applied_.sliders.end();
    if (has_moved && typed.find(' ' + slider.substr(0, slider.find('=') + 1)) == std::string::npos)
      monitor_->apply(slider);
  }
  applied_.sliders = request_.sliders;
  has_changed_ = true;
}

// Each is told once.
void Painter::note(const std::string& warning) {
  constexpr std::size_t kMostWarnings = 20;
  {
    const std::lock_guard lock(mutex_);
    if (warnings_.size() == kMostWarnings ||
        std::find(warnings_.begin(), warnings_.end(), warning) != warnings_.end())
      return;
    warnings_.push_back(warning);
  }
  warn_(warning);
}

}  // namespace flyback::obs
