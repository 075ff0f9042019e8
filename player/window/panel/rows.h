// The panel's rows: a label, and a widget beside it. Each gives the value that the user has just
// chosen, as a flag or --set would take it.
#pragma once

#include <optional>

#include "pipeline/base/keys.h"

namespace flyback {

struct PanelRow {
  std::string label;
  std::string help;
  std::string value;
  std::optional<std::string> reset_to{};  // Empty for a row that has no such button.
};

using Chosen = std::optional<std::string>;

Chosen choice_row(const PanelRow& row, const std::vector<std::string>& choices);
Chosen switch_row(const PanelRow& row);
// On Enter.
Chosen text_row(const PanelRow& row);
// Whichever widget suits the key.
Chosen key_row(const Key& key, const Key& untouched);

}  // namespace flyback
