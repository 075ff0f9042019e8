#pragma once

#include <string>
#include <vector>

namespace flyback {

// One line, for any POSIX shell, that runs this program with these words.
std::string shell_command(std::vector<std::string> words);

}  // namespace flyback
