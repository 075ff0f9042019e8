#pragma once

#include <optional>
#include <string_view>

namespace flyback {

// Both parallel passes are quicker in 16-bit fixed point, which has a narrower range. This is what
// keeps one in floats, in a few words for `flyback bench`; empty if nothing does.
using WhyFloats = std::optional<std::string_view>;

}  // namespace flyback
