// A regression suite: cases of input, options, script and golden image.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace flyback {

inline constexpr int kSuiteFormat = 1;

// Paths are as the file has them, relative to its folder.
struct SuiteCase {
  std::string name;
  std::string input;
  std::vector<std::string> options;  // Of `flyback render`. The suite's own come first.
  std::string script;                // A file, or if it has several lines, the script itself.
  std::string golden;
  int tolerance = 0;
  int line = 0;
};

// Throws an Error that starts with `name` and the line.
std::vector<SuiteCase> parse_suite(std::string_view text, const std::string& name);

}  // namespace flyback
