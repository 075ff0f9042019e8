#pragma once

#include <array>

#include "player/window/panel/gallery.h"
#include "player/window/panel/panel_parts.h"
#include "player/window/tuning.h"

namespace flyback {

// The monitor, its keys and the framing.
class LookPage {
 public:
  explicit LookPage(PanelParts& parts);

  void lay_out();
  [[nodiscard]] bool has_news() const { return gallery_.has_news(); }

 private:
  void tune(PanelParts::Deed deed);
  void set_option(const char* name, const Chosen& value);
  [[nodiscard]] PanelRow option_row(const char* name, const char* label, const char* usual) const;

  void add_history();
  void add_monitors();
  void add_key(std::size_t index);
  void add_key(std::string_view name);
  void add_section(std::string_view section);
  void add_lines();
  void add_link();
  void add_framing();
  void add_cutout();
  void add_other_sections();
  void add_saving();
  void save();

  PanelParts& parts_;
  Tuning& tuning_;
  Gallery gallery_;

  Settings shown_;
  Settings untouched_;
  std::vector<Key> keys_ = keys_of(shown_);
  std::vector<Key> untouched_keys_ = keys_of(untouched_);
  std::array<char, 1024> file_name_ = {"my-monitor.toml"};
  std::string path_to_replace_;  // One that was found to exist.
};

}  // namespace flyback
