#pragma once

#include <array>
#include <filesystem>

#include "io/folder.h"
#include "player/window/panel/panel_parts.h"

namespace flyback {

// A folder's videos, pictures and folders, under a field for a path.
class FileBrowser {
 public:
  enum class Wanted { kFile, kFolder };

  FileBrowser(PanelParts& parts, Wanted wanted) : parts_(parts), wanted_(wanted) {}

  // In this folder, or else in the nearest above it that can be read.
  void begin_in(const std::filesystem::path& start);
  // Gives the path that the user has chosen, which may be a folder even if a file is wanted.
  Chosen lay_out();

 private:
  void enter(const std::filesystem::path& folder);
  void add_shortcuts();
  Chosen add_path_field();
  Chosen add_list();

  PanelParts& parts_;
  Wanted wanted_;
  std::filesystem::path folder_;
  FolderListing listing_;
  std::array<char, 4096> typed_{};
  bool has_just_begun_ = false;
  bool has_just_entered_ = false;
};

}  // namespace flyback
