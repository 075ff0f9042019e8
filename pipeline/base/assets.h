// The text files of assets/, built in by cmake/embed.cmake.
#pragma once

#include <span>
#include <string_view>

namespace flyback {

struct Asset {
  std::string_view path;  // Below assets/.
  std::string_view text;
};

std::span<const Asset> assets();

// Empty if there is no such file.
inline std::string_view asset_text(std::string_view path) {
  for (const Asset& asset : assets()) {
    if (asset.path == path) return asset.text;
  }
  return {};
}

}  // namespace flyback
