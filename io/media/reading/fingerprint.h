// Short texts that differ whenever what they stand for does.
#pragma once

#include <string>
#include <string_view>

namespace flyback {

std::string fingerprint_of_text(std::string_view text);
// Of every byte. Throws an Error that names the file.
std::string fingerprint_of_file(const std::string& path);
// Of the libraries that decode and scale.
std::string ffmpeg_versions();

}  // namespace flyback
