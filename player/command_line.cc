// Finds the command that the first word names.
#include <algorithm>
#include <array>
#include <filesystem>

#include "pipeline/base/text.h"
#include "player/commands/commands.h"
#include "player/window/sdl/devices.h"

namespace flyback {
namespace {

struct Subcommand {
  const char* name;
  const char* summary;
  int (*run)(Flags& flags);
};

// clang-format off
constexpr std::array<Subcommand, 11> kSubcommands = {{
    {"play", "Show videos in a window (the default command); press h there for the keys", play_command},
    {"render", "Write what the monitor shows to a file", render_command},
    {"scope", "Capture waveforms, once the script has run", scope_command},
    {"bus", "Run a script, and print the answer to each I2C transfer", bus_command},
    {"compare", "Compare two images or videos; exits 0 if alike, 1 if not, 2 on trouble", compare_command},
    {"check", "Render a suite's cases, and compare each with its golden image", check_command},
    {"split", "Print a render as independent commands, one for each segment", split_command},
    {"join", "Join the segments that split's commands made, and add the sound", join_command},
    {"bench", "Measure this machine's pixel throughput", bench_command},
    {"list", "List monitors, modes, patterns, probes, keys or simd", list_command},
    {"show", "Print the monitor in effect, as a monitor file", show_command}}};
// clang-format on

std::string program_help() {
  std::string text =
      "A late-1990s multisync CRT monitor, built from models of its chips.\n"
      "Usage: flyback [OPTIONS] SUBCOMMAND\n\n"
      "To change the look, add --set look.scanlines=80; likewise look.mask, look.glow and "
      "look.curvature.\n"
      "Each goes from 0 to 100, and 50 is the monitor as built.\n\nOptions:\n";
  text += help_entry("-h,--help", "Print this help and exit");
  text += help_entry("--version", "Print the version and exit") + "\nSubcommands:\n";
  for (const Subcommand& command : kSubcommands) text += help_entry(command.name, command.summary);
  return text +
         "\n`flyback film.mp4` plays a film, and `flyback` alone asks for one.\n"
         "`flyback COMMAND --help` lists a command's options.\n";
}

// `flyback film.mp4` means `flyback play film.mp4`; `flyback rendr film.mp4` does not.
const Subcommand& take_subcommand(std::vector<std::string>& words) {
  const std::string first = words.front();
  for (const Subcommand& command : kSubcommands) {
    if (first != command.name) continue;
    words.erase(words.begin());
    return command;
  }
  std::error_code ignored;
  const std::string hint = suggestion(first, names_of(kSubcommands));
  if (first.find_first_of("-./:") == std::string::npos && !hint.empty() &&
      !std::filesystem::exists(first, ignored)) {
    throw UsageError("{} is neither a command nor a file{}", in_quotes(first), hint);
  }
  return kSubcommands.front();
}

}  // namespace

int run_command_line(std::vector<std::string> words) try {
  if (words.empty() && SdlDevices::has_display()) words = {"play", "--keep-open"};
  if (words.empty()) throw UsageError("give a video to play, or a command; see `flyback --help`");
  if (words.front() == "--version") throw HelpWanted("flyback " FLYBACK_VERSION "\n");
  if (words.front() == "-h" || words.front() == "--help") {
    if (words.size() == 1) throw HelpWanted(program_help());
    std::swap(words[0], words[1]);
  }
  const Subcommand& command = take_subcommand(words);
  Flags flags(command.name, command.summary, std::move(words));
  return command.run(flags);
} catch (const HelpWanted& help) {
  print(help.text);
  return 0;
}

}  // namespace flyback
