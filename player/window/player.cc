#include "player/window/player.h"

#include <algorithm>
#include <utility>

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
      notices_(devices),
      speaker_(devices),
      mouse_(*this, devices),
      loop_(options.loop),
      muted_(options.mute),
      sound_delay_s_(options.excerpt.sound_delay_s),
      painter_([this] { paint(); }, own_thread_if_spare(options.monitor.threads)) {
  LoadedMonitor monitor(options.monitor.monitor, options.monitor);
  monitor.report();
  std::unique_ptr<OpenInput> first = open_first(monitor.settings);
  tuning_.emplace(options.monitor, options.given, std::move(monitor), first->input->info(), files,
                  notices_);
  viewer_.emplace(tuning_->media(), notices_);
  // Those that were asked for by name must be there.
  if (!options.excerpt.subtitles.empty() && !inputs_.empty())
    frames().set_subtitles(wanted_subtitles(*first->input), warn);
  const Size size = presenter().framing().output_size();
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
    finish_export();
    tuning_->finish();
    throw;
  }
  stats_.seconds = wall_s() - started_s;
  close_playback();
  finish_export();
  tuning_->finish();
  return stats_;
}

void Player::play_to_the_end() {
  while (!quit_) {
    arrive_if_open(0);
    attend_to_all_else();
    const double idle_s = std::min(work(), opening_ ? kDecoderWaitS : kIdleS);
    for (std::optional<WindowEvent> event = window_->next_event(quit_ ? 0 : idle_s);
         event && !quit_; event = window_->next_event(0))
      handle(*event);
  }
}

void Player::attend_to_all_else() {
  if (const std::optional<std::string> fault = speaker_.fault()) warn_once(*fault);
  dirty_ |= tuning_->follow_changes(wall_s());
  dirty_ |= mouse_.update();
  follow_export(0);
  if (update_if_changed(screen_motion_,
                        playback_->input().info().is_still ? Motion::kPaused : motion()))
    window_->set_motion(screen_motion_);
}

void Player::handle(const WindowEvent& event) {
  using enum WindowEvent::Kind;
  if (event.kind == kPointer || event.kind == kUnderPointer) {
    viewer_->point_at(event.pixel);
    mouse_.take(event);
    if (panel_) panel_->take(event);
    dirty_ |= viewer_->follows_pointer() || shows_panel_;
    return;
  }
  present_drawn_frame();
  catch_up_monitor();
  dirty_ = true;
  try {
    if (event.kind == kQuit) return quit();
    if (event.kind == kDrop) return take_dropped(event.text);
    if (event.kind == kRedraw || panel_takes(event)) return;
    event.kind == kKey ? press_key(*this, event) : mouse_.take(event);
  } catch (const Error& error) {
    warn(error.what());
    notices_.show(error.what());
  }
}

// The monitor's time is the film's while that runs, and the wall's while it stands.
void Player::catch_up_monitor() {
  const double now_s = wall_s();
  const double elapsed_s = now_s - std::exchange(monitor_wall_s_, now_s);
  if (needs_first_frame_) return;
  if (paused_) return presenter().linger(elapsed_s);
  const double clock_s =
      std::min(playback_->clock_s(), playback_->next_frame_s().value_or(HUGE_VAL));
  monitor_clock_s_ = std::max(monitor_clock_s_, clock_s);
  presenter().advance_to(monitor_clock_s_);
  if (playback_->input().info().is_still && frames().has_subtitles()) {
    frames().set_subtitle_time(clock_s);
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
  lay_out_panel();
  viewer_->draw(window_->begin_frame());
  present();
  dirty_ = false;
  return 0;
}

void Player::show_next_frame() {
  const bool on_the_clock = !needs_first_frame_ && !paused_;
  lay_out_panel();
  if (on_the_clock)
    stats_.frames_dropped += playback_->drop_until(playback_->clock_s() + draw_cost_s_);
  const double due_s = playback_->next_frame_s().value_or(0);
  drawn_at_wall_s_ = wall_s();
  monitor_clock_s_ = std::max(monitor_clock_s_, due_s);
  tuning_->media().show(playback_->take_frame(), monitor_clock_s_);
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
  present();
  present_cost_s_ = std::lerp(present_cost_s_, wall_s() - started_s, kCostFollows);
  ++stats_.frames_shown;
  if (playback_->input().info().is_live && !needs_first_frame_) {
    const double delay_ms = 1e3 * (playback_->clock_s() - frames().frame().captured_s);
    ++stats_.frames_captured;
    stats_.capture_delay_ms_sum += delay_ms;
    stats_.capture_delay_ms_max = std::max(stats_.capture_delay_ms_max, delay_ms);
  }
  if (const std::optional<double> sound_s = playback_->sound_s())
    stats_.av_offset_ms_max = std::max(stats_.av_offset_ms_max, 1e3 * std::abs(*sound_s - due_s));
}

void Player::toggle_pause() {
  if (is_at_the_end_) {
    if (can_repeat()) go_to_index(Destination::kSkip, std::max(index_, 0), 1);
    return;
  }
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
  if (!playback_->input().info().is_still) seek_to(frames().frame().time_s - 0.002);
}

void Player::toggle_full_screen() {
  using enum WindowState;
  window_->set_state(window_->state() == kWindowed ? kFullScreen : kWindowed);
}

void Player::toggle_loop() {
  loop_this_one_ = !loop_this_one_ && !loop_;
  loop_ = false;
  notices_.show(loop_this_one_ ? "Loop on" : "Loop off");
}

}  // namespace flyback
