#include "io/files.h"
#include "io/suite_file.h"
#include "tests/fuzz/fuzzing.h"

void flyback::try_input(std::string_view input) {
  for (const SuiteCase& each : parse_suite(normalised_text(input), "suite"))
    insist(!each.name.empty() && !each.input.empty() && !each.golden.empty());
}
