#include "player/options/flags.h"

#include <CLI/CLI.hpp>
#include <algorithm>

#include "pipeline/base/text.h"

namespace flyback {
namespace {

using Kind = Argument::Kind;

constexpr std::size_t kHelpColumn = 26;

// What CLI11 finds for one flag.
struct Found {
  CLI::Option* option = nullptr;
  bool is_on = false;
};

CLI::Option* declare_to(CLI::App& app, const Flags::Flag& flag, bool& is_on) {
  if (flag.kind == Kind::kSwitch) return app.add_flag(flag.names, is_on);
  CLI::Option* option = app.add_option(flag.names)->required(flag.is_required);
  if (flag.kind == Kind::kValue) return option->take_all();
  return flag.takes_many ? option->expected(1, -1)->allow_extra_args() : option;
}

}  // namespace

std::vector<std::string> words_for(const std::vector<Argument>& arguments) {
  std::vector<std::string> words;
  for (const auto& [name, value, kind] : arguments) {
    if (kind == Kind::kValue) words.push_back(name);
    words.push_back(kind != Kind::kSwitch ? value : value == "true" ? name : name + "=false");
  }
  return words;
}

// The completions and the manual page are made from this form, which CLI11's own does not keep
// from one version to the next.
std::string help_entry(std::string_view name, std::string_view explanation) {
  if (name.size() + 2 > kHelpColumn)
    return fmt::format("  {}\n  {:{}}{}\n", name, "", kHelpColumn, explanation);
  return fmt::format("  {:{}}{}\n", name, kHelpColumn, explanation);
}

Flags::Flags(std::string command, std::string summary, std::vector<std::string> words)
    : command_(std::move(command)), summary_(std::move(summary)), words_(std::move(words)) {}

Flags::Flag& Flags::add(Flag flag) {
  flag.heading = flag.kind == Kind::kOperand ? "Positionals" : heading_;
  return flags_.emplace_back(std::move(flag));
}

Flags::Flag& Flags::value(std::string names, std::string placeholder, std::string help, Take take) {
  return add({std::move(names), std::move(placeholder), std::move(help), std::move(take)});
}

Flags::Flag& Flags::text(std::string names, std::string placeholder, std::string help,
                         std::string& target) {
  return value(std::move(names), std::move(placeholder), std::move(help),
               [&target](const std::string& text) { target = text; });
}

Flags::Flag& Flags::on_off(std::string names, std::string help, std::function<void(bool on)> take) {
  return add({std::move(names), "", std::move(help),
              [take = std::move(take)](const std::string& text) { take(text == "true"); },
              Kind::kSwitch});
}

Flags::Flag& Flags::on_off(std::string names, std::string help, bool& target) {
  return on_off(std::move(names), std::move(help), [&target](bool on) { target = on; });
}

Flags::Flag& Flags::operand(std::string name, std::string help, Take take) {
  Flag& flag = add({std::move(name), "", std::move(help), std::move(take), Kind::kOperand});
  flag.is_required = true;
  return flag;
}

Flags::Flag& Flags::operand(std::string name, std::string help, std::string& target) {
  return operand(std::move(name), std::move(help),
                 [&target](const std::string& text) { target = text; });
}

void Flags::remove(std::string_view name) {
  std::erase_if(flags_, [&](const Flag& flag) { return flag.name() == name; });
}

Flags::Flag& Flags::find(std::string_view name) {
  for (Flag& flag : flags_) {
    if (flag.name() == name) return flag;
  }
  throw Error("{} has no option {}", command_, name);
}

void Flags::parse() {
  take_words_apart();
  for (const Argument& argument : given_)
    as_usage([&] { find(argument.name).take(argument.value); });
}

void Flags::take_words_apart() {
  CLI::App app;
  std::vector<Found> found(flags_.size());
  for (std::size_t i = 0; i < flags_.size(); ++i)
    found[i].option = declare_to(app, flags_[i], found[i].is_on);
  try {
    app.parse(std::vector<std::string>(words_.rbegin(), words_.rend()));
  } catch (const CLI::Success&) {
    throw HelpWanted(help());
  } catch (const CLI::ParseError& error) {
    const std::string hint = hint_for(app.remaining());
    if (!hint.empty()) throw UsageError("{}", hint);
    throw UsageError("{}; see `flyback {} --help`", error.what(), command_);
  }
  for (std::size_t i = 0; i < flags_.size(); ++i) {
    const Flag& flag = flags_[i];
    if (flag.kind != Kind::kSwitch) {
      for (const std::string& text : found[i].option->results())
        given_.push_back({flag.name(), text, flag.kind});
    } else if (found[i].option->count() > 0) {
      given_.push_back({flag.name(), found[i].is_on ? "true" : "false", flag.kind});
    }
  }
}

std::string Flags::hint_for(const std::vector<std::string>& unknown) const {
  const auto option = std::find_if(unknown.begin(), unknown.end(), [](const std::string& word) {
    return word.starts_with('-') && word.find_first_not_of('-') != std::string::npos;
  });
  if (option == unknown.end()) return "";
  std::vector<std::string> names = {"--help", "--version"};
  for (const Flag& flag : flags_) {
    if (flag.kind != Kind::kOperand) names.push_back(flag.name());
  }
  const std::string typed(split(*option, '=').front());
  const std::string hint = suggestion(typed.starts_with("--") ? typed : "-" + typed, names);
  return hint.empty() ? "" : fmt::format("there is no option {}{}", in_quotes(typed), hint);
}

bool Flags::was_given(std::string_view name) const {
  return std::any_of(given_.begin(), given_.end(),
                     [&](const Argument& argument) { return argument.name == name; });
}

void Flags::warn_if_given(const std::vector<std::string>& names, std::string_view when) const {
  for (const std::string& name : names) {
    if (was_given(name)) warn(fmt::format("{} has no effect {}", name, when));
  }
}

std::string Flags::help() const {
  std::string usage = fmt::format("Usage: flyback {} [OPTIONS]", command_);
  std::vector<std::pair<std::string, std::string>> sections = {
      {"Positionals", ""}, {"Options", help_entry("-h,--help", "Print this help and exit")}};
  for (const Flag& flag : flags_) {
    if (flag.help.empty()) continue;
    std::string shown = flag.names + (flag.takes_many ? "..." : "");
    if (flag.kind == Kind::kOperand)
      usage += flag.is_required ? " " + shown : fmt::format(" [{}]", shown);
    if (!flag.placeholder.empty()) shown += " " + flag.placeholder;
    auto section = std::find_if(sections.begin(), sections.end(),
                                [&](const auto& each) { return each.first == flag.heading; });
    if (section == sections.end()) section = sections.insert(section, {flag.heading, ""});
    section->second += help_entry(shown, flag.help);
  }
  std::string text = fmt::format("{}\n{}\n", summary_, usage);
  for (const auto& [heading, entries] : sections) {
    if (!entries.empty()) text += fmt::format("\n{}:\n{}", heading, entries);
  }
  return text;
}

}  // namespace flyback
