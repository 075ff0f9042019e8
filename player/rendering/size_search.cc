#include "player/rendering/size_search.h"

#include <algorithm>
#include <cmath>

#include "pipeline/base/numbers.h"

namespace flyback {

std::optional<double> SizeSearch::missed(double squeeze, double bytes) {
  constexpr int kPatience = 8;
  constexpr double kLeastEffect = 0.2;  // Of a squeeze, against what it is meant to have.
  const Trial now = {squeeze, std::log2(bytes / aim_bytes_)};
  std::optional<Trial>& same_side = now.excess > 0 ? too_large_ : too_small_;
  const double effect = same_side && same_side->squeeze != squeeze
                            ? (same_side->excess - now.excess) / (squeeze - same_side->squeeze)
                            : 1;
  same_side = now;
  ++misses_;

  if (too_small_ && (misses_ >= kPatience || too_small_->squeeze <= least_squeeze_)) {
    has_settled_ = true;
    return too_small_->squeeze;
  }
  if (too_small_ && too_large_) {
    const double share = too_large_->excess / (too_large_->excess - too_small_->excess);
    return std::lerp(too_large_->squeeze, too_small_->squeeze, std::clamp(share, 0.15, 0.85));
  }
  if (too_large_ && squeeze >= most_squeeze_) return std::nullopt;
  if (misses_ >= kPatience) return most_squeeze_;
  return std::clamp(squeeze + now.excess / std::clamp(effect, kLeastEffect, 2.0), least_squeeze_,
                    most_squeeze_);
}

}  // namespace flyback
