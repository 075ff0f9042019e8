// Questions about a frame's pixels, in whatever format they are.
#pragma once

#include "io/media/frame.h"

namespace flyback {

// Whether it has alpha, and that is 0 in every pixel.
bool is_wholly_transparent(const AVFrame& frame);
// If it is so.
void make_opaque_if_wholly_transparent(AVFrame& frame);

// The opaque part of a window's screenshot, if its shadow is there as alpha.
std::optional<Box> window_within_shadow(const AVFrame& frame);

// Y'CbCr always counts as colour.
bool has_colour(const AVFrame& frame);

}  // namespace flyback
