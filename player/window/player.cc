#include "player/window/player.h"

#include <algorithm>
#include <utility>

#include "io/files.h"
#include "io/media/writing/output.h"
#include "player/progress.h"
#include "player/window/keys.h"

namespace flyback {
namespace {

// These are all tuning choices.
constexpr double kRefreshS = 1.0 / 60;  // The most often that a standing frame is drawn.
constexpr double kIdleS = 0.1;          // The longest sleep.
constexpr double kDecoderWaitS = 0.02;
constexpr double kHeadStartS = 0.004;  // A frame is drawn this much earlier than its cost says.
constexpr double kCostFollows = 0.2;   // The weight of the latest frame in a running mean.

}  // namespace

Player::Player(const PlayOptions& options, Devices& devices, FileLedger& files)
    : options_(options),
      devices_(devices),
      files_(files),
      inputs_(options.inputs),
      speaker_(devices),
      loop_(options.loop),
      muted_(options.mute),
      painter_([this] { paint(); }, own_thread_if_spare(options.monitor.threads)) {
  Viewer::Loaded monitor = Viewer::load(options.monitor.monitor, options.monitor);
  std::unique_ptr<OpenInput> first = open_first(monitor.settings);
  viewer_.emplace(options.monitor, std::move(monitor), first->input->info(), files, devices);
  // Those that were asked for by name must be there.
  if (!options.excerpt.subtitles.empty())
    viewer_->frames().set_subtitles(wanted_subtitles(*first->input), warn);
  const Size size = viewer_->presenter().framing().output_size();
  window_ =
      devices.open_window(options.monitor.framing.size ? std::optional(size) : std::nullopt, size,
                          options.fullscreen ? WindowState::kFullScreen : WindowState::kWindowed);
  start(std::move(first));
}

PlayStats Player::run() {
  const double started_s = monitor_wall_s_ = wall_s();
  try {
    play_to_the_end();
  } catch (const Error&) {
    viewer_->finish();
    throw;
  }
  stats_.seconds = wall_s() - started_s;
  close_playback();
  viewer_->finish();
  return stats_;
}

void Player::play_to_the_end() {
  while (!quit_) {
    arrive_if_open(0);
    if (const std::optional<std::string> fault = speaker_.fault()) warn_once(*fault);
    const double idle_s = std::min(work(), opening_ ? kDecoderWaitS : kIdleS);
    for (std::optional<WindowEvent> event = window_->next_event(quit_ ? 0 : idle_s);
         event && !quit_; event = window_->next_event(0))
      handle(*event);
  }
}

void Player::handle(const WindowEvent& event) {
  if (event.kind == WindowEvent::kPointer) {
    viewer_->point_at(event.pixel);
    dirty_ |= viewer_->follows_pointer();
    return;
  }
  present_drawn_frame();
  catch_up_monitor();
  try {
    if (event.kind == WindowEvent::kQuit) quit();
    if (event.kind == WindowEvent::kKey) press_key(*this, event.text);
    if (event.kind == WindowEvent::kDrop) take_dropped(event.text);
  } catch (const Error& error) {
    warn(error.what());
    viewer_->notify(error.what());
  }
  dirty_ = true;
}

// The monitor's time is the film's while that runs, and the wall's while it stands.
void Player::catch_up_monitor() {
  const double now_s = wall_s();
  const double elapsed_s = now_s - std::exchange(monitor_wall_s_, now_s);
  if (needs_first_frame_) return;
  if (paused_) return viewer_->presenter().linger(elapsed_s);
  const double clock_s =
      std::min(playback_->clock_s(), playback_->next_frame_s().value_or(HUGE_VAL));
  monitor_clock_s_ = std::max(monitor_clock_s_, clock_s);
  viewer_->presenter().advance_to(monitor_clock_s_);
  if (playback_->input().info().is_still && viewer_->frames().has_subtitles()) {
    viewer_->frames().set_subtitle_time(clock_s);
    dirty_ |= wall_s() - drawn_at_wall_s_ > kIdleS;
  }
}

double Player::work() {
  playback_->feed(playback_->is_starved() ? kDecoderWaitS : 0);
  const std::optional<double> next_s = playback_->next_frame_s();
  const double clock_s = playback_->clock_s();
  double idle_s = next_s && !paused_ ? *next_s - clock_s - draw_cost_s_ - kHeadStartS : kIdleS;
  if (next_s && (needs_first_frame_ || drawn_frame_s_ || idle_s <= 0)) {
    show_next_frame();
    return 0;
  }
  if (const std::optional<double> end_s = playback_->ends_at_s();
      end_s && !next_s && !opening_ && (!paused_ || needs_first_frame_)) {
    if (clock_s >= *end_s || needs_first_frame_) {
      finish_input();
      return 0;
    }
    idle_s = std::min(idle_s, *end_s - clock_s);
  }
  if (needs_first_frame_) return playback_->is_starved() ? 0 : kIdleS;

  // Between frames that are far enough apart, the monitor is drawn for its own sake.
  catch_up_monitor();
  if (playback_->is_starved() && !paused_) {
    if (wall_s() - drawn_at_wall_s_ > kIdleS) redraw_if_due(0);
    return 0;
  }
  const bool has_time = !next_s || paused_ || idle_s > 3 * kRefreshS + draw_cost_s_;
  return has_time ? redraw_if_due(idle_s) : idle_s;
}

// Returns the shorter of `idle_s` and the time until it is due again.
double Player::redraw_if_due(double idle_s) {
  const double wait_s =
      std::max(dirty_ ? 0 : viewer_->fresh_for_s(), drawn_at_wall_s_ + kRefreshS - wall_s());
  if (wait_s > 0) return std::min(wait_s, idle_s);
  drawn_at_wall_s_ = wall_s();
  viewer_->draw(window_->begin_frame());
  window_->present();
  dirty_ = false;
  return 0;
}

void Player::show_next_frame() {
  const bool on_the_clock = !needs_first_frame_ && !paused_;
  if (on_the_clock)
    stats_.frames_dropped += playback_->drop_until(playback_->clock_s() + draw_cost_s_);
  const double due_s = playback_->next_frame_s().value_or(0);
  drawn_at_wall_s_ = wall_s();
  monitor_clock_s_ = std::max(monitor_clock_s_, due_s);
  viewer_->media().show(playback_->take_frame(), monitor_clock_s_);
  canvas_ = window_->begin_frame();
  begin_cost_s_ = wall_s() - drawn_at_wall_s_;
  if (drawn_frame_s_) {
    painter_.start();
    present_drawn_frame();
    painter_.wait();
  } else {
    paint();
  }
  drawn_frame_s_ = due_s;
  dirty_ = false;

  // If the next frame cannot wait for this one to be presented, the two go on side by side.
  const std::optional<double> next_s = playback_->next_frame_s();
  const bool overlaps =
      on_the_clock && options_.monitor.threads > 1 && next_s &&
      *next_s - draw_cost_s_ < std::max(due_s, playback_->clock_s()) + present_cost_s_;
  if (!overlaps) present_drawn_frame();
  if (std::exchange(needs_first_frame_, false)) playback_->set_motion(motion());
}

// A first frame also builds the tube, so its cost says nothing of the next.
void Player::paint() {
  const double started_s = wall_s();
  viewer_->draw(canvas_);
  if (!needs_first_frame_)
    draw_cost_s_ = std::lerp(draw_cost_s_, begin_cost_s_ + wall_s() - started_s, kCostFollows);
}

void Player::present_drawn_frame() {
  if (!drawn_frame_s_) return;
  const double due_s = *std::exchange(drawn_frame_s_, std::nullopt);
  if (!needs_first_frame_ && !paused_)
    devices_.sleep(std::clamp(due_s - playback_->clock_s(), 0.0, kIdleS));
  const double started_s = wall_s();
  window_->present();
  present_cost_s_ = std::lerp(present_cost_s_, wall_s() - started_s, kCostFollows);
  ++stats_.frames_shown;
  if (const std::optional<double> sound_s = playback_->sound_s())
    stats_.av_offset_ms_max = std::max(stats_.av_offset_ms_max, 1e3 * std::abs(*sound_s - due_s));
}

void Player::toggle_pause() {
  paused_ = !paused_;
  if (!needs_first_frame_) playback_->set_motion(motion());
}

// A step counts from the frame that the last seek was for, however quickly the keys come.
void Player::pause_on_a_frame() {
  if (!paused_) toggle_pause();
  while (opening_ && destination_.reason == Destination::kSeek) arrive_if_open(kIdleS);
  while (needs_first_frame_ && !quit_ && !opening_ && playback_->input().info().is_seekable) work();
}

void Player::step_forward() {
  pause_on_a_frame();
  if (!quit_ && !playback_->input().info().is_still && playback_->step()) show_next_frame();
}

void Player::step_back() {
  pause_on_a_frame();
  if (!playback_->input().info().is_still) seek_to(viewer_->frames().frame().time_s - 0.002);
}

void Player::apply_volume() {
  // Cubed, which sounds even.
  speaker_.set_gain(muted_ ? 0 : std::pow(volume_percent_ / 100.0, 3));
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
  const bool were_on = viewer_->frames().has_subtitles();
  subtitle_wish_ = were_on ? SubtitleWish::kOff : SubtitleWish::kOn;
  load_subtitles(playback_->input());
  viewer_->notify(were_on                             ? "Subtitles off"
                  : viewer_->frames().has_subtitles() ? "Subtitles on"
                                                      : "No subtitles");
}

void Player::take_screenshot() {
  OutputOptions png;
  png.format = OutputFormat::kPng;
  png.size = window_->size();
  std::error_code ignored;
  for (int number = 1; png.path.empty() || std::filesystem::exists(png.path, ignored); ++number)
    png.path = fmt::format("flyback-shot{:04}.png", number);
  const std::unique_ptr<Output> output = Output::open(png, files_);
  viewer_->draw_monitor(output->canvas());
  output->write_frame(0, 1);
  output->finish();
  viewer_->notify(png.path);
}

}  // namespace flyback
