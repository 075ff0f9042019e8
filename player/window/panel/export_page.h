#pragma once

#include <utility>

#include "player/window/exporter.h"
#include "player/window/panel/file_browser.h"

namespace flyback {

// The export's choices, and how it is going.
class ExportPage {
 public:
  explicit ExportPage(PanelParts& parts);

  void begin() { is_browsing_ = false; }
  void lay_out();
  // Returns whether the list of folders was open.
  bool close_list() { return std::exchange(is_browsing_, false); }
  // What Enter does.
  void confirm();

 private:
  void add_format(const ExportSubject& subject);
  void add_range(const ExportSubject& subject);
  void add_destination(const ExportSubject& subject);
  void add_progress(const ExportSubject& subject);
  void change(const Chosen& value, const std::function<void(const std::string&)>& set);

  PanelParts& parts_;
  Exporter& exporter_;
  ExportChoices& choices_;
  FileBrowser folders_;
  bool is_browsing_ = false;
};

}  // namespace flyback
