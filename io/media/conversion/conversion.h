// A decoded frame to upright 8-bit sRGB, scaled, and cropped or padded to a raster.
#pragma once

#include "io/media/conversion/to_srgb.h"
#include "io/media/conversion/unpacker.h"
#include "io/media/frame.h"
#include "kernels/kernel_set.h"

namespace flyback {

class FilterChain;

class Conversion {
 public:
  // As in a Placement.
  struct Layout {
    Orientation orientation;
    Size scaled;
    Size raster;
    bool operator==(const Layout&) const = default;
  };

  explicit Conversion(const kernels::KernelSet& kernels);
  ~Conversion();
  Conversion(const Conversion&) = delete;
  Conversion& operator=(const Conversion&) = delete;

  // Why the frame's colours will not be quite right. Empty if they will.
  static std::optional<std::string> fault_in_colours(const AVFrame& frame);

  // Each result is valid until the next call.
  Picture run(AVFrame& given, const Layout& layout);
  Picture run(const Picture& source, const Layout& layout);
  Picture at_its_own_size(const VideoFrame& frame) {
    return run(*frame.image, {frame.orientation, frame.shape.size, frame.shape.size});
  }

 private:
  Picture in_its_own_colours(AVFrame& source, const Layout& layout);
  AVFrame& with_a_usual_matrix(AVFrame& source);
  void build_chain(const AVFrame& source);

  ToSrgb to_srgb_;
  Layout layout_;
  bool is_deep_ = false;
  std::unique_ptr<FilterChain> chain_;
  std::unique_ptr<FilterChain> matrix_chain_;
  av::Frame in_rgb_;
  av::Frame lent_;
  av::Frame converted_;
  Unpacker unpacker_;
};

}  // namespace flyback
