// The kinds of value that options take. Each parser throws an Error that names `flag` and says what
// it takes.
#pragma once

#include <string_view>

#include "io/files.h"
#include "io/media/frame.h"
#include "kernels/target.h"
#include "player/rendering/timeline.h"

namespace flyback {

double parse_time(std::string_view text, std::string_view flag);
Ratio parse_rate(std::string_view text, std::string_view flag);
double parse_shutter(std::string_view text, std::string_view flag);
// With k, M or G for powers of 1000, or Ki, Mi or Gi for powers of 1024.
std::int64_t parse_byte_count(std::string_view text, std::string_view flag);
double parse_bit_rate(std::string_view text, std::string_view flag);
std::pair<std::string, std::string> parse_key_and_value(std::string_view text,
                                                        std::string_view flag);
Segment parse_segment(std::string_view text, std::string_view flag);
kernels::Target parse_target(std::string_view text, std::string_view flag);
int parse_threads(std::string_view text, std::string_view flag);

// Throws unless the path ends in one of these.
void check_extension(const std::string& path, const std::vector<std::string>& extensions);

}  // namespace flyback
