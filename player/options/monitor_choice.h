// The options of every command that runs a monitor.
#pragma once

#include "io/file_ledger.h"
#include "io/media/reading/input.h"
#include "pipeline/base/keys.h"
#include "pipeline/front/presenter.h"
#include "player/options/flags.h"

namespace flyback {

struct MonitorChoice {
  std::string monitor;
  std::vector<Assignment> overrides;  // --set, and the flags that are short for a key.
  FramingOptions framing;
  Interlace interlace = Interlace::kAuto;
  std::optional<Ratio> image_rate;
  television::CvbsOptions signal;
  bool no_config = false;
  std::string script;
  std::optional<std::string> script_text;  // If there is one, `script` only names it.
  std::string trace_bus;
  Start start = Start::kWarm;
  Wiring wiring = Wiring::kMonitor;
  int threads = 1;
  kernels::KernelSet kernels{};
  std::uint64_t seed = 0;
};

inline constexpr const char* kInputHelp =
    "A video, an image, name%04d.png, - for standard input, pattern:NAME or cvbs:FILE";
inline constexpr const char* kInputsHelp =
    "Videos, images, folders, name%04d.png, - for standard input, pattern:NAME, cvbs:FILE, "
    "screen:[X,Y,WxH], window:TITLE or camera:[DEVICE]";

// They come last, under a heading of their own.
void add_monitor_flags(Flags& flags, MonitorChoice& choice);
void add_bare_flag(Flags& flags, MonitorChoice& choice);
// Those that say how to read the source and frame it.
std::vector<std::string> framing_flags();

// Those that give this choice again, but for --trace-bus and --no-config.
std::vector<Argument> arguments_for(const MonitorChoice& choice);

// The chosen monitor, or `settings`, with --preamp and --set applied.
Settings chosen_settings(const MonitorChoice& choice);
Settings with_overrides(Settings settings, const MonitorChoice& choice);

// How to open an input for this monitor.
InputOptions input_options(const MonitorChoice& choice, const Settings& settings);
// Says what was guessed about an input, and which options it gives nothing to do.
void report_on(const Input& input, const MonitorChoice& choice);
// With each folder's videos and pictures in its place.
std::vector<std::string> with_folders_opened(const std::vector<std::string>& inputs);
// What to call a file that is made from it.
std::string name_of_input(const std::string& input);
// The files that an input is read from.
std::vector<std::string> files_of_input(const std::string& name);

// Tells the ledger of the files that these name.
void note_reads(const MonitorChoice& choice, FileLedger& files);
void note_input(const std::string& name, FileLedger& files);

}  // namespace flyback
