// TOML as a flat list, which keeps the heavy parser in one file.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "pipeline/base/error.h"

namespace flyback {

struct TomlEntry {
  std::vector<std::string> path;  // An element of an array is named by its index.
  std::string value;              // A string's text, or a number or boolean as TOML writes it.
  int line = 0;
};

// In the order of the file. Throws an Error that starts with `name` and the line.
std::vector<TomlEntry> parse_toml(std::string_view text, const std::string& name);

// A table of plain values and lists of texts, as TOML. Texts must be UTF-8.
using TomlValue = std::variant<bool, std::int64_t, double, std::string, std::vector<std::string>>;
std::string toml_text(const std::map<std::string, TomlValue>& table);

// Runs `work` on each entry, and puts the file and line before any complaint.
template <typename Work>
void for_each_entry(const std::vector<TomlEntry>& entries, const std::string& name,
                    const Work& work) {
  for (const TomlEntry& entry : entries) {
    try {
      work(entry);
    } catch (const Error& error) {
      throw Error("{}:{}: {}", name, entry.line, error.what());
    }
  }
}

// Throws if there is a key `format` with another value.
void check_format(const std::vector<TomlEntry>& entries, int known, const std::string& name);

}  // namespace flyback
