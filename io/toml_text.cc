#include "io/toml_text.h"

#include <toml++/toml.h>

#include <algorithm>

#include "pipeline/base/error.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

constexpr std::size_t kDeepest = 8;
constexpr std::size_t kLargestBytes = 1U << 20U;
// The parser recurses on a dotted key's parts, and does not count them itself.
constexpr int kMostDotsInALine = 200;

void flatten(const toml::node& node, const std::string& name, std::vector<std::string>& path,
             std::vector<TomlEntry>& entries) {
  const int line = static_cast<int>(node.source().begin.line);
  if (path.size() > kDeepest)
    throw Error("{}:{}: nested deeper than the limit of {}", name, line, kDeepest);
  const auto descend = [&](std::string part, const toml::node& child) {
    path.push_back(std::move(part));
    flatten(child, name, path, entries);
    path.pop_back();
  };
  if (const toml::table* table = node.as_table()) {
    for (const auto& [key, child] : *table) descend(std::string(key.str()), child);
  } else if (const toml::array* array = node.as_array()) {
    for (std::size_t i = 0; i < array->size(); ++i) descend(std::to_string(i), *array->get(i));
  } else if (node.is_string()) {
    entries.push_back({path, node.as_string()->get(), line});
  } else if (node.is_boolean()) {
    entries.push_back({path, node.as_boolean()->get() ? "true" : "false", line});
  } else if (node.is_integer()) {
    entries.push_back({path, std::to_string(node.as_integer()->get()), line});
  } else if (node.is_floating_point()) {
    entries.push_back({path, fmt::format("{}", node.as_floating_point()->get()), line});
  } else {
    throw Error("{}:{}: {} cannot be a date or a time", name, line, in_quotes(join(path, ".")));
  }
}

std::string hint_for(std::string_view line) {
  std::string value(trim(split(split(line, '#').front(), '=').back()));
  const bool has_comma = value.find(',') != std::string::npos;
  std::replace(value.begin(), value.end(), ',', '.');
  if (has_comma && to_number(value)) return " (write a decimal point, not a comma)";
  const std::string word = lower_case(value);
  const bool bare_word = line.find('=') != std::string_view::npos && !word.empty() &&
                         word.front() >= 'a' && word.front() <= 'z';
  if (!bare_word) return "";
  return word == "true" || word == "false" ? " (write true and false in lower case)"
                                           : " (text needs quotes)";
}

}  // namespace

std::vector<TomlEntry> parse_toml(std::string_view text, const std::string& name) {
  if (text.size() > kLargestBytes)
    throw Error("{}: larger than the limit of {} MB", name, kLargestBytes >> 20U);
  // Comments are the one place where an editor's own code page does no harm.
  std::string plain;
  const std::vector<std::string_view> lines = split(text, '\n');
  for (int number = 1; std::string_view line : lines) {
    const std::size_t special = line.find_first_of("#\"'");
    if (special != std::string_view::npos && line[special] == '#') line = line.substr(0, special);
    if (std::count(line.begin(), line.end(), '.') > kMostDotsInALine)
      throw Error("{}:{}: nested deeper than the limit of {}", name, number, kDeepest);
    plain.append(line).push_back('\n');
    ++number;
  }
  try {
    std::vector<TomlEntry> entries;
    std::vector<std::string> path;
    flatten(toml::parse(plain), name, path, entries);
    std::stable_sort(entries.begin(), entries.end(),
                     [](const TomlEntry& a, const TomlEntry& b) { return a.line < b.line; });
    return entries;
  } catch (const toml::parse_error& error) {
    const std::size_t line = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    throw Error("{}:{}: {}{}", name, line, split(error.description(), '\n').front(),
                hint_for(lines[line - 1]));
  }
}

void check_format(const std::vector<TomlEntry>& entries, int known, const std::string& name) {
  for_each_entry(entries, name, [known](const TomlEntry& entry) {
    if (entry.path.size() != 1 || lower_case(entry.path[0]) != "format") return;
    const std::optional<double> format = to_number(entry.value);
    if (format && *format > known)
      throw Error("format {} needs a newer flyback; this one reads format {}", entry.value, known);
    if (format != known) throw Error("format must be {}, not {}", known, in_quotes(entry.value));
  });
}

}  // namespace flyback
