#include "io/media/reading/scout.h"

#include <set>

#include "io/media/reading/video_reader.h"

namespace flyback {
namespace {

// Shares of the length. The middle comes first, since files open on black and on logos.
constexpr std::array kSpots = {0.5, 0.75, 0.25, 0.9, 0.1, 0.62, 0.38, 1.0};
constexpr std::size_t kEnoughKeyFrames = 3;
constexpr int kFramesInARun = 4;
// Where key frames are few, decoding goes on until about this much time has been spent. That is
// reckoned from these two, and not measured, so that every machine sees the same frames.
constexpr double kOnwardBudgetS = 0.06;
constexpr double kPixelCostS = 0.5e-9;
constexpr double kByteCostS = 40e-9;
constexpr double kPatienceWithBlanks = 6;
// A pipe's frames are held until they are played.
constexpr std::int64_t kMostHeldPixels = 130'000'000;
constexpr std::size_t kMostHeldFrames = 120;
constexpr std::size_t kMostHeldForCombing = 6;

double pixels_in(const Shape& shape) { return 1.0 * shape.size.width * shape.size.height; }

}  // namespace

void Scout::judge(const VideoFrame& frame) {
  if (judge_wants_more() && frame.shape.size == shape_.size) judge_->add(frame);
}

void Scout::look_at_run(VideoReader& video) {
  if (combing_ != nullptr) combing_->cut();
  for (int i = 0; i == 0 || (i < kFramesInARun && combing_wants_more()); ++i) {
    const std::optional<VideoFrame> frame = video.next();
    if (!frame) return;
    if (i == 0) judge(*frame);
    if (combing_wants_more()) combing_->add(*frame);
  }
}

void Scout::look_through(Demuxer& demuxer, int stream_index, std::optional<double> duration_s) {
  const AVStream& stream = *demuxer.format().streams[stream_index];
  VideoReader video(demuxer, stream, 1, Interlace::kOff);
  const double first_s = video.peek()->time_s;
  const auto go_to = [&](double share) {
    if (!duration_s || !demuxer.seek(stream, first_s + share * *duration_s)) return false;
    video.start_again();
    return true;
  };
  std::set<std::pair<std::int64_t, std::int64_t>> seen;
  for (const double spot : kSpots) {
    if (!wants_more() || !go_to(spot)) break;
    const AVPacket* packet = demuxer.peek(stream);
    if (packet != nullptr && seen.emplace(packet->pts, packet->pos).second) look_at_run(video);
  }
  if (seen.size() >= kEnoughKeyFrames || !wants_more()) return;
  if (!go_to(kSpots.front()) && video.peek() != nullptr) judge(*video.peek());
  decode_onward(video, first_s, duration_s.value_or(HUGE_VAL));
}

void Scout::decode_onward(VideoReader& video, double first_s, double length_s) {
  constexpr std::array kStops = {0.6, 0.9, HUGE_VAL};
  if (combing_ != nullptr) combing_->cut();
  const std::int64_t bytes_before = video.bytes_decoded();
  double budget_s = kOnwardBudgetS;
  for (int frames = 1, stop = 0; wants_more(); ++frames) {
    const std::optional<VideoFrame> frame = video.next();
    if (!frame) return;
    const double cost_s = kPixelCostS * pixels_in(shape_) * frames +
                          kByteCostS * static_cast<double>(video.bytes_decoded() - bytes_before);
    if (combing_wants_more() && budget_s == kOnwardBudgetS) combing_->add(*frame);
    const bool is_at_a_stop = frame->time_s >= first_s + kStops[stop] * length_s;
    if (is_at_a_stop) ++stop;
    if (is_at_a_stop || cost_s > budget_s || video.peek() == nullptr) judge(*frame);
    if (cost_s <= budget_s) continue;
    budget_s += kOnwardBudgetS;
    if (!judge_has_only_blanks() || budget_s > kPatienceWithBlanks * kOnwardBudgetS) return;
  }
}

void Scout::look_through(ImageRun& images) {
  std::set<double> seen;
  for (const double spot : kSpots) {
    if (!judge_wants_more()) break;
    images.seek(spot * images.duration_s().value_or(0));
    const std::optional<VideoFrame> frame = images.next();
    if (frame && seen.insert(frame->time_s).second) judge(*frame);
  }
  images.seek(0);
}

void Scout::look_at_first_frames(VideoReader& video) {
  for (std::size_t i = 0;
       i < kMostHeldFrames && static_cast<double>(i) * pixels_in(shape_) < kMostHeldPixels; ++i) {
    const bool combs =
        combing_wants_more() && i < kMostHeldForCombing && !combing_->has_seen_only_progressive();
    const VideoFrame* frame = combs || judge_has_only_blanks() ? video.peek(i) : nullptr;
    if (frame == nullptr) return;
    if (judge_has_only_blanks()) judge(*frame);
    if (combs) combing_->add(*frame);
  }
}

}  // namespace flyback
