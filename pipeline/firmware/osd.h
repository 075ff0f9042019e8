// The character generator. Its dots drive the preamplifier's OSD and fast-blanking pins, so they
// go through the rest of the monitor like any video.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "kernels/preamp.h"
#include "pipeline/base/font.h"
#include "pipeline/signal/mode.h"

namespace flyback {

enum class OsdColour : std::uint8_t {
  kBlue = kernels::kFastBlank | kernels::kOsdBlue,
  kGreen = kernels::kFastBlank | kernels::kOsdGreen,
  kRed = kernels::kFastBlank | kernels::kOsdRed,
  kCyan = kGreen | kBlue,
  kYellow = kRed | kGreen,
  kWhite = kRed | kGreen | kBlue,
  kSeeThrough = kernels::kSeeThrough,
};

class Osd {
 public:
  static constexpr int kMostColumns = 34;
  static constexpr int kMostRows = 18;

  // A window of characters, with its centre `down` the picture: 0 is the top and 1 the bottom.
  void open(int columns, int rows, double down, OsdColour background);
  void close() { size_ = {}; }
  [[nodiscard]] bool is_open() const { return size_.width > 0; }

  void print(int column, int row, std::string_view text, OsdColour colour);
  void fill_row(int row, OsdColour colour);
  void bar(int column, int row, int columns, double filled, OsdColour colour);

  // The window's dots on this line of a field; empty if it has none there.
  [[nodiscard]] std::span<const std::uint8_t> dots_on(const Mode& mode, int line) const;
  // A dot is a whole number of pixels, and of lines.
  static int pixels_per_dot(const Mode& mode) { return std::max((mode.h.active + 100) / 320, 1); }

 private:
  void fill(int left, int top, Size size, OsdColour colour);

  Font font_;
  Size size_;
  double down_ = 0.5;
  std::vector<std::uint8_t> dots_;
};

}  // namespace flyback
