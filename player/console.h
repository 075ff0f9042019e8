// What the program says.
#pragma once

#include <string>
#include <string_view>

#include "pipeline/base/error.h"

namespace flyback {

// Exit status 2.
class UsageError : public Error {
 public:
  using Error::Error;
};

// Does the work, and blames any Error on the command line.
template <typename Work>
decltype(auto) as_usage(const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    throw UsageError("{}", error.what());
  }
}

// If standard input, output or error is closed, the next file to be opened would take its place.
void reserve_standard_streams();

// What goes to standard error.
struct Message {
  enum Kind { kNote, kWarning, kFailure, kUntagged };
  Kind kind = kUntagged;
  std::string text;

  // One line of a program that has called tag_messages().
  static Message from_tagged(std::string_view line);
};

// Says that standard error is read by another flyback. Each message then begins with its kind.
void tag_messages();

// These never fail: a message that nobody can read is no reason to stop.
void write_standard_error(std::string_view text);
// Something that was dropped or is amiss, and something that was decided.
void warn(std::string_view message);
void tell(std::string_view message);
// Why the program is ending.
void report_failure(std::string_view message);
// To standard output. Throws if that cannot be written.
void print(std::string_view text);

}  // namespace flyback
