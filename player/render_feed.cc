#include "player/render_feed.h"

#include <utility>

#include "player/timeline.h"

namespace flyback {

RenderFeed::RenderFeed(Input& input, Output& output, RunsOn runs_on)
    : output_(output),
      is_still_(input.info().is_still),
      ahead_(std::in_place, input, is_still_ ? RunsOn::kCaller : runs_on) {}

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
      const auto* block = std::get_if<SoundBlock>(&*item);
      sound_at_s_ = block != nullptr ? block->end_s : std::get<SoundPacket>(*item).end_s;
      if (last_sound_) output_.write_sound(std::move(*last_sound_));
      last_sound_ = std::move(item);
    }
  }
}

void RenderFeed::pass_only_sound_until(double time_s) {
  const double nearly_s = time_s - kSameTimeS;
  while (!ended_ && sound_at_s_ < nearly_s && (!coming_ || coming_->time_s < nearly_s)) {
    coming_.reset();
    pass_sound_until(time_s);
  }
}

std::optional<double> RenderFeed::sound_ends_s() const {
  return ended_ ? std::optional(sound_at_s_) : std::nullopt;
}

void RenderFeed::finish(double until_s) {
  ahead_.reset();
  if (!last_sound_) return;
  auto* block = std::get_if<SoundBlock>(&*last_sound_);
  if (block == nullptr || block->cut_at(until_s)) output_.write_sound(std::move(*last_sound_));
}

}  // namespace flyback
