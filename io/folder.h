// The videos and pictures in a folder.
#pragma once

#include <string>
#include <vector>

#include "pipeline/base/error.h"

namespace flyback {

bool is_folder(const std::string& path);

// Those that have such an extension, in natural order: 2 comes before 10. Throws an Error if there
// are none, and warns of the other files.
std::vector<std::string> media_in(const std::string& folder, const Warn& warn);

}  // namespace flyback
