// A vectorscope's screen: hue is the angle, and the subcarrier's amplitude the distance.
#pragma once

#include <string>

#include "pipeline/television_scope.h"

namespace flyback {

// A PNG file's bytes.
std::string vectorscope_png(const VectorCapture& capture, const std::string& subtitle,
                            std::optional<Size> size);

}  // namespace flyback
