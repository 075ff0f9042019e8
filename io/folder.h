// The videos and pictures in a folder.
#pragma once

#include <string>
#include <vector>

#include "pipeline/base/error.h"

namespace flyback {

bool is_folder(const std::string& path);

// Paths in natural order, where 2 comes before 10, without the hidden ones.
struct FolderListing {
  std::vector<std::string> folders;
  std::vector<std::string> media;  // By their extensions.
  std::vector<std::string> others;
};
// Throws an Error if it cannot be read.
FolderListing list_folder(const std::string& folder);

// Its media. Throws an Error if there are none, and warns of whatever else is there.
std::vector<std::string> media_in(const std::string& folder, const Warn& warn);

}  // namespace flyback
