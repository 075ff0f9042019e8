// The panel's rows: a label, and a widget beside it. Each gives the value that the user has just
// chosen, as a flag or --set would take it.
#pragma once

#include <map>
#include <optional>

#include "pipeline/base/keys.h"

namespace flyback {

struct PanelRow {
  std::string label;
  std::string help;
  std::string value;
  std::optional<std::string> reset_to{};  // Empty for a row that has no such button.
  std::string shown{};                    // In place of the value.
};

struct ListEntry {
  std::string value;
  std::string shown{};  // Empty to have the value put into words.
};

using Chosen = std::optional<std::string>;

std::vector<ListEntry> entries_for(const std::vector<std::string>& values);

// A button beside a row's text.
struct RowButton {
  const char* label;
  bool was_clicked = false;
};

class Rows {
 public:
  // With an example, the list ends in a field for any other value.
  Chosen choice(const PanelRow& row, const std::vector<ListEntry>& entries,
                const char* example = nullptr);
  Chosen on_off(const PanelRow& row);
  // On Enter, or when the user goes elsewhere. `row.shown` is what an empty one stands for.
  Chosen text(const PanelRow& row, RowButton* button = nullptr);
  // Whichever widget suits the key.
  Chosen key(const Key& key, const Key& untouched);

  // What was being typed when a page was left.
  void forget_drafts() { drafts_.clear(); }

 private:
  template <typename Widget>
  Chosen laid_out(const PanelRow& row, const Widget& widget);
  Chosen number(const PanelRow& row, const Key& key, double own_value);
  Chosen field(const std::string& value, const std::string& hint);

  std::map<unsigned, std::string> drafts_;  // By ImGui's number for the field.
  bool press_is_to_type_ = false;
  // Its help would hide the change that it has just made.
  std::string last_used_;
};

void add_heading(const char* text);
// Wrapped to the panel's width. Nothing for an empty one.
void add_note(const std::string& text, unsigned colour);
// As wide as the panel.
bool add_main_button(const char* label);
// For the last widget, beside the panel.
void show_help(const std::string& text);

}  // namespace flyback
