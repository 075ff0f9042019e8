#include "player/window/navigator.h"

#include <algorithm>

#include "pipeline/base/text.h"

namespace flyback {
namespace {

// A file opens well within this, so the keys that follow act on it.
constexpr double kOpensAtOnceS = 0.25;

}  // namespace

Navigator::Navigator(const PlayOptions& options, Host& host, const Tracks& tracks, Notices& notices,
                     FileLedger& files)
    : options_(options),
      host_(host),
      tracks_(tracks),
      notices_(notices),
      files_(files),
      playlist_(options.inputs, options.loop) {}

// There is no window yet, so there is nothing to block.
std::unique_ptr<OpenInput> Navigator::open_first(const InputOptions& reading) {
  if (playlist_.empty()) {
    begin_opening({.name = std::string(kNoInput)}, reading);
    return take_opened();
  }
  while (!playlist_.empty()) {
    try {
      playlist_.arrive_at(0);
      begin_opening({.name = playlist_.name(0), .start_s = options_.excerpt.start_s}, reading);
      return take_opened();
    } catch (const Error& error) {
      if (options_.inputs.size() == 1) throw;
      warn(error.what());
      ++inputs_failed_;
      playlist_.strike_off(0);
    }
  }
  throw Error("none of the {} inputs can be played", options_.inputs.size());
}

void Navigator::begin_opening(const Destination& destination, InputOptions reading) {
  const Excerpt& excerpt = options_.excerpt;
  note_input(destination.name, files_);
  const bool was_to_look_again = opening_ && destination_.looks_again;
  destination_ = destination;
  destination_.looks_again |= was_to_look_again;
  const bool is_the_same = present_ != nullptr && present_->name() == destination.name &&
                           destination.reason != Reason::kDrop;
  tracks_.choose_sound(reading, is_the_same);
  // A seek or a loop need not look at the file again.
  if (is_the_same && !destination_.looks_again) reading.known_findings = present_->findings();
  opening_.emplace(
      destination.name, reading,
      OpenInput::Span{
          destination.start_s,
          excerpt.duration_s ? std::optional(excerpt.start_s + *excerpt.duration_s) : std::nullopt,
          speed_});
}

std::unique_ptr<OpenInput> Navigator::take_opened() try {
  std::unique_ptr<OpenInput> open = opening_->take();
  opening_.reset();
  present_ = &*open->input;
  return open;
} catch (const Error&) {
  opening_.reset();
  throw;
}

void Navigator::arrive_if_open(double wait_s) {
  if (!opening_) return;
  if (!opening_->is_ready(wait_s)) {
    return notices_.keep(Notices::kWaiting,
                         sought_s() ? "" : "Waiting for " + shown_path(destination_.name));
  }
  notices_.withdraw(Notices::kWaiting);
  const Destination destination = destination_;
  std::unique_ptr<OpenInput> open;
  try {
    open = take_opened();
  } catch (const Error& error) {
    return give_up_on(destination, error);
  }
  if (destination.reason == Reason::kDrop) {
    playlist_.insert_and_arrive(destination.index, destination.name);
  } else {
    playlist_.arrive_at(destination.index);
  }
  host_.start(std::move(open), destination.reason);
}

// An input of the list is struck off, and the one beyond it is tried.
void Navigator::give_up_on(const Destination& destination, const Error& error) {
  warn(error.what());
  if (destination.reason == Reason::kSeek || destination.reason == Reason::kDrop)
    return notices_.refuse(error.what());
  ++inputs_failed_;
  playlist_.strike_off(destination.index);
  if (destination.reason == Reason::kNext)
    return go_on_to(playlist_.from(destination.index, host_.can_repeat()));
  go_to_index(destination.reason, destination.index - (destination.direction < 0 ? 1 : 0),
              destination.direction);
}

void Navigator::go_to(const Destination& destination) {
  begin_opening(destination, host_.input_options(destination.name));
  arrive_if_open(kOpensAtOnceS);
}

void Navigator::go_to_index(Reason reason, int index, int direction) {
  if (!playlist_.has(index))
    return notices_.show(direction > 0 ? "This is the last file" : "This is the first file");
  go_to({reason, playlist_.name(index), index, direction, options_.excerpt.start_s});
}

void Navigator::go_on_to(std::optional<int> index) {
  index ? go_to_index(Reason::kNext, *index, 1) : host_.finish_list();
}

void Navigator::go_on() { go_on_to(playlist_.after_the_end(host_.can_repeat())); }

// It counts from an input that is still being waited for, so as to get past a silent one.
void Navigator::skip(int inputs) {
  const bool is_waiting = opening_ && destination_.reason != Reason::kDrop;
  go_to_index(Reason::kSkip,
              playlist_.skipped(is_waiting ? destination_.index : playlist_.index(), inputs),
              inputs);
}

void Navigator::play_again() {
  if (present_->info().is_seekable) go_to_index(Reason::kSkip, std::max(playlist_.index(), 0), 1);
}

// The rest of a folder's files follow its first.
void Navigator::take_dropped(const std::string& path) {
  const std::vector<std::string> names = with_folders_opened({path});
  playlist_.insert_next({names.begin() + 1, names.end()});
  go_to({Reason::kDrop, names.front(), playlist_.index() + 1});
}

void Navigator::seek_to(double time_s) {
  const InputInfo& info = present_->info();
  if (!info.is_seekable)
    return notices_.show(info.is_live ? "Cannot seek in a live source" : "Cannot seek in a pipe");
  if (info.is_still && !info.duration_s) return;
  go_to({Reason::kSeek, present_->name(), playlist_.index(), 1, std::max(time_s, 0.0)});
}

void Navigator::look_again(double time_s) {
  begin_opening({.reason = Reason::kSeek,
                 .name = present_->name(),
                 .index = playlist_.index(),
                 .start_s = present_->info().is_live ? 0 : time_s,
                 .looks_again = true},
                host_.input_options(present_->name()));
}

std::optional<double> Navigator::sought_s() const {
  if (!opening_ || destination_.reason != Reason::kSeek) return std::nullopt;
  return destination_.start_s;
}

}  // namespace flyback
