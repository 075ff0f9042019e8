#include "player/window/player.h"

#include <algorithm>
#include <utility>

#include "io/media/live/live_source.h"
#include "player/rendering/progress.h"
#include "player/rendering/timeline.h"
#include "player/window/framing_notes.h"
#include "player/window/keys.h"
#include "player/window/screenshot.h"
#include "player/window/speeds.h"

namespace flyback {
namespace {

constexpr double kDecoderWaitS = 0.02;  // A tuning choice.

}  // namespace

Player::Player(const PlayOptions& options, Devices& devices, FileLedger& files)
    : options_(options),
      devices_(devices),
      files_(files),
      notices_(devices),
      speaker_(devices),
      tracks_(options.excerpt, options.mute, speaker_, notices_, files),
      navigator_(options, *this, tracks_, notices_, files),
      mouse_(*this, devices),
      exporter_(notices_) {
  LoadedMonitor monitor(options.monitor.monitor, options.monitor);
  monitor.report();
  std::unique_ptr<OpenInput> first =
      navigator_.open_first(flyback::input_options(options.monitor, monitor.settings));
  MediaPresenter& media =
      tuning_.emplace(options.monitor, std::move(monitor), first->input->info(), files, notices_)
          .media();
  viewer_.emplace(media, notices_);
  tracks_.require_subtitles(*first->input, media.frames());
  const Size size = media.presenter().framing().output_size();
  window_ =
      devices.open_window(options.monitor.framing.size ? std::optional(size) : std::nullopt, size,
                          options.fullscreen ? WindowState::kFullScreen : WindowState::kWindowed);
  panel_.emplace(*this, devices);
  if (options.keep_open) keep_open();
  display_.emplace(*window_, devices, media, *viewer_, *panel_, state_, stats_,
                   options.monitor.threads);
  Player::start(std::move(first), Navigator::Reason::kNext);
}

// ---- The loop

PlayStats Player::run() {
  const double started_s = devices_.now_s();
  try {
    play_to_the_end();
  } catch (const Error&) {
    let_the_export_end();
    tuning_->finish();
    throw;
  }
  stats_.seconds = devices_.now_s() - started_s;
  stats_.inputs_failed = navigator_.inputs_failed();
  close_playback();
  exporter_.finish();
  tuning_->finish();
  return stats_;
}

void Player::play_to_the_end() {
  const auto is_open = [this] { return !state_.is(PlayState::kClosed); };
  while (is_open()) {
    navigator_.arrive_if_open(0);
    poll_parts();
    const double work_s = work();
    const double idle_s =
        std::min(work_s, navigator_.is_opening() ? kDecoderWaitS : Pacer::kLongestSleepS);
    for (std::optional<WindowEvent> event = window_->next_event(is_open() ? idle_s : 0);
         event && is_open(); event = window_->next_event(0))
      handle(*event);
  }
}

// What has stopped the player need not stop the export. The user still can.
void Player::let_the_export_end() {
  speaker_.set_motion(Motion::kPaused);
  for (; exporter_.running() != nullptr; exporter_.follow(0)) {
    const std::optional<WindowEvent> event = window_->next_event(Pacer::kLongestSleepS);
    if (event && (event->kind == WindowEvent::kQuit || event->text == "q")) exporter_.finish();
  }
}

// The window's size, the source and the settings all have a say, and any change to those is drawn.
void Player::follow_framing() {
  if (tuning_->take_need_to_look()) navigator_.look_again(shown_s());
  if (!update_if_changed(framing_followed_at_, display_->changes_drawn())) return;
  const Presenter& presenter = tuning_->media().presenter();
  notices_.follow(Notices::kFill, note_on_fill(presenter, info()));
  notices_.follow(Notices::kLines, navigator_.has_inputs() ? note_on_lines(presenter) : "");
}

void Player::poll_parts() {
  if (const std::optional<std::string> fault = speaker_.fault()) notices_.warn_once(*fault);
  exporter_.follow(0);
  if (exporter_.has_failed()) keep_open();
  follow_framing();
  if (state_.is(PlayState::kAtTheEnd) && !navigator_.is_opening()) decide_at_the_end();
  for (const bool has_changed : {tuning_->follow_changes(devices_.now_s()), mouse_.update(),
                                 panel_->has_news(), notices_.take_news()}) {
    if (has_changed) display_->ask_for_redraw();
  }
  if (update_if_changed(screen_motion_, info().is_still ? Motion::kPaused : state_.motion()))
    window_->set_motion(screen_motion_);
}

double Player::work() {
  playback_->feed(playback_->is_starved() ? kDecoderWaitS : 0);
  const double clock_s = playback_->clock_s();
  const std::optional<double> due_in_s = display_->next_frame_due_in_s();
  double idle_s = due_in_s.value_or(Pacer::kLongestSleepS);
  if (idle_s <= 0) {
    display_->show_next_frame();
    return 0;
  }
  const bool may_end = state_.awaits_frame() || state_.is(PlayState::kPlaying);
  if (const std::optional<double> end_s = playback_->ends_at_s();
      end_s && may_end && !due_in_s && !navigator_.is_opening()) {
    if (clock_s >= *end_s || state_.awaits_frame()) {
      decide_at_the_end();
      return 0;
    }
    idle_s = std::min(idle_s, (*end_s - clock_s) / playback_->speed());
  }
  if (state_.awaits_frame()) return playback_->is_starved() ? 0 : Pacer::kLongestSleepS;
  return display_->redraw_while_idle(idle_s);
}

void Player::follow_pointer(const WindowEvent& event) {
  if (panel_->follow_pointer(event) && !mouse_.is_dragging()) return display_->ask_for_redraw();
  viewer_->point_at(event.pixel);
  mouse_.take(event);
  if (viewer_->follows_pointer() || panel_->is_open()) display_->ask_for_redraw();
}

// A step to undo lasts from one press to the next, so a drag or a key that is held makes one.
void Player::handle(const WindowEvent& event) {
  using enum WindowEvent::Kind;
  if (event.kind == kPointer || event.kind == kUnderPointer) return follow_pointer(event);
  display_->present_drawn_frame();
  display_->catch_up_monitor();
  display_->ask_for_redraw();
  try {
    if (event.kind == kQuit) return quit();
    if (event.kind == kDrop) return navigator_.take_dropped(event.text);
    if (event.kind == kRedraw) return;
    if (event.kind == kPress || (event.kind == kKey && !event.is_repeat)) tuning_->end_step();
    if (!panel_->offer(event)) event.kind == kKey ? press_key(*this, event) : mouse_.take(event);
    if (event.kind == kRelease) tuning_->end_step();
  } catch (const Error& error) {
    warn(error.what());
    notices_.refuse(error.what());
  }
}

// ---- From one input to the next

InputOptions Player::input_options(const std::string& name) { return tuning_->input_options(name); }

// A pipe cannot be read again, and an input without a picture would only spin.
bool Player::can_repeat() const {
  if (state_.is(PlayState::kAtTheEnd)) return could_repeat_;
  return info().is_seekable && !state_.awaits_frame();
}

void Player::start(std::unique_ptr<OpenInput> open, Navigator::Reason reason) {
  display_->present_drawn_frame();
  const Input& input = *open->input;
  const bool is_the_same = playback_ && playback_->input().name() == input.name();
  if (!is_the_same) {
    report_on(input, options_.monitor);
    tuning_->take_up(input);
    exporter_.choices().forget_range();
    notices_.withdraw(Notices::kAction);
    notices_.withdraw(Notices::kRefusal);
  }
  // Nobody has paused a player that had nothing to play.
  const bool was_idle = state_.is(PlayState::kAtTheEnd) || viewer_->overlays().invitation;
  state_.await_frame(was_idle && reason != Navigator::Reason::kSeek ? Motion::kPlaying
                                                                    : state_.motion());
  tracks_.take_up(input, tuning_->media().frames(), is_the_same);
  dress_window(input);
  const double start_s = std::max(open->span.start_s, input.info().first_frame_s);
  if (playback_) close_playback();
  playback_ = std::make_unique<Playback>(std::move(open), speaker_, devices_,
                                         own_thread_if_spare(options_.monitor.threads));
  display_->take_up(*playback_, start_s);
}

void Player::dress_window(const Input& input) {
  const double duration_s = input.info().is_seekable ? input.info().duration_s.value_or(0) : 0;
  mouse_.use_seek_bar(duration_s > 0
                          ? std::optional(SeekBar{duration_s, tracks_.contents().chapters})
                          : std::nullopt);
  viewer_->overlays().invitation = !navigator_.has_inputs();
  const std::string name =
      input.info().is_live ? input.name() : std::filesystem::path(input.name()).filename().string();
  window_->set_title(navigator_.has_inputs() ? name + " - flyback" : "flyback");
}

void Player::close_playback() {
  for (const std::string& warning : playback_->close()) notices_.warn_once(warning);
}

void Player::stop_at_the_end(bool can_repeat) {
  could_repeat_ = can_repeat;
  state_.stop_at_the_end();
  playback_->set_motion(Motion::kPaused);
  display_->ask_for_redraw();
  if (const LiveSource* live = input().live(); live != nullptr && live->loss())
    notices_.refuse(*live->loss());
}

void Player::decide_at_the_end() {
  using enum Ending::Next;
  const Playlist& playlist = navigator_.playlist();
  const std::optional<int> next = playlist.after_the_end(can_repeat());
  const Ending::Step step =
      ending_.decide({.next = !next                      ? kNothing
                              : next == playlist.index() ? kTheSame
                                                         : kAnother,
                      .is_tuning = panel_->is_open() || viewer_->menu_wants_arrows(),
                      .is_exporting = exporter_.running() != nullptr});
  if (step == Ending::Step::kGoOn) return navigator_.go_on();
  if (step == Ending::Step::kClose) return quit();
  if (!state_.is(PlayState::kAtTheEnd)) stop_at_the_end(can_repeat());
}

// ---- Actions

void Player::toggle_pause() {
  if (state_.is(PlayState::kAtTheEnd)) return navigator_.play_again();
  state_.toggle_pause();
  if (!state_.awaits_frame()) playback_->set_motion(state_.motion());
}

// A step counts from the frame that the last seek was for, however quickly the keys come.
void Player::pause_on_a_frame() {
  if (!state_.is_paused()) toggle_pause();
  while (navigator_.sought_s()) navigator_.arrive_if_open(Pacer::kLongestSleepS);
  while (state_.awaits_frame() && !navigator_.is_opening() && info().is_seekable) work();
}

void Player::step_forward() {
  pause_on_a_frame();
  if (!state_.is(PlayState::kClosed) && !info().is_still && playback_->step())
    display_->show_next_frame();
}

void Player::step_back() {
  constexpr double kJustBeforeS = 0.002;
  pause_on_a_frame();
  if (!info().is_still) navigator_.seek_to(tuning_->media().frames().frame().time_s - kJustBeforeS);
}

// Going back, a chapter that has only just begun is passed over.
void Player::skip_chapter(int chapters) {
  constexpr double kJustBegunS = 2;
  const double from_s = position_s() + (chapters < 0 ? -kJustBegunS : kSameTimeS);
  const std::vector<Chapter>& all = tracks_.contents().chapters;
  const auto begun = std::count_if(all.begin(), all.end(),
                                   [&](const Chapter& each) { return each.start_s <= from_s; });
  const auto target = chapters < 0 ? std::max<std::ptrdiff_t>(begun - 1, 0) : begun;
  if (target >= std::ssize(all))
    return notices_.show(all.empty() ? "No chapters" : "This is the last chapter");
  notices_.show(fmt::format("Chapter {} of {}  {}", target + 1, all.size(), all[target].title));
  navigator_.seek_to(all[target].start_s);
}

void Player::seek_by(double seconds) {
  const double time_s = std::max(position_s() + seconds, 0.0);
  const std::optional<double> duration_s = info().duration_s;
  notices_.show(clock_text(time_s) + (duration_s ? " / " + clock_text(*duration_s) : ""));
  navigator_.seek_to(time_s);
}

void Player::toggle_full_screen() {
  using enum WindowState;
  window_->set_state(window_->state() == kWindowed ? kFullScreen : kWindowed);
}

void Player::cycle_sound_track() {
  if (tracks_.cycle_sound()) navigator_.seek_to(position_s());
}

void Player::delay_sound(double seconds) {
  if (tracks_.delay_sound(seconds)) navigator_.seek_to(position_s());
}

double Player::shown_s() {
  const bool is_over = state_.is(PlayState::kAtTheEnd) && !navigator_.is_opening();
  return is_over ? tuning_->media().frames().frame().time_s : position_s();
}

void Player::set_speed(double speed) {
  if (speed == navigator_.speed()) return notices_.show("Speed " + speed_text(speed));
  check_can_reopen(input(), "it plays at its own speed");
  navigator_.set_speed(speed);
  if (!state_.is(PlayState::kAtTheEnd)) navigator_.seek_to(position_s());
  notices_.show("Speed " + speed_text(speed));
}

void Player::take_screenshot() { notices_.show(save_screenshot(*viewer_, picture_size(), files_)); }

ExportSubject Player::export_subject() {
  if (!navigator_.has_inputs()) throw Error("There is nothing to export");
  check_can_reopen(input(), "it cannot be exported; `flyback render` records it");
  return {.input = input().name(),
          .is_still = info().is_still && !info().duration_s && !info().has_sound(),
          .duration_s = info().duration_s,
          .excerpt = options_.excerpt,
          .position_s = info().is_still ? position_s() : tuning_->media().frames().frame().time_s,
          .picture = picture_size()};
}

void Player::toggle_export() {
  if (exporter_.stop()) return;
  if (!navigator_.has_inputs()) return notices_.show("There is nothing to export");
  exporter_.start(export_subject(), *tuning_, tracks_, info().cutout);
}

}  // namespace flyback
