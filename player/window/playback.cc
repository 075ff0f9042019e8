#include "player/window/playback.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/media/live/live_source.h"
#include "pipeline/base/numbers.h"
#include "player/rendering/timeline.h"

namespace flyback {
namespace {

constexpr std::size_t kFramesHeld = 2;

// These are all tuning choices.
constexpr double kLiveSlackS = 0.1;     // The sound of a pipe that is left queued.
constexpr double kSoundStartsS = 0.5;   // The longest that the picture waits for its sound.
constexpr double kClockJumpsS = 0.015;  // A larger error against the sound is put right at once,
constexpr double kClockFollowsS = 0.1;  // and a smaller one with this time constant.
constexpr double kLongestWaitS = 0.1;   // For the decoder, before the window has its turn.

}  // namespace

Playback::Playback(std::unique_ptr<OpenInput> open, Speaker& speaker, const Clock& wall,
                   RunsOn decoder_runs_on)
    : open_(std::move(open)),
      input_(*open_->input),
      speaker_(input_.info().has_sound() ? &speaker : nullptr),
      wall_(wall),
      start_s_(open_->span.start_s),
      end_s_(open_->span.end_s),
      clock_s_(start_s_),
      live_s_(start_s_) {
  if (speed() != 1) tempo_.emplace(speed());
  if (input_.info().is_live) return;
  // A pipe may keep its reader waiting, and the window must not wait with it.
  ahead_.emplace(input_, input_.info().is_seekable ? decoder_runs_on : RunsOn::kOwnThread);
}

std::vector<std::string> Playback::close() {
  ahead_.reset();
  if (speaker_ != nullptr) {
    speaker_->set_motion(Motion::kPaused);
    speaker_->clear();
  }
  return input_.warnings();
}

bool Playback::wants_more() const {
  if (input_.info().is_live && paused_ && pictures_until_s_ > 0) return false;
  return !ended_ && frames_.size() < kFramesHeld && (speaker_ == nullptr || speaker_->has_room());
}

// A frame is captured only when it will be shown at once.
void Playback::capture(double wait_s) {
  LiveSource& source = *input_.live();
  if (!frames_.empty() || !wants_more()) return;
  if (std::optional<VideoFrame> frame = source.newest(wait_s)) {
    pictures_until_s_ = frame->time_s + frame->duration_s;
    frames_.push_back(std::move(*frame));
  }
  ended_ = source.loss().has_value();
}

void Playback::feed(double wait_s) {
  if (input_.info().is_live) return capture(wait_s);
  if (!paused_) {
    catch_up_with_pipe();
    input_.keep_up_with(clock_s());
    if (speaker_ != nullptr && !speaker_->is_working()) speaker_->skip_to(clock_s_);
  }
  while (wants_more() && ahead_->is_ready(std::exchange(wait_s, 0))) {
    std::optional<MediaItem> item = ahead_->next();
    item ? take_in(std::move(*item)) : note_end();
  }
}

// Each time a pipe stalls, the sound resumes later, and the picture with it. Sound that has
// then stayed in the queue for a whole second is pure delay.
void Playback::catch_up_with_pipe() {
  if (speaker_ == nullptr || input_.info().is_seekable) return;
  least_queued_s_ = std::min(least_queued_s_, speaker_->queued_s());
  if (wall_.now_s() < watch_ends_s_) return;
  const double spare_s = std::min(least_queued_s_ - kLiveSlackS, live_s_ - clock_s_);
  if (spare_s > kLiveSlackS) speaker_->skip_to(sound_until_s_ - speaker_->queued_s() + spare_s);
  least_queued_s_ = HUGE_VAL;
  watch_ends_s_ = wall_.now_s() + 1;
}

void Playback::take_in(MediaItem item) {
  if (const auto* block = std::get_if<SoundBlock>(&item)) {
    // Sound that begins late has silence before it, whose time may be long past.
    if (!block->fills_a_gap || block->end_s > clock_s_) queue_sound(*block);
    sound_until_s_ = block->end_s;
    return;
  }
  VideoFrame& frame = std::get<VideoFrame>(item);
  if (end_s_ && frame.time_s >= *end_s_ - kSameTimeS && pictures_until_s_ > 0) {
    note_end();
    pictures_until_s_ = *end_s_;
    return;
  }
  // Sound is read well ahead, so if the pictures have nearly caught up, it has ended.
  if (frame.time_s + speed() * kSoundLeadS / 4 > sound_until_s_) finish_sound();
  pictures_until_s_ = frame.time_s + frame.duration_s;
  // Of the frames up to the start, only the last is wanted.
  if (frame.time_s <= start_s_ + kSameTimeS) frames_.clear();
  frames_.push_back(std::move(frame));
}

void Playback::queue_sound(const SoundBlock& block) {
  speaker_->set_speed(speed());
  if (!tempo_) return speaker_->queue(block.interleaved(), block.end_s);
  const std::span<const float> stretched = tempo_->stretch(block);
  speaker_->queue(stretched, block.end_s - tempo_->held_s());
}

void Playback::note_end() {
  ended_ = true;
  finish_sound();
}

void Playback::finish_sound() {
  if (tempo_ && speaker_ != nullptr) speaker_->queue(tempo_->finish(), sound_until_s_);
}

void Playback::set_motion(Motion motion) {
  clock_s_ = clock_s();
  paused_ = motion == Motion::kPaused;
  if (speaker_ == nullptr) return;
  speaker_->set_motion(motion);
  awaits_sound_until_s_ = wall_.now_s() + kSoundStartsS;
}

std::optional<double> Playback::sound_s() const {
  return speaker_ != nullptr && !paused_ ? speaker_->position_s() : std::nullopt;
}

double Playback::clock_s() {
  if (input_.info().is_live) return input_.live()->now_s();
  const double now_s = wall_.now_s();
  const double elapsed_s = now_s - std::exchange(clock_read_at_s_, now_s);
  if (paused_) return clock_s_;
  const std::optional<double> heard_s = sound_s();
  // A device takes a moment to start, and the picture must not run ahead meanwhile.
  if (!heard_s && now_s < awaits_sound_until_s_ && speaker_->is_working() &&
      (speaker_->queued_s() > 0 || is_starved()))
    return clock_s_;
  awaits_sound_until_s_ = 0;
  clock_s_ += speed() * elapsed_s;
  live_s_ += elapsed_s;
  // The device's timing is rough from one buffer to the next, and right in the long run.
  if (heard_s) {
    clock_s_ = std::abs(*heard_s - clock_s_) > speed() * kClockJumpsS
                   ? *heard_s
                   : lag(clock_s_, *heard_s, elapsed_s, kClockFollowsS);
  }
  return clock_s_;
}

std::optional<double> Playback::next_frame_s() const {
  if (frames_.empty()) return std::nullopt;
  // A frame before the start may yet be followed by a better one.
  const VideoFrame& frame = frames_.front();
  const bool may_be_replaced =
      frame.time_s + frame.duration_s <= start_s_ + kSameTimeS && wants_more();
  return may_be_replaced ? std::nullopt : std::optional(std::max(frame.time_s, start_s_));
}

int Playback::drop_until(double time_s) {
  int dropped = input_.take_skipped_count();
  // If decoding itself is too slow, catching up could take for ever, so something is shown now and
  // then.
  for (const double give_up_at_s = wall_.now_s() + kLongestWaitS;
       frames_.size() >= 2 && frames_[1].time_s <= time_s && wall_.now_s() < give_up_at_s;
       ++dropped) {
    frames_.pop_front();
    feed(frames_.front().time_s + frames_.front().duration_s <= time_s ? 0.005 : 0);
  }
  return dropped;
}

VideoFrame Playback::take_frame() {
  VideoFrame frame = std::move(frames_.front());
  frames_.pop_front();
  return frame;
}

bool Playback::step() {
  if (input_.info().is_live) return false;
  const double give_up_at_s = input_.info().is_seekable ? HUGE_VAL : wall_.now_s() + kLongestWaitS;
  for (; frames_.empty(); feed(0.02)) {
    if (ended_ || wall_.now_s() > give_up_at_s) return false;
    if (!wants_more()) speaker_->skip_to(sound_until_s_ - speed() * (kSoundLeadS + kLiveSlackS));
  }
  live_s_ = clock_s_ = frames_.front().time_s;
  if (speaker_ != nullptr) speaker_->skip_to(clock_s_);
  return true;
}

std::optional<double> Playback::ends_at_s() const {
  const InputInfo& info = input_.info();
  if (info.is_still && speaker_ != nullptr)
    return ended_ ? std::optional(sound_until_s_) : std::nullopt;
  if (info.is_still)
    return info.duration_s && info.duration_s < end_s_.value_or(HUGE_VAL) ? info.duration_s
                                                                          : end_s_;
  if (!ended_ || !frames_.empty()) return std::nullopt;
  return std::min(std::max(pictures_until_s_, sound_until_s_), end_s_.value_or(HUGE_VAL));
}

}  // namespace flyback
