#include "player/console.h"

#include "io/file_ledger.h"

namespace flyback {

void warn(std::string_view message) { fmt::print(stderr, "flyback: warning: {}\n", message); }

void tell(std::string_view message) { fmt::print(stderr, "flyback: {}\n", message); }

void print(std::string_view text) { write_standard_output(text); }

}  // namespace flyback
