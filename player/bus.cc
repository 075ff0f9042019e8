#include "player/commands.h"
#include "player/rig.h"

namespace flyback {

int run_bus(const BusOptions& options) {
  const Settings settings = chosen_settings(options.monitor);
  Input input(options.input, {});
  std::string text;
  const auto note = [&](const I2cResult& result, const std::vector<std::string>& commentary) {
    text += result_text(result) + '\n';
    if (!options.verbose) return;
    for (const std::string& line : commentary) text += fmt::format("  # {}\n", line);
  };
  Rig rig(options.monitor, settings, input.info(), note);
  rig.frames().show(frame_at(input, 0));
  rig.monitor().run_script_to_end();
  print(text);
  rig.write_trace();
  return 0;
}

}  // namespace flyback
