#include "player/console.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <atomic>

#include "io/file_ledger.h"

namespace flyback {
namespace {

constexpr std::array<std::string_view, 3> kTags = {"note ", "warning ", "failure "};

// Like the stream itself, this belongs to the whole process.
std::atomic<bool>& has_tagged_messages() {
  static std::atomic<bool> is_on = false;
  return is_on;
}

void say(Message::Kind kind, std::string_view text) {
  const std::string_view for_people =
      kind == Message::kWarning ? "flyback: warning: " : "flyback: ";
  write_standard_error(
      fmt::format("{}{}\n", has_tagged_messages() ? kTags[kind] : for_people, text));
}

}  // namespace

void write_standard_error(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stderr);
}

Message Message::from_tagged(std::string_view line) {
  for (const Kind kind : {kNote, kWarning, kFailure}) {
    if (line.starts_with(kTags[kind])) return {kind, std::string(line.substr(kTags[kind].size()))};
  }
  return {kUntagged, std::string(line)};
}

void tag_messages() { has_tagged_messages() = true; }

void warn(std::string_view message) { say(Message::kWarning, message); }
void tell(std::string_view message) { say(Message::kNote, message); }
void report_failure(std::string_view message) { say(Message::kFailure, message); }

void reserve_standard_streams() {
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // Opened the wrong way round, so that using it still fails. It gets the lowest free number.
    if (fcntl(descriptor, F_GETFD) < 0)
      open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

void print(std::string_view text) { write_standard_output(text); }

}  // namespace flyback
