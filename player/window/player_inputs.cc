// The player's way through its list of inputs, and within one.
#include <algorithm>

#include "player/progress.h"
#include "player/window/player.h"

namespace flyback {
namespace {

// A file opens well within this, so the keys that follow act on it.
constexpr double kOpensAtOnceS = 0.25;

}  // namespace

// There is no window yet, so there is nothing to block.
std::unique_ptr<OpenInput> Player::open_first(const Settings& settings) {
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
  destination_ = destination;
  InputOptions reading = input_options(options_.monitor, settings);
  reading.audio_track = excerpt.audio_track;
  // A seek or a loop need not look at the file again.
  if (playback_ && playback_->input().name() == destination.name &&
      destination.reason != Destination::kDrop)
    reading.known_findings = playback_->input().findings();
  opening_.emplace(
      destination.name, reading,
      OpenInput::Span{destination.start_s,
                      excerpt.duration_s ? std::optional(excerpt.start_s + *excerpt.duration_s)
                                         : std::nullopt});
}

void Player::go_to(const Destination& destination) {
  begin_opening(destination, viewer_->presenter().presentation().settings);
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
    if (!loop_ || !can_repeat() || inputs_.empty()) return quit();
    index = 0;
  } else if (index < 0 || is_past_the_end) {
    return viewer_->notify(direction > 0 ? "This is the last file" : "This is the first file");
  }
  go_to({reason, inputs_[index], index, direction, options_.excerpt.start_s});
}

void Player::arrive_if_open(double wait_s) {
  if (!opening_) return;
  if (!opening_->is_ready(wait_s)) {
    if (destination_.reason == Destination::kSeek || viewer_->has_notice()) return;
    dirty_ = true;
    return viewer_->notify("Waiting for " + shown_path(destination_.name));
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
    return viewer_->notify(error.what());
  }
  ++stats_.inputs_failed;
  inputs_.erase(inputs_.begin() + destination.index);
  if (destination.index <= index_) --index_;
  go_to_index(destination.reason, destination.index - (destination.direction < 0 ? 1 : 0),
              destination.direction);
}

void Player::start(std::unique_ptr<OpenInput> open) {
  const Input& input = *open->input;
  if (input.info().sound != nullptr) speaker_.switch_on();
  apply_volume();
  if (!playback_ || playback_->input().name() != input.name()) report_on(input, options_.monitor);
  load_subtitles(input);
  window_->set_title(std::filesystem::path(input.name()).filename().string() + " - flyback");
  monitor_clock_s_ = std::max(open->span.start_s, input.info().first_frame_s);
  if (playback_) {
    close_playback();
    viewer_->presenter().connect(input.info());
    viewer_->presenter().splice(monitor_clock_s_);
  }
  playback_ = std::make_unique<Playback>(std::move(open), speaker_, devices_,
                                         own_thread_if_spare(options_.monitor.threads));
  needs_first_frame_ = true;
}

std::optional<Subtitles> Player::wanted_subtitles(const Input& input) const {
  if (subtitle_wish_ == SubtitleWish::kOff) return std::nullopt;
  std::optional<Subtitles> wanted = subtitles_for(options_.excerpt, input);
  if (!wanted)
    wanted = usual_subtitles(
        input, subtitle_wish_ == SubtitleWish::kOn ? OwnTrack::kAny : OwnTrack::kOnlyTheDefault);
  if (!wanted) return std::nullopt;
  if (!wanted->track) note_subtitles(wanted->path, files_);
  wanted->encoding = options_.excerpt.subtitle_encoding;
  wanted->seeking = Seeking::kQuick;
  return wanted;
}

// One film of a list may well lack the track that the others have.
void Player::load_subtitles(const Input& input) try {
  viewer_->frames().set_subtitles(wanted_subtitles(input), warn);
} catch (const Error& error) {
  viewer_->frames().set_subtitles(std::nullopt, warn);
  warn_once(error.what());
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
  if (!input.info().is_seekable) return viewer_->notify("Cannot seek in a pipe");
  if (input.info().is_still && !input.info().duration_s) return;
  go_to({Destination::kSeek, input.name(), index_, 1, std::max(time_s, 0.0)});
}

void Player::seek_by(double seconds) {
  const bool is_seeking = opening_ && destination_.reason == Destination::kSeek;
  const double time_s =
      std::max((is_seeking ? destination_.start_s : playback_->clock_s()) + seconds, 0.0);
  const std::optional<double> duration_s = playback_->input().info().duration_s;
  viewer_->notify(clock_text(time_s) + (duration_s ? " / " + clock_text(*duration_s) : ""));
  seek_to(time_s);
}

}  // namespace flyback
