// What an HDR10 file says about its own light.
#pragma once

#include "io/media/av.h"

namespace flyback {

// The mastering display, MaxCLL and MaxFALL. The last two are upper bounds.
void describe_hdr10(AVStream& stream, double peak_nits);
std::string x265_hdr10_parameters(double peak_nits);

}  // namespace flyback
