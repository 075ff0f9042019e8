#include "io/suite_file.h"

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <utility>

#include "io/toml_text.h"
#include "pipeline/base/error.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

// Options written as one string are parted at spaces, except between quotes.
std::vector<std::string> arguments_in(std::string_view text) {
  std::vector<std::string> arguments;
  bool in_word = false;
  char quote = 0;
  for (const char letter : text) {
    if (quote == 0 && trim({&letter, 1}).empty()) {
      in_word = false;
      continue;
    }
    if (!std::exchange(in_word, true)) arguments.emplace_back();
    if (letter == quote || (quote == 0 && (letter == '"' || letter == '\''))) {
      quote = quote == 0 ? letter : '\0';
    } else {
      arguments.back() += letter;
    }
  }
  if (quote != 0) throw Error("options has a quote that is not closed");
  return arguments;
}

// `key` is the entry's path within the case, or within the suite for the cases' defaults.
void take(SuiteCase& to, std::span<const std::string> key, const std::string& value,
          const std::vector<std::string>& allowed) {
  const std::string& name = allowed[choose_name(key.front(), allowed, "a key here")];
  if (name == "options" && key.size() == 2 && to_integer(key[1]))
    return to.options.push_back(value);
  if (key.size() != 1)
    throw Error("{} must be {}", name, name == "options" ? "a list of texts" : "one value");
  if (name == "options") {
    for (std::string& argument : arguments_in(value)) to.options.push_back(std::move(argument));
  } else if (name == "tolerance") {
    to.tolerance = static_cast<int>(number_within(value, 0, 255, name));
  } else {
    (name == "name"     ? to.name
     : name == "input"  ? to.input
     : name == "script" ? to.script
                        : to.golden) = value;
  }
}

std::string file_name_for(std::string name) {
  std::replace_if(
      name.begin(), name.end(),
      [](unsigned char letter) {
        return letter < 0x80 &&
               std::string_view("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")
                       .find(static_cast<char>(letter)) == std::string_view::npos;
      },
      '-');
  return name;
}

void complete(SuiteCase& each) {
  if (each.input.empty()) throw Error("this case has no input");
  if (each.name.empty()) each.name = each.golden;
  if (each.name.empty()) throw Error("this case has neither a name nor a golden");
  if (each.golden.empty()) each.golden = "golden/" + file_name_for(each.name) + ".png";
  if (each.input == "-" || each.script == "-" || each.golden == "-")
    throw Error("a case cannot use standard input or output");
}

bool is_of_a_case(const TomlEntry& entry) {
  const std::string table = lower_case(entry.path[0]);
  return (table == "case" || table == "cases") && entry.path.size() > 2 &&
         to_integer(entry.path[1]);
}

}  // namespace

std::vector<SuiteCase> parse_suite(std::string_view text, const std::string& name) {
  const std::vector<TomlEntry> entries = parse_toml(text, name);
  check_format(entries, kSuiteFormat, name);
  SuiteCase defaults;
  std::vector<SuiteCase> cases;
  std::map<std::string, std::size_t> places;
  for_each_entry(entries, name, [&](const TomlEntry& entry) {
    if (is_of_a_case(entry) || lower_case(entry.path[0]) == "format") return;
    if (lower_case(entry.path[0]) == "case")
      throw Error("start each case with [[case]], in double brackets");
    take(defaults, entry.path, entry.value, {"input", "options", "tolerance", "format", "case"});
  });
  for_each_entry(entries, name, [&](const TomlEntry& entry) {
    if (!is_of_a_case(entry)) return;
    const auto [place, is_new] = places.try_emplace(entry.path[0] + entry.path[1], cases.size());
    if (is_new) cases.emplace_back(defaults).line = entry.line;
    take(cases[place->second], std::span(entry.path).subspan(2), entry.value,
         {"name", "input", "options", "script", "golden", "tolerance"});
  });
  if (cases.empty()) throw Error("{}: has no [[case]]", name);

  std::set<std::string> names;
  for (SuiteCase& each : cases) {
    try {
      complete(each);
      if (!names.insert(each.name).second)
        throw Error("there is already a case {}", in_quotes(each.name));
    } catch (const Error& error) {
      throw Error("{}:{}: {}", name, each.line, error.what());
    }
  }
  return cases;
}

}  // namespace flyback
