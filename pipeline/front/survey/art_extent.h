// Where the art ends within a plain border. Its own edges may be as dark as its border, so that
// cannot always be seen.
#pragma once

#include <optional>

#include "pipeline/front/pixel_grid.h"

namespace flyback {

enum class Border { kBlack, kColoured };

// An enlargement begins and ends on whole pixels, so ends that are near those are moved there.
GridAxis on_whole_pixels(GridAxis axis);
// The whole frame, if it is a whole number of these cells, and they of its pixels.
std::optional<PixelGrid> filling_by_whole_numbers(const PixelGrid& seen, Size frame);

// `seen` has the cells that differ from the border. It grows to a console's size if one fits around
// it in the middle of the frame, or to the whole frame if there is no sign of a border.
PixelGrid whole_art(const PixelGrid& seen, Size frame, Border border);

// So many of the axis's cells that hold all of it: in the middle of the frame if they can be.
// Empty if they do not fit.
std::optional<GridAxis> grown_to(const GridAxis& seen, int cells, int frame);

}  // namespace flyback
