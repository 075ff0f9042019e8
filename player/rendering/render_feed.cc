#include "player/rendering/render_feed.h"

#include <utility>

#include "player/rendering/timeline.h"

namespace flyback {
namespace {

// A codec pads its sound, so in most films that is a little longer than the picture.
constexpr double kLongestPaddingS = 0.15;

}  // namespace

RenderFeed::RenderFeed(Input& input, Output& output, RunsOn runs_on)
    : input_(input),
      output_(output),
      ahead_(std::in_place, input, input.info().is_still ? RunsOn::kCaller : runs_on),
      last_sounds_(output.sound_requests().size()) {}

std::optional<VideoFrame> RenderFeed::next_frame() {
  look_for_picture();
  std::optional<VideoFrame> frame = std::exchange(coming_, std::nullopt);
  if (!frame) return frame;
  // Looking past a cover for the next picture would read all of its music.
  if (!input_.info().is_still) look_for_picture();
  frame_lasts_until_s_ = coming_ ? coming_->time_s : frame->time_s + frame->duration_s;
  return frame;
}

void RenderFeed::hold_last_frame() {
  if (end_of_pictures_ && end_of_pictures_->sound_ends_s > frame_lasts_until_s_ + kLongestPaddingS)
    frame_lasts_until_s_ = end_of_pictures_->sound_ends_s;
}

void RenderFeed::look_for_picture() {
  while (!coming_ && !end_of_pictures_ && !ended_) read_item(HUGE_VAL);
}

// The track that is furthest behind comes next, so one that has ended holds nothing up.
void RenderFeed::pass_sound_until(double time_s) {
  while (!coming_ && !ended_ && sound_ends_s_ < time_s) read_item(HUGE_VAL);
}

void RenderFeed::read_item(double sound_until_s) {
  std::optional<MediaItem> item = ahead_->next();
  if (!item) {
    ended_ = true;
  } else if (auto* frame = std::get_if<VideoFrame>(&*item)) {
    coming_ = std::move(*frame);
  } else if (const auto* end = std::get_if<EndOfPictures>(&*item)) {
    end_of_pictures_ = *end;
  } else {
    const auto [track, end_s] = place_of_sound(*item);
    std::optional<MediaItem>& last = last_sounds_.at(track);
    if (last && place_of_sound(*last).end_s >= sound_until_s) return;
    sound_ends_s_ = std::max(sound_ends_s_, end_s);
    if (last) output_.write_sound(std::move(*last));
    last = std::move(item);
  }
}

double RenderFeed::sound_reached_s() const {
  double reached_s = HUGE_VAL;
  for (const std::optional<MediaItem>& last : last_sounds_)
    reached_s = std::min(reached_s, last ? place_of_sound(*last).end_s : -HUGE_VAL);
  return reached_s;
}

void RenderFeed::pass_rest_of_sound(double until_s) {
  if (last_sounds_.empty()) return;
  input_.finish_with_sound_until(until_s);
  while (!ended_ && sound_reached_s() < until_s - kSameTimeS) read_item(until_s);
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
