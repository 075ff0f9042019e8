// All that decides a segment's pixels, besides its arguments.
#pragma once

#include "io/media/writing/segment_files.h"
#include "player/options/render_options.h"

namespace flyback {

// As the files are now. One that cannot be read again, or is gone, has no fingerprint.
Ingredients ingredients_of(const RenderOptions& options);

}  // namespace flyback
