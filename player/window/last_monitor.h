// Which monitor the window last had, kept under $XDG_STATE_HOME/flyback.
#pragma once

#include "io/file_ledger.h"

namespace flyback {

// A preset's name or a file's path. The default monitor if there is none, or it no longer loads.
std::string last_monitor();
// Warns if it cannot.
void remember_last_monitor(const std::string& monitor, FileLedger& files);

}  // namespace flyback
