#include "player/window/display.h"

#include <utility>

namespace flyback {

Display::Display(Window& window, Clock& wall, MediaPresenter& media, Viewer& viewer,
                 PanelDoor& panel, PlayState& state, PlayStats& stats, int threads)
    : window_(window),
      wall_(wall),
      media_(media),
      viewer_(viewer),
      panel_(panel),
      state_(state),
      stats_(stats),
      has_spare_thread_(threads > 1),
      monitor_wall_s_(wall.now_s()),
      painter_([this] { paint(); }, own_thread_if_spare(threads)) {}

void Display::take_up(Playback& playback, double start_s) {
  monitor_clock_s_ = start_s;
  pacer_.set_speed(playback.speed());
  if (std::exchange(playback_, &playback) == nullptr) return;
  media_.presenter().connect(playback.input().info());
  media_.presenter().clock().jump_to(start_s, 1 / media_.monitor().mode().field_hz());
}

void Display::catch_up_monitor() {
  const double now_s = wall_.now_s();
  const double elapsed_s = now_s - std::exchange(monitor_wall_s_, now_s);
  if (state_.awaits_frame()) return;
  SourceClock& clock = media_.presenter().clock();
  if (state_.is_paused()) {
    if (!media_.presenter().may_stand_still()) clock.jump_to(clock.source_s(), elapsed_s);
    return;
  }
  const double clock_s =
      std::min(playback_->clock_s(), playback_->next_frame_s().value_or(HUGE_VAL));
  monitor_clock_s_ = std::max(monitor_clock_s_, clock_s);
  clock.play_to(monitor_clock_s_);
  if (playback_->input().info().is_still && media_.frames().has_subtitles()) {
    media_.frames().set_subtitle_time(clock_s);
    is_stale_ |= pacer_.has_been_idle(now_s);
  }
}

std::optional<double> Display::next_frame_due_in_s() {
  const std::optional<double> next_s = playback_->next_frame_s();
  if (!next_s) return std::nullopt;
  if (state_.awaits_frame() || drawn_frame_s_) return 0;
  return state_.is_paused() ? Pacer::kLongestSleepS : pacer_.slack_s(*next_s, playback_->clock_s());
}

double Display::redraw_while_idle(double idle_s) {
  catch_up_monitor();
  if (playback_->is_starved() && !state_.is_paused()) {
    if (pacer_.has_been_idle(wall_.now_s())) redraw_if_due(0);
    return 0;
  }
  const bool has_time =
      !playback_->next_frame_s() || state_.is_paused() || pacer_.has_time_to_redraw(idle_s);
  return has_time ? redraw_if_due(idle_s) : idle_s;
}

double Display::redraw_if_due(double idle_s) {
  const double wait_s =
      std::max(is_stale_ ? 0 : viewer_.fresh_for_s(), pacer_.redraw_allowed_in_s(wall_.now_s()));
  if (wait_s > 0) return std::min(wait_s, idle_s);
  pacer_.note_drawing_began(wall_.now_s());
  panel_.lay_out();
  viewer_.draw(begin_picture());
  window_.present(panel_.picture());
  is_stale_ = false;
  return 0;
}

void Display::show_next_frame() {
  const bool on_the_clock = state_.is(PlayState::kPlaying);
  panel_.lay_out();
  if (on_the_clock)
    stats_.frames_dropped += playback_->drop_until(pacer_.ready_at_s(playback_->clock_s()));
  const double due_s = playback_->next_frame_s().value_or(0);
  const double began_s = wall_.now_s();
  pacer_.note_drawing_began(began_s);
  monitor_clock_s_ = std::max(monitor_clock_s_, due_s);
  media_.show(playback_->take_frame(), monitor_clock_s_);
  canvas_ = begin_picture();
  begin_cost_s_ = wall_.now_s() - began_s;
  if (drawn_frame_s_) {
    painter_.start();
    present_drawn_frame();
    painter_.wait();
  } else {
    paint();
  }
  drawn_frame_s_ = due_s;
  is_stale_ = false;

  const std::optional<double> next_s = playback_->next_frame_s();
  const bool overlaps = on_the_clock && has_spare_thread_ && next_s &&
                        pacer_.must_overlap(due_s, *next_s, playback_->clock_s());
  if (!overlaps) present_drawn_frame();
  if (!state_.awaits_frame()) return;
  state_.note_frame_shown();
  playback_->set_motion(state_.motion());
}

// The panel has the rest of the window.
Canvas Display::begin_picture() {
  if (is_stale_ || state_.awaits_frame() || !media_.monitor().script_has_ended()) ++changes_drawn_;
  Canvas canvas = window_.begin_frame();
  canvas.size = panel_.room_for_the_picture(canvas.size);
  return canvas;
}

// A first frame also builds the tube, so its cost says nothing of the next.
void Display::paint() {
  const double started_s = wall_.now_s();
  viewer_.draw(canvas_);
  if (!state_.awaits_frame()) pacer_.note_draw_cost(begin_cost_s_ + wall_.now_s() - started_s);
}

void Display::present_drawn_frame() {
  if (!drawn_frame_s_) return;
  const double due_s = *std::exchange(drawn_frame_s_, std::nullopt);
  if (state_.is(PlayState::kPlaying))
    wall_.sleep(std::clamp((due_s - playback_->clock_s()) / playback_->speed(), 0.0,
                           Pacer::kLongestSleepS));
  const double started_s = wall_.now_s();
  window_.present(panel_.picture());
  pacer_.note_present_cost(wall_.now_s() - started_s);
  count_frame(due_s);
}

void Display::count_frame(double due_s) {
  ++stats_.frames_shown;
  if (playback_->input().info().is_live && !state_.awaits_frame()) {
    const double delay_ms = 1e3 * (playback_->clock_s() - media_.frames().frame().captured_s);
    ++stats_.frames_captured;
    stats_.capture_delay_ms_sum += delay_ms;
    stats_.capture_delay_ms_max = std::max(stats_.capture_delay_ms_max, delay_ms);
  }
  if (const std::optional<double> sound_s = playback_->sound_s())
    stats_.av_offset_ms_max = std::max(stats_.av_offset_ms_max, 1e3 * std::abs(*sound_s - due_s));
}

}  // namespace flyback
