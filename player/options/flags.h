// One command's options. CLI11 takes the words apart, behind this header since it is slow to
// compile. Our own parsers read the values, so that every message gives the flag and its range.
#pragma once

#include <deque>
#include <functional>
#include <string>
#include <vector>

#include "player/console.h"

namespace flyback {

// An option or an operand as it was given.
struct Argument {
  enum class Kind { kValue, kSwitch, kOperand };

  std::string name;   // The long one with its dashes, or an operand's placeholder.
  std::string value;  // Of a switch: true or false.
  Kind kind = Kind::kValue;
  bool operator==(const Argument&) const = default;
};

// The words that give these arguments again.
std::vector<std::string> words_for(const std::vector<Argument>& arguments);

// Thrown by parse(), in place of running the command.
struct HelpWanted : std::exception {
  explicit HelpWanted(std::string help) : text(std::move(help)) {}
  std::string text;
};

// One line of --help.
std::string help_entry(std::string_view name, std::string_view explanation);

class Flags {
 public:
  using Take = std::function<void(const std::string& value)>;

  struct Flag {
    std::string names;  // "--output", or "-o,--output".
    std::string placeholder;
    std::string help;  // Empty to keep it out of --help.
    Take take;
    Argument::Kind kind = Argument::Kind::kValue;
    std::string heading{};
    bool is_required = false;
    bool takes_many = false;  // For an operand. Any option may be repeated.

    [[nodiscard]] std::string name() const { return names.substr(names.find(',') + 1); }
  };

  Flags(std::string command, std::string summary, std::vector<std::string> words);

  [[nodiscard]] const std::string& command() const { return command_; }

  // Of the options that are declared from here on.
  void set_heading(std::string heading) { heading_ = std::move(heading); }
  Flag& value(std::string names, std::string placeholder, std::string help, Take take);
  Flag& text(std::string names, std::string placeholder, std::string help, std::string& target);
  Flag& on_off(std::string names, std::string help, std::function<void(bool on)> take);
  Flag& on_off(std::string names, std::string help, bool& target);
  // Required, until the caller says otherwise.
  Flag& operand(std::string name, std::string help, Take take);
  Flag& operand(std::string name, std::string help, std::string& target);
  void remove(std::string_view name);

  // Hands each flag its values, in the order of declaration. Throws a UsageError or HelpWanted.
  void parse();
  // In that same order, so that the order of typing makes no difference.
  [[nodiscard]] const std::vector<Argument>& given() const { return given_; }
  [[nodiscard]] bool was_given(std::string_view name) const;
  // Warns of each of these that was given: "NAME has no effect " and `when`.
  void warn_if_given(const std::vector<std::string>& names, std::string_view when) const;

 private:
  Flag& add(Flag flag);
  [[nodiscard]] Flag& find(std::string_view name);
  void take_words_apart();
  [[nodiscard]] std::string help() const;
  [[nodiscard]] std::string hint_for(const std::vector<std::string>& unknown) const;

  std::string command_;
  std::string summary_;
  std::vector<std::string> words_;
  std::string heading_ = "Options";
  std::deque<Flag> flags_;
  std::vector<Argument> given_;
};

}  // namespace flyback
