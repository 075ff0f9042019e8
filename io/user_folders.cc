#include "io/user_folders.h"

#include <cstdlib>

#include "pipeline/base/text.h"

namespace flyback {
namespace {

std::filesystem::path folder_named_by(const char* variable) {
  const char* value = std::getenv(variable);
  return value == nullptr ? "" : value;
}

}  // namespace

std::filesystem::path user_folder(const char* variable, const char* in_the_home_folder) {
  if (const std::filesystem::path named = folder_named_by(variable); !named.empty())
    return named / "flyback";
  const std::filesystem::path home = folder_named_by("HOME");
  return home.empty() ? home : home / in_the_home_folder / "flyback";
}

std::string typed_path(std::string_view typed) {
  std::string path(trim(typed));
  const std::string home = folder_named_by("HOME");
  if (!home.empty() && (path == "~" || path.starts_with("~/"))) path.replace(0, 1, home);
  return path;
}

}  // namespace flyback
