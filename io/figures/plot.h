// An oscilloscope's capture, as a table or a figure.
#pragma once

#include <string>

#include "pipeline/base/image.h"
#include "pipeline/scope.h"

namespace flyback {

std::string capture_csv(const Capture& capture);

// A PNG file's bytes. Traces of a kind share a panel, and all panels share the time axis.
std::string capture_png(const Capture& capture, const std::string& title,
                        const std::string& subtitle, std::optional<Size> size);

}  // namespace flyback
