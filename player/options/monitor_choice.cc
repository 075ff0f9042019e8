#include "player/options/monitor_choice.h"

#include "io/folder.h"
#include "io/media/images/image_run.h"
#include "io/media/live/live_source.h"
#include "io/monitor_file.h"
#include "pipeline/base/platform.h"
#include "pipeline/base/text.h"
#include "player/options/values.h"

namespace flyback {
namespace {

// A frame has too few strips to keep more of them busy.
constexpr int kMostThreadsByDefault = 16;

int default_threads() { return std::min(platform::usable_processors(), kMostThreadsByDefault); }

// In the order of the enumerators.
std::vector<std::string> interlace_names() { return {"auto", "off", "tff", "bff"}; }

void add_framing_flags(Flags& flags, FramingOptions& framing) {
  for (const FramingOption& option : framing_options()) {
    const std::string name = fmt::format("--{}", option.name);
    const auto take = [&, name](const std::string& value) { option.set(framing, value, name); };
    if (option.placeholder.empty()) {
      flags.on_off(name, std::string(option.help),
                   [take](bool on) { take(on ? "true" : "false"); });
    } else {
      flags.value(name, std::string(option.placeholder), std::string(option.help), take);
    }
  }
}

}  // namespace

void add_monitor_flags(Flags& flags, MonitorChoice& choice) {
  using Value = const std::string&;
  choice.monitor = kDefaultMonitor;
  choice.threads = default_threads();
  flags.set_heading("Monitor");
  flags.text("--monitor", "NAME|FILE",
             "A preset (see `list monitors`) or a monitor file; default multisync-17",
             choice.monitor);
  const auto short_for = [&](const char* key) {
    return [&choice, key](Value v) {
      choice.overrides.push_back(parse_assignment(fmt::format("{}={}", key, v)));
    };
  };
  flags.value("--preamp", "CHIP", "Fit tda4886, tda4887 or tda9206", short_for("preamp.chip"));
  flags.value("--link", "KIND", "rgb, svideo, composite, or rf for an aerial",
              short_for("link.kind"));
  flags.value("--standard", "NAME", "ntsc, pal, or auto: PAL for 25 and 50 frames a second",
              short_for("link.standard"));
  flags.value("--console", "NAME",
              "Encode as nes, snes, megadrive, playstation, apple2 or cga did; or none",
              short_for("link.console"));
  flags.value("--tape", "SPEED", "Play it from VHS, recorded at sp, lp or ep; or off",
              short_for("tape.speed"));
  flags.value(
      "--set", "KEY=VALUE",
      "look.scanlines, look.mask, look.glow, look.curvature (0 to 100), or any of `list keys`",
      [&](Value v) { choice.overrides.push_back(parse_assignment(v)); });
  flags.value(
      "--interlace", "HOW", "auto, off, or tff or bff for top or bottom field first", [&](Value v) {
        choice.interlace = static_cast<Interlace>(choose_name(v, interlace_names(), "--interlace"));
      });
  flags.value("--input-fps", "N",
              "The rate of numbered images, default 25; or of a screen, default 60",
              [&](Value v) { choice.image_rate = parse_rate(v, "--input-fps"); });
  flags.value(
      "--cvbs-rate", "HZ", "The samples a second of cvbs:FILE; default four times the subcarrier",
      [&](Value v) { choice.signal.rate_hz = number_within(v, 1e6, 200e6, "--cvbs-rate"); });
  flags.value("--cvbs-format", "NAME", "Its samples: s16, the default, or u8", [&](Value v) {
    choice.signal.format =
        static_cast<television::SampleFormat>(choose_name(v, {"s16", "u8"}, "--cvbs-format"));
  });
  add_framing_flags(flags, choice.framing);
  flags.text("--script", "FILE", "Timed events", choice.script);
  flags.text("--trace-bus", "FILE", "Log the firmware's I2C transfers as a script",
             choice.trace_bus);
  flags.on_off("--cold", "Start at power-on",
               [&](bool on) { choice.start = on ? Start::kCold : Start::kWarm; });
  flags.on_off("--no-config", "Neither read nor save the adjustments that `play` keeps",
               choice.no_config);
  flags.value("--threads", "N", "In all; default one for each processor, up to 16",
              [&](Value v) { choice.threads = parse_threads(v, "--threads"); });
  flags.value("--simd", "NAME", "See `list simd`",
              [&](Value v) { choice.kernels = {parse_target(v, "--simd")}; });
  flags.value("--seed", "N", "For noise and power-on garbage", [&](Value v) {
    choice.seed = static_cast<std::uint64_t>(count_within(v, 0, INT64_MAX, "--seed"));
  });
}

void add_bare_flag(Flags& flags, MonitorChoice& choice) {
  flags.on_off("--bare", "The chips alone, in their datasheets' test circuits",
               [&](bool on) { choice.wiring = on ? Wiring::kTestCircuit : Wiring::kMonitor; });
}

std::vector<std::string> framing_flags() {
  std::vector<std::string> names = names_of(framing_options());
  for (std::string& name : names) name.insert(0, "--");
  names.insert(names.end(), {"--interlace", "--input-fps", "--cvbs-rate", "--cvbs-format"});
  return names;
}

std::vector<Argument> arguments_for(const MonitorChoice& choice) {
  std::vector<Argument> arguments = {{"--monitor", choice.monitor}};
  const auto add_if = [&](bool is_needed, const char* flag, const auto& value) {
    if (is_needed) arguments.push_back({flag, fmt::format("{}", value)});
  };
  for (const auto& [key, value] : choice.overrides)
    arguments.push_back({"--set", fmt::format("{}={}", key, value)});
  add_if(choice.interlace != Interlace::kAuto, "--interlace",
         interlace_names()[static_cast<std::size_t>(choice.interlace)]);
  if (const std::optional<Ratio>& rate = choice.image_rate)
    arguments.push_back({"--input-fps", fmt::format("{}/{}", rate->numerator, rate->denominator)});
  add_if(choice.signal.rate_hz.has_value(), "--cvbs-rate", choice.signal.rate_hz.value_or(0));
  add_if(choice.signal.format != television::SampleFormat::kS16, "--cvbs-format", "u8");
  for (const FramingOption& option : framing_options()) {
    if (const std::optional<std::string> value = option.get(choice.framing)) {
      arguments.push_back(
          {fmt::format("--{}", option.name), *value,
           option.placeholder.empty() ? Argument::Kind::kSwitch : Argument::Kind::kValue});
    }
  }
  add_if(!choice.script.empty(), "--script", choice.script);
  if (choice.start == Start::kCold)
    arguments.push_back({"--cold", "true", Argument::Kind::kSwitch});
  add_if(choice.threads != default_threads(), "--threads", choice.threads);
  const std::string simd = choice.kernels.target.name();
  add_if(simd != kernels::Target::best().name(), "--simd", simd);
  add_if(choice.seed != 0, "--seed", choice.seed);
  return arguments;
}

Settings chosen_settings(const MonitorChoice& choice) {
  return with_overrides(load_monitor(choice.monitor), choice);
}

Settings with_overrides(Settings settings, const MonitorChoice& choice) {
  // The test circuits have a clean, quick source, and chips with their own noise.
  if (choice.wiring == Wiring::kTestCircuit) {
    settings.signal = {};
    settings.preamp.noise = true;
  }
  settings = as_usage([&] { return overridden(settings, choice.overrides); });
  settings.link.kind = link_in_use(settings);
  return settings;
}

void note_reads(const MonitorChoice& choice, FileLedger& files) {
  if (!is_preset(choice.monitor)) files.reads(choice.monitor, role::kMonitor);
  if (!choice.script_text) files.reads(choice.script, role::kScript);
}

InputOptions input_options(const MonitorChoice& choice, const Settings& settings) {
  television::CvbsOptions signal = choice.signal;
  if (settings.link.standard != StandardChoice::kAuto)
    signal.standard = standard_for(settings.link.standard, 0);
  return {.threads = choice.threads,
          .interlace = choice.interlace,
          .image_rate = choice.image_rate,
          .survey = [framing = choice.framing,
                     settings](const Shape& shape) { return Survey(shape, framing, settings); },
          .signal = signal};
}

void report_on(const Input& input, const MonitorChoice& choice) {
  for (const std::string& guess : input.guesses()) tell(guess);
  const auto warn_if = [&](bool is_idle, std::string_view flag) {
    if (is_idle) warn(fmt::format("{} has no effect on {}", flag, shown_path(input.name())));
  };
  const FramingOptions& framing = choice.framing;
  const bool has_any_shape = !input.info().shape;
  warn_if(has_any_shape && framing.crop.kind != CropOption::kOff, "--crop");
  warn_if(has_any_shape && framing.pixels.kind == PixelsOption::kGiven, "--pixels");
  warn_if(has_any_shape && framing.aspect, "--aspect");
  warn_if(input.info().container == nullptr && choice.interlace > Interlace::kOff, "--interlace");
  warn_if(choice.image_rate && !input.info().is_live && !as_numbered_input(input.name()),
          "--input-fps");
  const bool is_signal = input.info().recording.has_value();
  warn_if(!is_signal && choice.signal.rate_hz, "--cvbs-rate");
  warn_if(!is_signal && choice.signal.format != television::SampleFormat::kS16, "--cvbs-format");
  warn_if(is_signal && framing.mode, "--mode");
}

std::vector<std::string> with_folders_opened(const std::vector<std::string>& inputs) {
  std::vector<std::string> opened;
  for (const std::string& input : inputs) {
    const std::vector<std::string> files =
        is_folder(input) ? media_in(input, warn) : std::vector{input};
    opened.insert(opened.end(), files.begin(), files.end());
  }
  return opened;
}

std::string name_of_input(const std::string& input) {
  if (input == "-") return "stdin";
  if (const std::optional<std::string> file = signal_file_of(input)) return name_of_input(*file);
  if (is_pattern(input)) return input.substr(input.find(':') + 1);
  if (is_live_input(input)) return input.substr(0, input.find(':'));
  if (const std::optional<NumberedName> numbered = as_numbered_input(input))
    return numbered->stem();
  return std::filesystem::path(input).stem();
}

std::vector<std::string> files_of_input(const std::string& name) {
  if (is_pattern(name) || is_live_input(name)) return {};
  if (const std::optional<std::string> file = signal_file_of(name)) return {*file};
  const std::optional<NumberedName> numbered = as_numbered_input(name);
  if (!numbered) return {name};
  std::vector<std::string> files;
  for (const std::int64_t number : numbered->numbers_present())
    files.push_back(numbered->path_of(number));
  return files;
}

void note_input(const std::string& name, FileLedger& files) {
  for (const std::string& file : files_of_input(name)) files.reads(file, role::kInput);
}

}  // namespace flyback
