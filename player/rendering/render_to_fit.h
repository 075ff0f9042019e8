// --max-size: renders at the usual quality, and if that is too large, again with less until it
// fits.
#pragma once

#include "player/options/render_options.h"

namespace flyback {

// Returns the exit status. Throws an Error, with the options that would help, if it cannot fit.
int render_to_fit(RenderOptions options, const Settings& settings, FileLedger& files,
                  const std::string& label);

}  // namespace flyback
