// --mode: names, sizes and modelines.
#include "tests/fuzz/fuzzing.h"

void flyback::try_input(std::string_view input) {
  const Mode mode = parse_mode(input);
  Settings settings;
  settings.deflection.any_mode = input.size() % 2 == 0;
  run_briefly(settings, adapted_to(settings.deflection, mode));
}
