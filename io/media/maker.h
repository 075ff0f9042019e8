// The program that made a picture or a film, as the file itself records it.
#pragma once

#include <string>

namespace flyback {

// PNG's own keyword for it.
inline constexpr const char* kMakerTag = "Software";

std::string png_with_maker(std::string_view png, const std::string& maker);
// Empty if it has no record, or cannot be read.
std::string maker_of(const std::string& path);

}  // namespace flyback
