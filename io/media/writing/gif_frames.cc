#include "io/media/writing/gif_frames.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>

namespace flyback {
namespace {

// Tuning choices.
constexpr int kUnseenChange = 2;  // Codes.
constexpr int kSampleSide = 192;
constexpr std::size_t kMostSamples = std::size_t{kSampleSide} * kSampleSide;
// A palette is tried again at this many times its usual error, and so many codes squared more.
constexpr double kWornError = 1.5;
constexpr double kUnseenError = 6;
constexpr double kWorthAChange = 0.8;
// Past this share of changed pixels, scattered transparent ones cost more than they save.
constexpr double kMostChangesToMask = 0.8;
constexpr unsigned kMatchedBits = 7;

int channel_of(std::uint32_t pixel, unsigned channel) {
  return static_cast<int>(pixel >> (8 * channel) & 0xffU);
}

int squared_distance(std::uint32_t one, std::uint32_t other) {
  int sum = 0;
  for (unsigned c = 0; c < 3; ++c)
    sum +=
        (channel_of(one, c) - channel_of(other, c)) * (channel_of(one, c) - channel_of(other, c));
  return sum;
}

const std::uint32_t* pixels_of(const AVFrame& frame, std::ptrdiff_t row) {
  return reinterpret_cast<const std::uint32_t*>(frame.data[0] + row * frame.linesize[0]);
}

}  // namespace

void GifFrames::Matcher::set(const GifPalette& palette) {
  palette_ = palette;
  by_green_.clear();
  for (int i = 0; i < kGifTransparent; ++i)
    by_green_.push_back(256 * channel_of(palette[i], 1) + i);
  std::sort(by_green_.begin(), by_green_.end());
  known_.assign(std::size_t{1} << (3 * kMatchedBits), kGifTransparent);
}

std::uint8_t GifFrames::Matcher::index_of(std::uint32_t pixel) {
  std::size_t cell = 0;
  for (unsigned c = 0; c < 3; ++c)
    cell = cell << kMatchedBits | channel_of(pixel, c) >> (8 - kMatchedBits);
  std::uint8_t& index = known_[cell];
  if (index != kGifTransparent) return index;
  // Outward from the pixel's own green, until green alone is too far.
  int nearest = INT32_MAX;
  const int green = channel_of(pixel, 1);
  const auto is_in_reach = [&](int entry) {
    const int i = entry % 256;
    nearest = std::min(nearest, 256 * squared_distance(pixel, palette_[i]) + i);
    return 256 * (entry / 256 - green) * (entry / 256 - green) <= nearest;
  };
  const auto start = std::lower_bound(by_green_.begin(), by_green_.end(), 256 * green);
  for (auto up = start; up != by_green_.end() && is_in_reach(*up);) ++up;
  for (auto down = start; down != by_green_.begin() && is_in_reach(down[-1]);) --down;
  return index = static_cast<std::uint8_t>(nearest);
}

double GifFrames::Matcher::mean_error(std::span<const std::uint32_t> pixels) {
  double sum = 0;
  for (const std::uint32_t pixel : pixels)
    sum += squared_distance(pixel, palette_[index_of(pixel)]);
  return sum / static_cast<double>(pixels.size());
}

GifFrames::GifFrames(Size size, double error_codes)
    : size_(size),
      unseen_change_(kUnseenChange + round_to_int(error_codes)),
      run_error_(round_to_int(3 * square(error_codes))),
      written_(static_cast<std::size_t>(size.width) * size.height),
      has_changed_(written_.size()) {
  sample_frame_->format = AV_PIX_FMT_RGB32;
  sample_frame_->width = sample_frame_->height = kSampleSide;
  sample_frame_->linesize[0] = 4 * kSampleSide;
  sample_frame_->sample_aspect_ratio = {1, 1};
  sample_frame_->pts = 0;
  palette_maker_.emplace(*sample_frame_).add("palettegen", {{"stats_mode", "single"}}).finish();
}

std::int64_t GifFrames::find_changes(const AVFrame& drawn, Box& box) {
  const int unseen = usual_error_ ? unseen_change_ : -1;
  const int width = size_.width;
  std::int64_t changes = 0;
  int left = width;
  int right = 0;
  int top = size_.height;
  int bottom = 0;
  for (int y = 0; y < size_.height; ++y) {
    const std::uint32_t* now = pixels_of(drawn, y);
    const std::uint32_t* was = &written_[std::ptrdiff_t{y} * width];
    std::uint8_t* marks = &has_changed_[std::ptrdiff_t{y} * width];
    int in_row = 0;
    for (int x = 0; x < width; ++x) {
      int most = 0;
      for (unsigned c = 0; c < 3; ++c)
        most = std::max(most, std::abs(channel_of(now[x], c) - channel_of(was[x], c)));
      in_row += marks[x] = most > unseen ? 1 : 0;
    }
    if (in_row == 0) continue;
    changes += in_row;
    top = std::min(top, y);
    bottom = y + 1;
    left = static_cast<int>(std::find(marks, marks + left, 1) - marks);
    for (int x = right; x < width; ++x) right = marks[x] != 0 ? x + 1 : right;
  }
  box = changes == 0 ? Box{0, 0, {1, 1}} : Box{left, top, {right - left, bottom - top}};
  return changes;
}

// Picked at random, so as not to fall in step with the mask.
void GifFrames::take_samples(const AVFrame& drawn, const Box& box, std::int64_t changes) {
  const std::uint64_t mean_gap = 1 + static_cast<std::uint64_t>(changes) / kMostSamples;
  samples_.clear();
  std::uint64_t to_pass = 0;
  for (int y = box.top; y < box.bottom(); ++y) {
    for (int x = box.left; x < box.right(); ++x) {
      if (has_changed_[std::ptrdiff_t{y} * size_.width + x] == 0 || to_pass-- > 0) continue;
      samples_.push_back(pixels_of(drawn, y)[x] | 0xff000000U);
      to_pass = scramble(0, samples_.size()) % (2 * mean_gap - 1);
    }
  }
}

GifPalette GifFrames::palette_for_samples() {
  const std::size_t count = samples_.size();
  for (std::size_t i = count; i < kMostSamples; ++i) samples_.push_back(samples_[i % count]);
  sample_frame_->data[0] = reinterpret_cast<std::uint8_t*>(samples_.data());
  ++sample_frame_->pts;
  palette_maker_->push(sample_frame_.get());
  samples_.resize(count);
  if (!palette_maker_->pull(*palette_frame_)) throw Error("cannot make a palette");
  GifPalette palette{};
  for (int i = 0; i < kGifTransparent; ++i) palette[i] = pixels_of(*palette_frame_, i / 16)[i % 16];
  return palette;
}

void GifFrames::choose_palette() {
  const double error = usual_error_ ? matcher_.mean_error(samples_) : HUGE_VAL;
  if (usual_error_ && error <= kWornError * *usual_error_ + kUnseenError) return;
  trial_.set(palette_for_samples());
  const double trial_error = trial_.mean_error(samples_);
  const bool is_better = trial_error < kWorthAChange * error;
  if (is_better) std::swap(matcher_, trial_);
  usual_error_ = is_better ? trial_error : error;
}

void GifFrames::make_patch(const AVFrame& drawn, GifPatch& patch) {
  const Box& box = patch.box;
  const std::int64_t changes = find_changes(drawn, patch.box);
  patch.indices.assign(static_cast<std::size_t>(box.size.width) * box.size.height, kGifTransparent);
  if (changes > 0) {
    take_samples(drawn, box, changes);
    choose_palette();
  }
  patch.palette = matcher_.palette();
  // A palette that was made for the changes may not suit the rest.
  const bool takes_all =
      static_cast<double>(changes) > kMostChangesToMask * static_cast<double>(patch.indices.size());
  std::uint8_t* index = patch.indices.data();
  for (int y = box.top; y < box.bottom(); ++y) {
    for (int x = box.left; x < box.right(); ++x, ++index) {
      const std::ptrdiff_t at = std::ptrdiff_t{y} * size_.width + x;
      if (has_changed_[at] == 0 && !takes_all) continue;
      const std::uint32_t pixel = pixels_of(drawn, y)[x];
      const std::uint8_t nearest = matcher_.index_of(pixel);
      if (has_changed_[at] == 0 &&
          squared_distance(pixel, patch.palette[nearest]) > 4 * *usual_error_)
        continue;
      const std::uint8_t left = x > box.left ? index[-1] : kGifTransparent;
      const bool runs_on =
          left != kGifTransparent && squared_distance(pixel, patch.palette[left]) < run_error_;
      *index = runs_on ? left : nearest;
      written_[at] = pixel;
    }
  }
}

}  // namespace flyback
