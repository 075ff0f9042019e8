#include <csignal>
#include <new>

#include "io/media/frame.h"
#include "pipeline/base/platform.h"
#include "player/commands/commands.h"

int main(int argc, char** argv) {
  flyback::reserve_standard_streams();
  // A closed pipe and a full quota are errors to report, with the clean-up that follows.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  flyback::platform::keep_freed_memory();
  flyback::av::silence_log();
  const auto fail = [](const char* message, int status) {
    flyback::report_failure(message);
    return status;
  };
  try {
    return flyback::run_command_line({argv + 1, argv + argc});
  } catch (const flyback::UsageError& error) {
    return fail(error.what(), 2);
  } catch (const std::bad_alloc&) {
    return fail("out of memory", 1);
  } catch (const std::exception& error) {
    return fail(error.what(), 1);
  }
}
