#include "player/window/player.h"

#include <algorithm>
#include <thread>

#include "io/files.h"
#include "player/commands.h"
#include "player/progress.h"
#include "player/window/keys.h"

namespace flyback {
namespace {

constexpr double kRefreshS = 1.0 / 60;
constexpr double kIdleS = 0.1;
constexpr double kHeadStartS = 0.004;

}  // namespace

Player::Player(const PlayOptions& options)
    : options_(options), inputs_(options.inputs), loop_(options.loop), muted_(options.mute) {
  std::unique_ptr<Input> input = open_from_here(1);
  viewer_.emplace(options.monitor, input->info(), options.excerpt.start_s);
  window_.emplace(options.monitor.size, options.fullscreen);
  start(std::move(input), options.excerpt.start_s);
}

// Inputs that cannot be opened are reported and struck off. Null if that leaves none in this
// direction.
std::unique_ptr<Input> Player::open_from_here(int direction) {
  while (index_ >= 0 && index_ < std::ssize(inputs_)) {
    try {
      return std::make_unique<Input>(
          inputs_[index_], InputOptions{options_.monitor.threads, options_.excerpt.audio_track});
    } catch (const Error& error) {
      if (inputs_.size() == 1 && !viewer_) throw;
      warn(error.what());
      ++stats_.inputs_failed;
      inputs_.erase(inputs_.begin() + index_);
      if (direction < 0) --index_;
    }
  }
  return nullptr;
}

void Player::start(std::unique_ptr<Input> input, double start_s) {
  if (input->info().sound != nullptr && !std::exchange(speaker_tried_, true))
    speaker_ = Speaker::open();
  apply_volume();
  window_->set_title(std::filesystem::path(input->name()).filename().string() + " - flyback");
  viewer_->connect(input->info());
  viewer_->frames().set_subtitles(subtitles_on_ ? subtitles_for(options_.excerpt, *input)
                                                : std::nullopt);
  const std::optional<double> duration_s = options_.excerpt.duration_s;
  playback_.reset();
  playback_.emplace(
      std::move(input), speaker_.get(), start_s,
      duration_s ? std::optional(options_.excerpt.start_s + *duration_s) : std::nullopt,
      options_.monitor.threads > 1);
  needs_first_frame_ = true;
  stepped_ = false;
  monitor_clock_s_ = start_s;
}

PlayStats Player::run() {
  const double started_s = monitor_wall_s_ = wall_s();
  while (!quit_) {
    const double idle_s = work();
    for (std::optional<WindowEvent> event = window_->next_event(quit_ ? 0 : idle_s);
         event && !quit_; event = window_->next_event(0))
      handle(*event);
  }
  stats_.seconds = wall_s() - started_s;
  if (const std::optional<std::string> warning = playback_->close()) warn(*warning);
  viewer_->finish();
  return stats_;
}

void Player::handle(const WindowEvent& event) {
  catch_up_monitor();
  dirty_ |= event.kind != WindowEvent::kPointer || viewer_->follows_pointer();
  try {
    if (event.kind == WindowEvent::kQuit) quit();
    if (event.kind == WindowEvent::kPointer) viewer_->point_at(event.pixel);
    if (event.kind == WindowEvent::kKey) press_key(*this, event.text);
    if (event.kind == WindowEvent::kDrop) {
      auto input = std::make_unique<Input>(event.text, InputOptions{options_.monitor.threads});
      inputs_.insert(inputs_.begin() + ++index_, event.text);
      start(std::move(input), 0);
    }
  } catch (const Error& error) {
    warn(error.what());
    viewer_->notify(error.what());
  }
}

// The monitor's time is the film's while that runs, and the wall's while it stands.
void Player::catch_up_monitor() {
  const double now_s = wall_s();
  const double elapsed_s = now_s - std::exchange(monitor_wall_s_, now_s);
  if (needs_first_frame_) return;
  if (paused_) return viewer_->pass_time(elapsed_s);
  const double clock_s =
      std::min(playback_->clock_s(), playback_->next_frame_s().value_or(HUGE_VAL));
  viewer_->pass_time(clock_s - monitor_clock_s_);
  monitor_clock_s_ = std::max(monitor_clock_s_, clock_s);
}

double Player::work() {
  playback_->feed(playback_->is_starved() ? 0.005 : 0);
  const std::optional<double> next_s = playback_->next_frame_s();
  const double clock_s = playback_->clock_s();
  double idle_s = next_s && !paused_ ? *next_s - clock_s - draw_cost_s_ - kHeadStartS : kIdleS;
  if (next_s && (needs_first_frame_ || idle_s <= 0)) {
    show_next_frame();
    return 0;
  }
  if (const std::optional<double> end_s = playback_->ends_at_s();
      end_s && (!paused_ || needs_first_frame_) && !next_s) {
    if (clock_s >= *end_s || needs_first_frame_) finish_input();
    idle_s = std::min(idle_s, *end_s - clock_s);
  }
  if (needs_first_frame_) return 0;
  if (playback_->is_starved()) idle_s = 0;

  // Between frames that are far enough apart, the monitor is drawn for its own sake.
  catch_up_monitor();
  const bool has_time = !next_s || paused_ || idle_s > 3 * kRefreshS + draw_cost_s_;
  const bool is_stalled = !playback_->is_starved() || wall_s() - drawn_at_wall_s_ > kIdleS;
  if (!has_time || !is_stalled || (!dirty_ && viewer_->is_steady()))
    return std::clamp(idle_s, 0.0, kIdleS);
  if (wall_s() - drawn_at_wall_s_ >= kRefreshS - 0.001) {
    drawn_at_wall_s_ = wall_s();
    viewer_->draw(window_->begin_frame());
    window_->present();
    dirty_ = false;
  }
  return std::clamp(drawn_at_wall_s_ + kRefreshS - wall_s(), 0.0, std::max(idle_s, 0.0));
}

void Player::show_next_frame() {
  const bool on_the_clock = !needs_first_frame_ && !paused_;
  if (on_the_clock)
    stats_.frames_dropped += playback_->drop_until(playback_->clock_s() + draw_cost_s_);
  const double due_s = playback_->next_frame_s().value_or(0);
  const double started_s = drawn_at_wall_s_ = wall_s();
  viewer_->pass_time(due_s - monitor_clock_s_);
  monitor_clock_s_ = std::max(monitor_clock_s_, due_s);
  viewer_->show(playback_->take_frame());
  viewer_->draw(window_->begin_frame());
  if (on_the_clock) {
    draw_cost_s_ = std::lerp(draw_cost_s_, wall_s() - started_s, 0.2);
    std::this_thread::sleep_for(
        std::chrono::duration<double>(std::clamp(due_s - playback_->clock_s(), 0.0, kIdleS)));
  }
  window_->present();
  dirty_ = false;
  ++stats_.frames_shown;
  if (const std::optional<double> sound_s = playback_->sound_s()) {
    stats_.av_offset_ms_max = std::max(stats_.av_offset_ms_max, 1e3 * std::abs(*sound_s - due_s));
  }
  if (std::exchange(needs_first_frame_, false)) playback_->set_paused(paused_);
}

void Player::finish_input() {
  const bool can_repeat = playback_->input().info().is_seekable && !needs_first_frame_;
  if (const std::optional<std::string> warning = playback_->close()) warn(*warning);
  if (!loop_this_one_ || !can_repeat) ++index_;
  std::unique_ptr<Input> input = open_from_here(1);
  if (!input && loop_ && can_repeat) {
    index_ = 0;
    input = open_from_here(1);
  }
  if (!input) return quit();
  start(std::move(input), options_.excerpt.start_s);
}

void Player::skip(int inputs) {
  const int target =
      loop_ ? wrap(index_ + inputs, static_cast<int>(inputs_.size())) : index_ + inputs;
  if (target < 0 || target >= std::ssize(inputs_))
    return viewer_->notify(inputs > 0 ? "This is the last file" : "This is the first file");
  const std::string current = playback_->input().name();
  index_ = target;
  if (std::unique_ptr<Input> input = open_from_here(inputs))
    return start(std::move(input), options_.excerpt.start_s);
  index_ = static_cast<int>(std::find(inputs_.begin(), inputs_.end(), current) - inputs_.begin());
}

void Player::seek_to(double time_s) {
  const Input& input = playback_->input();
  if (!input.info().is_seekable) return viewer_->notify("Cannot seek in a pipe");
  if (input.info().is_still && !input.info().duration_s) return;
  start(std::make_unique<Input>(
            input.name(), InputOptions{options_.monitor.threads, options_.excerpt.audio_track}),
        std::max(time_s, 0.0));
}

void Player::seek_by(double seconds) {
  const double time_s =
      std::max((stepped_ ? viewer_->frames().frame().time_s : playback_->clock_s()) + seconds, 0.0);
  const std::optional<double> duration_s = playback_->input().info().duration_s;
  viewer_->notify(clock_text(time_s) + (duration_s ? " / " + clock_text(*duration_s) : ""));
  seek_to(time_s);
}

void Player::toggle_pause() {
  paused_ = !paused_;
  // Stepping leaves the sound behind.
  if (!paused_ && stepped_ && playback_->input().info().is_seekable)
    return seek_to(viewer_->frames().frame().time_s);
  if (!needs_first_frame_) playback_->set_paused(paused_);
}

void Player::step_forward() {
  if (!paused_) toggle_pause();
  playback_->feed(0.2);
  if (playback_->next_frame_s()) {
    show_next_frame();
    stepped_ = true;
  } else if (playback_->is_starved()) {
    seek_to(viewer_->frames().frame().time_s + viewer_->frames().frame().duration_s);
  }
}

void Player::step_back() {
  if (!paused_) toggle_pause();
  seek_to(viewer_->frames().frame().time_s - 0.002);
}

void Player::apply_volume() {
  // Cubed, which sounds even.
  if (speaker_) speaker_->set_gain(muted_ ? 0 : std::pow(volume_percent_ / 100.0, 3));
}

void Player::change_volume(int percent) {
  volume_percent_ = std::clamp(volume_percent_ + percent, 0, 100);
  apply_volume();
  viewer_->notify(fmt::format("Volume {}%", volume_percent_));
}

void Player::toggle_mute() {
  muted_ = !muted_;
  apply_volume();
  viewer_->notify(muted_ ? "Sound off" : "Sound on");
}

void Player::toggle_loop() {
  loop_this_one_ = !loop_this_one_ && !loop_;
  loop_ = false;
  viewer_->notify(loop_this_one_ ? "Loop on" : "Loop off");
}

void Player::toggle_subtitles() {
  subtitles_on_ = !subtitles_on_;
  viewer_->frames().set_subtitles(
      subtitles_on_ ? subtitles_for(options_.excerpt, playback_->input()) : std::nullopt);
  viewer_->notify(subtitles_on_ ? "Subtitles on" : "Subtitles off");
}

void Player::take_screenshot() {
  OutputOptions png;
  png.format = OutputFormat::kPng;
  png.size = window_->size();
  std::error_code ignored;
  for (int number = 1; png.path.empty() || std::filesystem::exists(png.path, ignored); ++number)
    png.path = fmt::format("flyback-shot{:04}.png", number);
  const std::unique_ptr<Output> output = Output::open(png);
  viewer_->draw(output->canvas(), false);
  output->write_frame(0, 1);
  output->finish();
  viewer_->notify(png.path);
}

}  // namespace flyback
