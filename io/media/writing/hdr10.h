// From linear light to HDR10: BT.2020 primaries, the PQ curve, and 10-bit Y'CbCr of limited range.
//
// Subsampling in the usual way would average a mask's dots on the PQ curve, and lose most of their
// light. So chroma comes from the light around each sample, and luma from each pixel's own
// luminance.
#pragma once

#include "io/media/av.h"

namespace flyback {

class Hdr10Converter {
 public:
  explicit Hdr10Converter(double peak_nits);

  // `linear` has half floats. `out` is planar, with its buffers, and may be a pixel larger.
  void run(const AVFrame& linear, AVFrame& out);

 private:
  using Colour = Rgb<float>;

  [[nodiscard]] float pq(float light) const;
  void read_row(const AVFrame& linear, int y, std::vector<Colour>& row) const;
  void write_band(const AVFrame& linear, int top, Size step, AVFrame& out);

  float ceiling_;
  float highest_signal_ = 1;
  Rgb<Colour> to_bt2020_{};
  std::vector<float> curve_;
  std::array<std::vector<Colour>, 2> rows_;
  std::vector<Colour> means_;
};

// The mastering display, MaxCLL and MaxFALL. The last two are upper bounds.
void describe_hdr10(AVStream& stream, double peak_nits);
std::string x265_hdr10_parameters(double peak_nits);

}  // namespace flyback
