// The one table of a monitor's keys. Files, --set, scripts, `show` and the docs all use it.
#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "pipeline/base/settings.h"

namespace flyback {

// How a slider moves through a number's range: evenly, in whole numbers, or by equal ratios.
enum class Steps { kEven, kWhole, kRatios };

// A key, bound to its member in one Settings or Geometry.
struct Key {
  using Member = std::variant<double*, bool*, std::string*, PreampChip*, SyncKind*, FaceShape*,
                              MaskKind*, MaskScale*, LinkKind*, StandardChoice*, Console*,
                              Separation*, ColourAxes*, TapeSpeed*>;

  std::string_view name;
  std::string_view label;  // In plain words, for a panel.
  Member member;
  std::string_view help;
  std::string_view unit{};
  double lowest = 0;
  double highest = 0;
  Steps steps = Steps::kEven;

  // Throws an Error that gives the key and what it takes.
  void set(std::string_view value) const;
  // As TOML writes it.
  [[nodiscard]] std::string value() const;
  // As set() takes it.
  [[nodiscard]] std::string text() const;
  // Empty for a number or a text.
  [[nodiscard]] std::vector<std::string> choices() const;
  // The range, or the choices.
  [[nodiscard]] std::string accepted() const;
};

std::vector<Key> keys_of(Settings& settings);
std::vector<Key> keys_of(Geometry& geometry);

// In any letter case. Throws an Error that suggests the nearest.
const Key& find_key(const std::vector<Key>& keys, std::string_view name);

struct Assignment {
  std::string key;
  std::string value;
  bool operator==(const Assignment&) const = default;
};

// KEY=VALUE, checked against the key's range.
Assignment parse_assignment(std::string_view text);

// What turns `from` into `to`, but for the geometry that is remembered for each mode.
std::vector<Assignment> differences(Settings from, Settings to);

// Throws if keys that are each in range contradict one another.
void check_consistent(const Settings& settings);

std::string toml_string(std::string_view text);

}  // namespace flyback
