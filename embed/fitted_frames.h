// A host's RGBA frames, fitted into the mode on black as `flyback render` would fit them.
#pragma once

#include <memory>

#include "pipeline/base/settings.h"
#include "pipeline/signal/graphics_card.h"

struct SwsContext;

namespace flyback {

class FittedFrames final : public PictureSource {
 public:
  FittedFrames(Size frame_size, const TubeSettings& tube, const Mode& mode);

  // The picture that the monitor last took is drawn over.
  void show(const std::uint32_t* rgba);
  Picture picture(const Mode& /*mode*/) override { return codes_.view(serial_); }

 private:
  struct FreeScaler {
    void operator()(SwsContext* scaler) const;
  };

  Size frame_size_;
  Size scaled_;
  std::unique_ptr<SwsContext, FreeScaler> scaler_;
  // libswscale reads and writes past the ends of rows, so it gets neither the host's nor the
  // card's.
  LargeVector<std::uint8_t> opaque_;
  LargeVector<std::uint8_t> planes_;
  PictureBuffer codes_;
  std::uint64_t serial_ = 0;
};

}  // namespace flyback
