// A frame's brightness, and the plain border around its picture.
#pragma once

#include <optional>
#include <vector>

#include "pipeline/base/image.h"

namespace flyback {

class Luma {
 public:
  explicit Luma(Size size);
  explicit Luma(const Picture& picture);

  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] const std::uint8_t* row(int y) const {
    return codes_.data() + std::ptrdiff_t{y} * size_.width;
  }
  [[nodiscard]] std::uint8_t* row(int y) { return codes_.data() + std::ptrdiff_t{y} * size_.width; }
  [[nodiscard]] Luma transposed() const;
  [[nodiscard]] Luma part(const Box& box) const;

  // The code that most of the corners have.
  [[nodiscard]] int border_code() const;
  // What is left within the rows and columns that are all near this code, for all compression's
  // ringing. Empty if nothing is.
  [[nodiscard]] std::optional<Box> inside_border(int code) const;
  // Whether next to nothing is in it.
  [[nodiscard]] bool is_blank() const;

 private:
  Size size_;
  std::vector<std::uint8_t> codes_;
};

inline constexpr int kBrightestBlack = 24;  // As ffmpeg's cropdetect has it.

inline Box transposed(const Box& box) { return {box.top, box.left, box.size.transposed()}; }
Box enclosing(const Box& one, const Box& other);
// These two may have no area.
Box overlap(const Box& one, const Box& other);
Box inset(const Box& box, int by);

}  // namespace flyback
