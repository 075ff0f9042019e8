#include "player/commands/commands.h"
#include "player/options/excerpt.h"
#include "player/rendering/media_presenter.h"

namespace flyback {

int bus_command(Flags& flags) {
  MonitorChoice choice;
  std::string input_name = "pattern:white";
  bool is_verbose = false;
  flags.operand("SCRIPT", "A script, or - for standard input", choice.script);
  flags.text("--input", "INPUT", "Default pattern:white", input_name);
  flags.on_off("-v,--verbose", "Say what each byte means", is_verbose);
  add_bare_flag(flags, choice);
  add_monitor_flags(flags, choice);
  flags.remove("--script");
  flags.parse();
  flags.warn_if_given({"--size", "--zoom", "--exposure", "--peak-nits"},
                      "on `bus`, which draws no picture");

  FileLedger files;
  note_reads(choice, files);
  note_input(input_name, files);
  files.prints();
  const Settings settings = chosen_settings(choice);
  Input input(input_name, input_options(choice, settings));
  report_on(input, choice);
  std::string text;
  const auto note = [&](const I2cResult& result, const std::vector<std::string>& commentary) {
    text += result_text(result) + '\n';
    if (!is_verbose) return;
    for (const std::string& line : commentary) text += fmt::format("  # {}\n", line);
  };
  MediaPresenter media(choice, settings, input.info(), files, note);
  media.show(frame_at(input, 0), 0);
  media.presenter().run_script_to_end();
  print(text);
  media.write_trace();
  return 0;
}

}  // namespace flyback
