#pragma once

#include "io/file_ledger.h"
#include "player/window/viewer.h"

namespace flyback {

// Writes the monitor alone to the first free flyback-shotNNNN.png, and returns that name.
std::string save_screenshot(Viewer& viewer, Size size, FileLedger& files);

}  // namespace flyback
