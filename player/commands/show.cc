#include "io/media/reading/input.h"
#include "io/monitor_file.h"
#include "player/commands/commands.h"
#include "player/options/excerpt.h"
#include "player/rendering/media_presenter.h"

namespace flyback {

// A script and a trace need a running monitor. It is then shown as the script leaves it.
int show_command(Flags& flags) {
  MonitorChoice choice;
  add_monitor_flags(flags, choice);
  flags.parse();
  FileLedger files;
  note_reads(choice, files);
  files.prints();
  Settings settings = chosen_settings(choice);
  const bool runs = !choice.script.empty() || !choice.trace_bus.empty();
  std::vector<std::string> idle = framing_flags();
  if (runs) std::erase(idle, "--mode");
  if (!runs) idle.insert(idle.end(), {"--cold", "--seed"});
  flags.warn_if_given(idle, "on `show`: it is not part of a monitor file");
  if (runs) {
    Input input("pattern:white", {});
    MediaPresenter media(choice, settings, input.info(), files);
    media.show(frame_at(input, 0), 0);
    media.presenter().run_script_to_end();
    media.presenter().capture_next_field();
    if (!choice.script.empty()) settings = media.presenter().settings_to_save();
    media.write_trace();
  }
  print(monitor_text(settings));
  return 0;
}

}  // namespace flyback
