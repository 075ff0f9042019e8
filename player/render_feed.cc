#include "player/render_feed.h"

#include <utility>

#include "player/timeline.h"

namespace flyback {

RenderFeed::RenderFeed(Input& input, Output& output, RunsOn runs_on)
    : output_(output),
      is_still_(input.info().is_still),
      ahead_(std::in_place, input, is_still_ ? RunsOn::kCaller : runs_on),
      last_sounds_(output.sound_requests().size()) {}

std::optional<VideoFrame> RenderFeed::next_frame() {
  pass_sound_until(HUGE_VAL);
  std::optional<VideoFrame> frame = std::exchange(coming_, std::nullopt);
  if (!frame) return frame;
  // Looking past a cover for the next picture would read all of its music.
  if (!is_still_) pass_sound_until(HUGE_VAL);
  frame_lasts_until_s_ = coming_ ? coming_->time_s : frame->time_s + frame->duration_s;
  return frame;
}

void RenderFeed::pass_sound_until(double time_s) {
  while (!coming_ && !ended_ && sound_at_s_ < time_s) {
    std::optional<MediaItem> item = ahead_->next();
    if (!item) {
      ended_ = true;
    } else if (auto* frame = std::get_if<VideoFrame>(&*item)) {
      coming_ = std::move(*frame);
    } else {
      hold_sound(std::move(*item));
    }
  }
}

// The track that is furthest behind comes next, so where this one began is how far they all are.
void RenderFeed::hold_sound(MediaItem item) {
  const auto [track, end_s] = place_of_sound(item);
  std::optional<MediaItem>& last = last_sounds_.at(track);
  if (last_sounds_.size() == 1) {
    sound_at_s_ = end_s;
  } else if (last) {
    sound_at_s_ = place_of_sound(*last).end_s;
  }
  sound_ends_s_ = std::max(sound_ends_s_, end_s);
  if (last) output_.write_sound(std::move(*last));
  last = std::move(item);
}

void RenderFeed::pass_only_sound_until(double time_s) {
  const double nearly_s = time_s - kSameTimeS;
  while (!ended_ && sound_at_s_ < nearly_s && (!coming_ || coming_->time_s < nearly_s)) {
    coming_.reset();
    pass_sound_until(time_s);
  }
}

std::optional<double> RenderFeed::sound_ends_s() const {
  return ended_ ? std::optional(sound_ends_s_) : std::nullopt;
}

void RenderFeed::finish(double until_s) {
  ahead_.reset();
  for (std::optional<MediaItem>& last : last_sounds_) {
    if (!last) continue;
    auto* block = std::get_if<SoundBlock>(&*last);
    if (block == nullptr || block->cut_at(until_s)) output_.write_sound(std::move(*last));
  }
}

}  // namespace flyback
