#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace flyback {

std::string big_endian(std::uint32_t number);
// With its length and its check sum.
void append_png_chunk(std::string& png, std::string_view type, std::string_view data);

}  // namespace flyback
