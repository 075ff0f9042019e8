// What has to be learnt from an input's pictures before it is played.
#pragma once

#include "io/media/reading/input_reader.h"

namespace flyback {

// Adds a line to `guesses` for each finding that the user should be told of.
Findings examine(InputReader& reader, const InputOptions& options,
                 std::vector<std::string>& guesses);

}  // namespace flyback
