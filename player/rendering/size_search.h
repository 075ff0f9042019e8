// Finds how hard to squeeze a render for its file to have the right size. It does no I/O.
//
// A squeeze of N is meant to make the file 2^N times smaller. What it really does is learnt from
// the attempts so far.
#pragma once

#include <optional>

namespace flyback {

class SizeSearch {
 public:
  // The squeeze is kept between these two.
  SizeSearch(double aim_bytes, double least_squeeze, double most_squeeze)
      : aim_bytes_(aim_bytes), least_squeeze_(least_squeeze), most_squeeze_(most_squeeze) {}

  // Notes an attempt that missed. Returns the squeeze to try next, or nothing if even the hardest
  // is too large.
  std::optional<double> missed(double squeeze, double bytes);
  // Whether the next squeeze is known to fit, and is as near as the search will come.
  [[nodiscard]] bool has_settled() const { return has_settled_; }

 private:
  struct Trial {
    double squeeze = 0;
    double excess = 0;  // log2 of its size over the aim.
  };

  double aim_bytes_;
  double least_squeeze_;
  double most_squeeze_;
  std::optional<Trial> too_large_;
  std::optional<Trial> too_small_;
  int misses_ = 0;
  bool has_settled_ = false;
};

}  // namespace flyback
