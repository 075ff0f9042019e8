#include "io/media/sound/mixdown.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <span>

namespace flyback {
namespace {

// To the left and to the right. FFmpeg's names for speakers end in their side, and channels without
// a speaker are taken to be pairs.
std::array<double, 2> sides_of(const AVChannelLayout& layout, int index) {
  const AVChannel speaker =
      av_channel_layout_channel_from_index(&layout, static_cast<unsigned>(index));
  std::array<char, 32> name{};
  av_channel_name(name.data(), name.size(), speaker);
  const char side =
      speaker == AV_CHAN_NONE ? "LR"[index % 2] : std::string_view(name.data()).back();
  if (side == 'L') return {1, 0};
  if (side == 'R') return {0, 1};
  return {0.5, 0.5};
}

}  // namespace

bool has_usual_speakers(const AVChannelLayout& layout) {
  constexpr std::uint64_t kAroundTheListener = 2 * AV_CH_SIDE_RIGHT - 1;
  if (layout.nb_channels > 8) return false;
  return layout.nb_channels <= 2 || layout.order == AV_CHANNEL_ORDER_UNSPEC ||
         (layout.order == AV_CHANNEL_ORDER_NATIVE && (layout.u.mask & ~kAroundTheListener) == 0);
}

std::vector<double> mixdown_gains(const AVChannelLayout& from, int channels_out) {
  const auto inputs = static_cast<std::size_t>(from.nb_channels);
  std::vector<double> gains(inputs * channels_out);
  const std::span left = std::span(gains).first(inputs);
  const std::span right = std::span(gains).subspan(channels_out > 1 ? inputs : 0, inputs);
  for (int i = 0; i < from.nb_channels; ++i) {
    const auto [to_left, to_right] = sides_of(from, i);
    left[i] += to_left;
    right[i] += to_right;
  }
  const double loudest = std::max(std::accumulate(left.begin(), left.end(), 0.0),
                                  std::accumulate(right.begin(), right.end(), 0.0));
  for (double& gain : gains) gain /= loudest;
  return gains;
}

}  // namespace flyback
