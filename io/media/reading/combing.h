// Finds interlace that a file does not declare, and its field order.
//
// Where something moves, a field is woven with the other field of its own frame, and with that of
// the frame before. In progressive video the first weave is smooth, and the other two are equally
// rough. In interlaced video the first is combed, and of the others one is a field apart and one
// three. Fine horizontal lines look combed too, but favour neither order.
#pragma once

#include <set>
#include <vector>

#include "io/media/frame.h"

namespace flyback {

class Combing {
 public:
  // Whether this is one of television's sizes.
  static bool may_hide_in(const AVFrame& frame);

  // Each follows the one before, unless there has been a cut().
  void add(const VideoFrame& picture);
  void cut() { before_.clear(); }

  [[nodiscard]] bool wants_more() const;
  [[nodiscard]] bool has_seen_only_progressive() const {
    return progressive_ > 0 && top_first_ + bottom_first_ == 0;
  }
  // Empty for progressive video.
  [[nodiscard]] std::optional<Parity> first_field() const;

 private:
  void vote(int width);

  // Brightness, in bands of four rows.
  std::vector<std::uint16_t> before_;
  std::vector<std::uint16_t> now_;
  std::set<double> voted_at_s_;
  int progressive_ = 0;
  int top_first_ = 0;
  int bottom_first_ = 0;
};

}  // namespace flyback
