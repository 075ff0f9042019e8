#pragma once

#include <fmt/format.h>

#include <functional>
#include <stdexcept>
#include <string>
#include <utility>

namespace flyback {

// A failure that the user can act on. The message is one line, and names the cause.
class Error : public std::runtime_error {
 public:
  template <typename... Args>
  explicit Error(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

// Hears, in one line, of something that was dropped or guessed.
using Warn = std::function<void(const std::string& message)>;

}  // namespace flyback
