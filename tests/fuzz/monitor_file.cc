// A monitor file, which must also read the same after `show`.
#include "io/files.h"
#include "tests/fuzz/fuzzing.h"

void flyback::try_input(std::string_view input) {
  const Settings settings = parse_monitor(normalised_text(input), "file");
  try {
    insist(parse_monitor(monitor_text(settings), "shown") == settings);
  } catch (const Error&) {
    insist(false);
  }
  run_briefly(settings, narrow_mode());
}
