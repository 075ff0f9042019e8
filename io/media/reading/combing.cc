#include "io/media/reading/combing.h"

#include <algorithm>
#include <cstdlib>

#include "io/media/conversion/colour_tags.h"

namespace flyback {
namespace {

constexpr int kBandRows = 4;
constexpr int kBands = 96;
// Tuning choices. The first two are in codes, and above a tape's noise.
constexpr int kMotion = 20;
constexpr int kTooth = 12;
constexpr double kLeastMovingShare = 0.001;
constexpr double kLeastTeethShare = 0.04;   // Of what moves.
constexpr double kLeastOwnRoughness = 0.6;  // Of the smoother weave across frames.
constexpr double kLeastOrderRatio = 1.12;
// In a picture that is merely busy, the next row is no less alike than the one after it.
constexpr double kLeastCombRatio = 1.15;
constexpr int kVotesThatSettleIt = 8;

struct Weaves {
  std::int64_t moving = 0;
  std::int64_t teeth = 0;
  std::int64_t steps_between_fields = 0;
  std::int64_t steps_within_fields = 0;
  // Roughness. With the top field first, the frame before's bottom field is the nearer.
  std::int64_t own = 0;
  std::int64_t with_earlier_bottom = 0;
  std::int64_t with_earlier_top = 0;
};

int roughness(int above, int middle, int below) { return std::abs(above - 2 * middle + below); }

int tooth(int above, int middle, int below) {
  return std::max(middle - std::max(above, below), std::min(above, below) - middle) > kTooth ? 1
                                                                                             : 0;
}

// Rows 0 and 2 of a band are the top field's. There is no branch, so that the compiler makes
// vectors of it.
void add_band(const std::uint16_t* before, const std::uint16_t* now, int width, Weaves& sums) {
  int moving = 0;
  int teeth = 0;
  int between = 0;
  int within = 0;
  int own = 0;
  int with_bottom = 0;
  int with_top = 0;
  for (int x = 0; x < width; ++x) {
    const auto column = [&](const std::uint16_t* top) {
      return std::array<int, kBandRows>{top[x], top[x + width], top[x + 2 * width],
                                        top[x + 3 * width]};
    };
    const std::array<int, kBandRows> was = column(before);
    const std::array<int, kBandRows> is = column(now);
    int change = 0;
    for (int row = 0; row < kBandRows; ++row)
      change = std::max(change, std::abs(is[row] - was[row]));
    const int if_moving = change > kMotion ? -1 : 0;
    moving -= if_moving;
    const auto add_frame = [&](const std::array<int, kBandRows>& frame) {
      teeth +=
          if_moving & tooth(frame[0], frame[1], frame[2]) & tooth(frame[1], frame[2], frame[3]);
      between += if_moving & (std::abs(frame[0] - frame[1]) + std::abs(frame[2] - frame[3]) +
                              2 * std::abs(frame[1] - frame[2]));
      within += if_moving & (std::abs(frame[0] - frame[2]) + std::abs(frame[1] - frame[3]));
      own += if_moving &
             (roughness(frame[0], frame[1], frame[2]) + roughness(frame[1], frame[2], frame[3]));
    };
    add_frame(was);
    add_frame(is);
    with_bottom += if_moving & (roughness(is[0], was[1], is[2]) + roughness(was[1], is[2], was[3]));
    with_top += if_moving & (roughness(was[0], is[1], was[2]) + roughness(is[1], was[2], is[3]));
  }
  sums.moving += moving;
  sums.teeth += teeth;
  sums.steps_between_fields += between;
  sums.steps_within_fields += 2 * within;
  sums.own += own;
  sums.with_earlier_bottom += 2 * with_bottom;
  sums.with_earlier_top += 2 * with_top;
}

}  // namespace

bool Combing::may_hide_in(const AVFrame& frame) {
  constexpr std::array kHeights = {480, 486, 488, 512, 576, 608, 1080, 1088};
  constexpr auto kUnreadable =
      AV_PIX_FMT_FLAG_PAL | AV_PIX_FMT_FLAG_FLOAT | AV_PIX_FMT_FLAG_BITSTREAM;
  const bool is_as_wide = frame.height < 1080 ? frame.width >= 352 && frame.width <= 1024
                                              : frame.width >= 1280 && frame.width <= 1920;
  return std::find(kHeights.begin(), kHeights.end(), frame.height) != kHeights.end() &&
         is_as_wide && (format_of(frame).flags & kUnreadable) == 0;
}

void Combing::add(const VideoFrame& picture) {
  const AVFrame& frame = *picture.image;
  if (!may_hide_in(frame)) return cut();
  const AVPixFmtDescriptor& format = format_of(frame);
  const int component = is_rgb(format) ? 1 : 0;
  std::array<const std::uint8_t*, 4> planes = {frame.data[0], frame.data[1], frame.data[2],
                                               frame.data[3]};
  now_.resize(std::size_t{kBands} * kBandRows * frame.width);
  for (int row = 0; row < kBands * kBandRows; ++row) {
    const int band_top = 2 * (row / kBandRows * frame.height / kBands / 2);
    av_read_image_line(&now_[std::ptrdiff_t{row} * frame.width], planes.data(), frame.linesize,
                       &format, 0, band_top + row % kBandRows, component, frame.width, 0);
  }
  if (const int extra_bits = format.comp[component].depth - 8; extra_bits > 0) {
    for (std::uint16_t& code : now_) code = static_cast<std::uint16_t>(code >> extra_bits);
  }
  if (before_.size() == now_.size() && voted_at_s_.insert(picture.time_s).second) vote(frame.width);
  std::swap(before_, now_);
}

void Combing::vote(int width) {
  Weaves sums;
  for (std::ptrdiff_t band = 0; band < kBands; ++band)
    add_band(&before_[band * kBandRows * width], &now_[band * kBandRows * width], width, sums);
  const auto is_over = [](std::int64_t count, double share, std::int64_t of) {
    return static_cast<double>(count) > share * static_cast<double>(of);
  };
  if (!is_over(sums.moving, kLeastMovingShare, std::int64_t{kBands} * width)) return;
  const auto [nearer, farther] = std::minmax(sums.with_earlier_bottom, sums.with_earlier_top);
  if (!is_over(sums.teeth, kLeastTeethShare, 2 * sums.moving) ||
      !is_over(sums.own, kLeastOwnRoughness, nearer)) {
    ++progressive_;
  } else if (is_over(farther, kLeastOrderRatio, nearer) &&
             is_over(sums.steps_between_fields, kLeastCombRatio, sums.steps_within_fields)) {
    ++(nearer == sums.with_earlier_bottom ? top_first_ : bottom_first_);
  }
}

bool Combing::wants_more() const {
  return std::max({progressive_, top_first_, bottom_first_}) < kVotesThatSettleIt;
}

// Film that was pulled down onto tape is combed in two frames of five.
std::optional<Parity> Combing::first_field() const {
  const auto [fewer, more] = std::minmax(top_first_, bottom_first_);
  if (more < 2 || 5 * fewer > more || 2 * more < progressive_) return std::nullopt;
  return top_first_ > bottom_first_ ? Parity::kTop : Parity::kBottom;
}

}  // namespace flyback
