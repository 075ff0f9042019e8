// The kinds of live source. Each takes what follows the colon of its name, and throws an Error that
// says why it cannot be had.
#pragma once

#include "io/media/av.h"
#include "io/media/live/live_source.h"

namespace flyback {

// Nothing, or X,Y,WxH.
std::unique_ptr<Grabber> open_screen(const std::string& region);
std::unique_ptr<Grabber> open_x11_window(const std::string& title);
// Nothing, or a device's path.
std::unique_ptr<Grabber> open_camera(const std::string& path, std::optional<Ratio> rate);

}  // namespace flyback
