#include "io/files.h"
#include "io/script_file.h"
#include "tests/fuzz/fuzzing.h"

void flyback::try_input(std::string_view input) {
  MonitorOptions options;
  options.script = parse_script(normalised_text(input), "script", {}, narrow_mode());
  const auto is_large_mode = [](const Command& command) {
    return std::holds_alternative<Mode>(command) && std::get<Mode>(command).h.active > 640;
  };
  if (std::none_of(options.script.begin(), options.script.end(), is_large_mode))
    run_briefly({}, narrow_mode(), std::move(options));
}
