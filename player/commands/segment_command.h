#pragma once

#include "io/media/writing/segment_files.h"

namespace flyback {

// The line, for any POSIX shell and any working folder, that renders one segment of `output`.
std::string segment_command(const SplitPlan& plan, const std::string& output, std::size_t index);

}  // namespace flyback
