#pragma once

#include "player/options/render_options.h"

namespace flyback {

// Writes what is on the wire, in whole frames, and draws nothing. Returns the exit status.
int render_signal(const RenderOptions& options, Settings settings, FileLedger& files,
                  const std::string& label);

}  // namespace flyback
