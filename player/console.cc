#include "player/console.h"

#include <fcntl.h>
#include <unistd.h>

#include "io/file_ledger.h"

namespace flyback {

void write_standard_error(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stderr);
}

void warn(std::string_view message) { tell(fmt::format("warning: {}", message)); }

void tell(std::string_view message) { write_standard_error(fmt::format("flyback: {}\n", message)); }

void reserve_standard_streams() {
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // Opened the wrong way round, so that using it still fails. It gets the lowest free number.
    if (fcntl(descriptor, F_GETFD) < 0)
      open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

void print(std::string_view text) { write_standard_output(text); }

}  // namespace flyback
