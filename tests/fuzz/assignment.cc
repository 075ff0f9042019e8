// --set, one to a line.
#include "pipeline/base/text.h"
#include "tests/fuzz/fuzzing.h"

void flyback::try_input(std::string_view input) {
  Settings settings = load_monitor("multisync-17");
  for (const std::string_view line : split(input, '\n'))
    override_key(settings, parse_assignment(line));
  check_consistent(settings);
  preferred_mode(settings.deflection);
  run_briefly(settings, narrow_mode());
}
