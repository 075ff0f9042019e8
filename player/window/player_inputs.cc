// The player's way through its list of inputs, and within one.
#include <algorithm>
#include <utility>

#include "io/media/live/live_source.h"
#include "player/progress.h"
#include "player/timeline.h"
#include "player/window/player.h"

namespace flyback {
namespace {

// A file opens well within this, so the keys that follow act on it.
constexpr double kOpensAtOnceS = 0.25;
constexpr const char* kEmptyWindow = "pattern:black";

}  // namespace

// There is no window yet, so there is nothing to block.
std::unique_ptr<OpenInput> Player::open_first(const Settings& settings) {
  if (inputs_.empty()) {
    index_ = -1;
    begin_opening({.name = kEmptyWindow, .index = index_}, settings);
    std::unique_ptr<OpenInput> nothing = opening_->take();
    opening_.reset();
    return nothing;
  }
  while (!inputs_.empty()) {
    try {
      begin_opening({.name = inputs_.front(), .start_s = options_.excerpt.start_s}, settings);
      std::unique_ptr<OpenInput> first = opening_->take();
      opening_.reset();
      return first;
    } catch (const Error& error) {
      if (options_.inputs.size() == 1) throw;
      warn(error.what());
      ++stats_.inputs_failed;
      inputs_.erase(inputs_.begin());
    }
  }
  throw Error("none of the {} inputs can be played", options_.inputs.size());
}

void Player::begin_opening(const Destination& destination, const Settings& settings) {
  const Excerpt& excerpt = options_.excerpt;
  note_input(destination.name, files_);
  const bool was_to_look_again = opening_ && destination_.looks_again;
  destination_ = destination;
  destination_.looks_again |= was_to_look_again;
  const bool is_the_same = playback_ && playback_->input().name() == destination.name &&
                           destination.reason != Destination::kDrop;
  InputOptions reading = input_options(tuning_ ? tuning_->choice() : options_.monitor, settings);
  reading.audio_track =
      is_the_same && chosen_sound_track_ ? chosen_sound_track_ : excerpt.audio_track;
  reading.sound_delay_s = sound_delay_s_;
  // A seek or a loop need not look at the file again.
  if (is_the_same && !destination_.looks_again)
    reading.known_findings = playback_->input().findings();
  opening_.emplace(
      destination.name, reading,
      OpenInput::Span{destination.start_s,
                      excerpt.duration_s ? std::optional(excerpt.start_s + *excerpt.duration_s)
                                         : std::nullopt});
}

void Player::go_to(const Destination& destination) {
  begin_opening(destination, presenter().presentation().settings);
  arrive_if_open(kOpensAtOnceS);
}

// The rest of a folder's files follow its first.
void Player::take_dropped(const std::string& path) {
  const std::vector<std::string> names = with_folders_opened({path});
  const auto place = std::min<std::ptrdiff_t>(index_ + 1, std::ssize(inputs_));
  inputs_.insert(inputs_.begin() + place, names.begin() + 1, names.end());
  go_to({Destination::kDrop, names.front(), index_ + 1});
}

void Player::go_to_index(Destination::Reason reason, int index, int direction) {
  const bool is_past_the_end = index >= std::ssize(inputs_);
  if (reason == Destination::kNext && is_past_the_end) {
    if (!loop_ || !can_repeat() || inputs_.empty()) return finish_list();
    index = 0;
  } else if (index < 0 || is_past_the_end) {
    return notices_.show(direction > 0 ? "This is the last file" : "This is the first file");
  }
  go_to({reason, inputs_[index], index, direction, options_.excerpt.start_s});
}

void Player::arrive_if_open(double wait_s) {
  if (!opening_) return;
  if (!opening_->is_ready(wait_s)) {
    if (destination_.reason == Destination::kSeek || notices_.left_s() > 0) return;
    dirty_ = true;
    return notices_.show("Waiting for " + shown_path(destination_.name));
  }
  const Destination destination = destination_;
  std::unique_ptr<OpenInput> open;
  try {
    open = opening_->take();
  } catch (const Error& error) {
    opening_.reset();
    return give_up_on(destination, error);
  }
  opening_.reset();
  present_drawn_frame();
  // Nobody has paused this one.
  const bool had_nothing_to_play = std::exchange(is_at_the_end_, false) || inputs_.empty();
  if (had_nothing_to_play && destination.reason != Destination::kSeek) paused_ = false;
  index_ = destination.index;
  if (destination.reason == Destination::kDrop) {
    index_ = std::min(index_, static_cast<int>(inputs_.size()));
    inputs_.insert(inputs_.begin() + index_, destination.name);
  }
  start(std::move(open));
}

// An input of the list is struck off, and the one beyond it is tried.
void Player::give_up_on(const Destination& destination, const Error& error) {
  warn(error.what());
  if (destination.reason == Destination::kSeek || destination.reason == Destination::kDrop) {
    dirty_ = true;
    return notices_.show(error.what());
  }
  ++stats_.inputs_failed;
  inputs_.erase(inputs_.begin() + destination.index);
  if (destination.index <= index_) --index_;
  go_to_index(destination.reason, destination.index - (destination.direction < 0 ? 1 : 0),
              destination.direction);
}

void Player::start(std::unique_ptr<OpenInput> open) {
  const Input& input = *open->input;
  if (input.info().has_sound()) speaker_.switch_on();
  apply_volume();
  if (!playback_ || playback_->input().name() != input.name()) {
    report_on(input, options_.monitor);
    chosen_subtitles_.reset();
    chosen_sound_track_.reset();
    tuning_->expect_another_input();
  }
  load_subtitles(input);
  contents_ = contents_of(input.info());
  const double duration_s = input.info().is_seekable ? input.info().duration_s.value_or(0) : 0;
  viewer_->overlays().bar = nullptr;
  mouse_.use_bar(duration_s > 0 ? std::optional(SeekBar{duration_s, contents_.chapters})
                                : std::nullopt);
  viewer_->overlays().invitation = inputs_.empty();
  const std::string name =
      input.info().is_live ? input.name() : std::filesystem::path(input.name()).filename().string();
  window_->set_title(inputs_.empty() ? "flyback" : name + " - flyback");
  monitor_clock_s_ = std::max(open->span.start_s, input.info().first_frame_s);
  if (playback_) {
    close_playback();
    presenter().connect(input.info());
    presenter().splice(monitor_clock_s_);
  }
  playback_ = std::make_unique<Playback>(std::move(open), speaker_, devices_,
                                         own_thread_if_spare(options_.monitor.threads));
  needs_first_frame_ = true;
}

void Player::close_playback() {
  for (const std::string& warning : playback_->close()) warn_once(warning);
}

void Player::warn_once(const std::string& message) {
  if (warnings_.insert(message).second) warn(message);
}

// A pipe cannot be read again, and an input without a picture would only spin.
bool Player::can_repeat() const {
  return playback_->input().info().is_seekable && !needs_first_frame_;
}

void Player::finish_list() {
  if (!options_.keep_open) return quit();
  paused_ = is_at_the_end_ = dirty_ = true;
  needs_first_frame_ = false;
  playback_->set_motion(Motion::kPaused);
  if (const LiveSource* live = playback_->input().live(); live != nullptr && live->loss())
    notices_.show(*live->loss());
}

void Player::finish_input() {
  go_to_index(Destination::kNext, loop_this_one_ && can_repeat() ? std::max(index_, 0) : index_ + 1,
              1);
}

// It counts from an input that is still being waited for, so as to get past a silent one.
void Player::skip(int inputs) {
  const bool is_waiting = opening_ && destination_.reason != Destination::kDrop;
  const int target = (is_waiting ? destination_.index : index_) + inputs;
  go_to_index(Destination::kSkip,
              loop_ && !inputs_.empty() ? wrap(target, static_cast<int>(inputs_.size())) : target,
              inputs);
}

void Player::seek_to(double time_s) {
  const Input& input = playback_->input();
  if (!input.info().is_seekable)
    return notices_.show(input.info().is_live ? "Cannot seek in a live source"
                                              : "Cannot seek in a pipe");
  if (input.info().is_still && !input.info().duration_s) return;
  go_to({Destination::kSeek, input.name(), index_, 1, std::max(time_s, 0.0)});
}

double Player::position_s() {
  return opening_ && destination_.reason == Destination::kSeek ? destination_.start_s
                                                               : playback_->clock_s();
}

// Going back, a chapter that has only just begun is passed over.
void Player::skip_chapter(int chapters) {
  constexpr double kJustBegunS = 2;
  const double from_s = position_s() + (chapters < 0 ? -kJustBegunS : kSameTimeS);
  const std::vector<Chapter>& all = contents_.chapters;
  const auto begun = std::count_if(all.begin(), all.end(),
                                   [&](const Chapter& each) { return each.start_s <= from_s; });
  const auto target = chapters < 0 ? std::max<std::ptrdiff_t>(begun - 1, 0) : begun;
  if (target >= std::ssize(all))
    return notices_.show(all.empty() ? "No chapters" : "This is the last chapter");
  notices_.show(fmt::format("Chapter {} of {}  {}", target + 1, all.size(), all[target].title));
  seek_to(all[target].start_s);
}

void Player::seek_by(double seconds) {
  const double time_s = std::max(position_s() + seconds, 0.0);
  const std::optional<double> duration_s = playback_->input().info().duration_s;
  notices_.show(clock_text(time_s) + (duration_s ? " / " + clock_text(*duration_s) : ""));
  seek_to(time_s);
}

}  // namespace flyback
