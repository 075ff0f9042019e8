// From a drawn frame to one in an encoder's pixel format.
#pragma once

#include "io/media/conversion/filter_chain.h"
#include "io/media/writing/output.h"
#include "pipeline/subsample/subsampler.h"

namespace flyback {

// Subsampling is always our own. libswscale only changes the layout or the depth, or applies a
// matrix to every pixel.
class PixelPacker {
 public:
  // `encoder` must outlive it.
  PixelPacker(const AVCodecContext& encoder, const OutputOptions& options);

  // `drawn` is as a Writer takes it. The result is valid until the next call.
  AVFrame& pack(const AVFrame& drawn);

 private:
  void set_up_subsampler(const OutputOptions& options);
  void build_chain(const AVFrame& example);
  void make_planes_writable();

  const AVCodecContext& encoder_;
  Encoding encoding_;
  std::unique_ptr<Subsampler> subsampler_;
  // What the subsampler writes, or linear light's floats.
  AVPixelFormat planar_format_ = AV_PIX_FMT_NONE;
  Size planar_size_;
  av::Frame planar_ = av::make_frame();
  std::optional<FilterChain> chain_;
  av::Frame converted_ = av::make_frame();
};

}  // namespace flyback
