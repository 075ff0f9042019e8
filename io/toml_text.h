// TOML as a flat list, which keeps the heavy parser in one file.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace flyback {

struct TomlEntry {
  std::vector<std::string> path;  // An element of an array is named by its index.
  std::string value;              // A string's text, or a number or boolean as TOML writes it.
  int line = 0;
};

// In the order of the file. Throws an Error that starts with `name` and the line.
std::vector<TomlEntry> parse_toml(std::string_view text, const std::string& name);

}  // namespace flyback
