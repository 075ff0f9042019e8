#include "player/options/shell_command.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "pipeline/base/error.h"
#include "pipeline/base/platform.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

std::string shell_word(std::string_view text) {
  constexpr std::string_view kHarmless =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@%_+=:,./-";
  if (!text.empty() && text.find_first_not_of(kHarmless) == std::string_view::npos)
    return std::string(text);
  if (text.ends_with('\n'))
    throw Error("{} ends in a line break, which a command cannot hold", in_quotes(text));
  // A command must stay on one line, so printf makes any line breaks.
  const bool has_break = text.find_first_of("\n\r") != std::string_view::npos;
  std::string inside;
  for (const char letter : text) {
    inside += letter == '\''                ? R"('\'')"
              : letter == '\n'              ? R"(\n)"
              : letter == '\r'              ? R"(\r)"
              : letter == '\\' && has_break ? R"(\\)"
                                            : std::string(1, letter);
  }
  return has_break ? fmt::format(R"sh("$(printf %b '{}')")sh", inside)
                   : fmt::format("'{}'", inside);
}

// The bare name lets other machines use their own copy, but only if it means this program here.
std::string program_name() {
  std::error_code error;
  const std::filesystem::path self = platform::path_of_this_program();
  const char* folders = std::getenv("PATH");
  for (const std::string_view folder : split(folders == nullptr ? "" : folders, ':')) {
    const std::filesystem::path found = std::filesystem::path(folder) / "flyback";
    if (!std::filesystem::exists(found, error)) continue;
    if (folder.starts_with('/') && std::filesystem::equivalent(found, self, error))
      return "flyback";
    break;
  }
  return self.empty() ? "flyback" : self;
}

}  // namespace

std::string shell_command(std::vector<std::string> words) {
  words.insert(words.begin(), program_name());
  std::transform(words.begin(), words.end(), words.begin(), shell_word);
  return join(words, " ");
}

}  // namespace flyback
