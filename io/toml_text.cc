#include "io/toml_text.h"

#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "io/files.h"
#include "pipeline/base/error.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

constexpr std::size_t kDeepest = 8;
constexpr std::size_t kLargestBytes = 1U << 20U;
constexpr int kMostDotsInALine = 200;
constexpr std::string_view kReplacementCharacter = "\ufffd";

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

std::vector<TomlEntry> entries_of(std::string_view text, const std::string& name) try {
  std::vector<TomlEntry> entries;
  std::vector<std::string> path;
  flatten(toml::parse(text), name, path, entries);
  std::stable_sort(entries.begin(), entries.end(),
                   [](const TomlEntry& a, const TomlEntry& b) { return a.line < b.line; });
  return entries;
} catch (const toml::parse_error& error) {
  const std::vector<std::string_view> lines = split(text, '\n');
  const std::size_t line = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
  throw Error("{}:{}: {}{}", name, line, split(error.description(), '\n').front(),
              hint_for(lines[line - 1]));
}

// toml++ recurses on a dotted key's parts, and overflows the stack on a key with thousands. So it
// first reads a copy in which each line's surplus dots are letters: that still shows a key to be
// too deep, and does no harm to a string or a comment.
void check_depth(std::string text, const std::string& name) {
  bool has_surplus = false;
  for (int dots = 0; char& letter : text) {
    if (letter == '\n') dots = 0;
    if (letter != '.' || ++dots <= kMostDotsInALine) continue;
    letter = 'x';
    has_surplus = true;
  }
  if (has_surplus) entries_of(text, name);
}

}  // namespace

std::vector<TomlEntry> parse_toml(std::string_view text, const std::string& name) {
  if (text.size() > kLargestBytes)
    throw Error("{}: larger than the limit of {} MB", name, kLargestBytes >> 20U);
  // An editor's own code page does no harm in a comment, so toml++ must get past it.
  const std::string legible = with_illegible_bytes_as(kReplacementCharacter, text);
  check_depth(legible, name);
  std::vector<TomlEntry> entries = entries_of(legible, name);
  if (legible == text) return entries;
  for_each_entry(entries, name, [](const TomlEntry& entry) {
    if (entry.value.find(kReplacementCharacter) != std::string::npos)
      throw Error("{} has a control character or is not UTF-8; save the file as UTF-8",
                  in_quotes(join(entry.path, ".")));
  });
  return entries;
}

std::string toml_text(const std::map<std::string, TomlValue>& table) {
  toml::table written;
  for (const auto& entry : table) {
    std::visit(
        [&]<typename Value>(const Value& value) {
          if constexpr (std::is_same_v<Value, std::vector<std::string>>) {
            toml::array list;
            list.insert(list.cend(), value.begin(), value.end());
            written.insert(entry.first, std::move(list));
          } else {
            written.insert(entry.first, value);
          }
        },
        entry.second);
  }
  std::ostringstream text;
  text << written << '\n';
  return text.str();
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
