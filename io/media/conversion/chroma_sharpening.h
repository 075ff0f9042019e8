// Subsampled chroma smears each cell of enlarged art into its neighbours. This takes that back, in
// the recovered art.
#pragma once

#include "pipeline/front/pixel_grid.h"

namespace flyback {

// `chroma_step` is the pixels to a chroma sample, each way. `to` has the size of the art.
void sharpen_chroma(const Picture& art, const PixelGrid& grid, Size chroma_step, PictureBuffer& to);

}  // namespace flyback
