// Where a user's own files are.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace flyback {

// Ours, below the folder that an XDG variable names, or else below this one in the home folder.
// Empty if there is neither.
std::filesystem::path user_folder(const char* variable, const char* in_the_home_folder);

// A path that was typed where no shell has seen it: trimmed, and with the home folder for a `~`.
std::string typed_path(std::string_view typed);

}  // namespace flyback
