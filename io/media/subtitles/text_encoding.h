// Subtitle files come in every encoding that there has been.
#pragma once

#include <optional>
#include <string>

#include "pipeline/base/error.h"

namespace flyback {

// The bytes as UTF-8 with plain newlines; empty if they are not text. With no `encoding` it is
// detected, and a guess is told to `warn`. Throws an Error if they are not in the one that is
// named.
std::optional<std::string> subtitle_text(const std::string& bytes, const std::string& encoding,
                                         const Warn& warn);

}  // namespace flyback
