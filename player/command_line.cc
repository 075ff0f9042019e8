#include <CLI/CLI.hpp>
#include <filesystem>

#include "io/files.h"
#include "io/monitor_file.h"
#include "pipeline/base/platform.h"
#include "pipeline/base/text.h"
#include "pipeline/scope.h"
#include "player/commands.h"

namespace flyback {
namespace {

using Text = const std::string&;

// Declares options whose values our own parsers read, so that every message gives flag and range.
class Flags {
 public:
  explicit Flags(CLI::App* command, std::string group = "Options")
      : command_(command), group_(std::move(group)) {}

  CLI::Option* value(Text name, Text placeholder, Text help, std::function<void(Text)> take) const {
    const auto take_each = [take = std::move(take)](const CLI::results_t& values) {
      try {
        for (Text value : values) take(value);
      } catch (const Error& error) {
        throw UsageError("{}", error.what());
      }
      return true;
    };
    return command_->add_option(name, take_each, help)
        ->option_text(placeholder)
        ->take_all()
        ->group(group_);
  }
  CLI::Option* text(Text name, Text placeholder, Text help, std::string& target) const {
    return value(name, placeholder, help, [&target](Text value) { target = value; });
  }
  CLI::Option* flag(Text name, Text help, bool& target) const {
    return command_->add_flag(name, target, help)->group(group_);
  }
  void operand(Text name, Text help, std::string& target) const {
    command_->add_option(name, target, help)->required()->option_text(" ");
  }
  void input(std::string& target) const { operand("INPUT", kInputHelp, target); }

  static constexpr const char* kInputHelp =
      "A video or an image, - for standard input, or pattern:NAME";

 private:
  CLI::App* command_;
  std::string group_;
};

void add_monitor_options(CLI::App* command, MonitorChoice& choice) {
  choice.monitor = kDefaultMonitor;
  choice.threads = std::min(platform::usable_processors(), 16);
  const Flags flags(command, "Monitor");
  flags.text("--monitor", "NAME|FILE",
             "A preset (see `list monitors`) or a monitor file; default multisync-17",
             choice.monitor);
  flags.value("--preamp", "CHIP", "Fit tda4886, tda4887 or tda9206",
              [&](Text v) { choice.overrides.push_back(parse_assignment("preamp.chip=" + v)); });
  flags.value("--set", "KEY=VALUE", "Any key of a monitor file (see `list keys`); repeatable",
              [&](Text v) { choice.overrides.push_back(parse_assignment(v)); });
  flags.value("--mode", "MODE", "auto, WxH@HZ or a modeline", [&](Text v) {
    choice.mode = lower_case(v) == "auto" ? std::nullopt : std::optional(parse_mode(v));
  });
  flags.value("--fit", "HOW", "contain (default), cover or stretch", [&](Text v) {
    choice.fit = static_cast<Fit>(choose_name(v, {"contain", "cover", "stretch"}, "--fit"));
  });
  flags.value("--size", "WxH", "Of the output or the window",
              [&](Text v) { choice.size = parse_size(v, "--size"); });
  flags.value("--zoom", "N[@X,Y]", "Close up, on a point given as shares of the picture",
              [&](Text v) { choice.zoom = parse_zoom(v, "--zoom"); });
  flags.text("--script", "FILE", "Timed events", choice.script);
  flags.text("--trace-bus", "FILE", "Log the firmware's I2C transfers as a script",
             choice.trace_bus);
  flags.flag("--cold", "Start at power-on", choice.cold);
  flags.flag("--no-config", "Neither read nor save the adjustments that `play` keeps",
             choice.no_config);
  flags.value("--threads", "N", "In all; default one for each processor", [&](Text v) {
    choice.threads = static_cast<int>(parse_count(v, 1, kMostThreads, "--threads"));
  });
  flags.value("--simd", "NAME", "See `list simd`",
              [&](Text v) { choice.kernels = {parse_target(v, "--simd")}; });
  flags.value("--seed", "N", "For noise and power-on garbage", [&](Text v) {
    choice.seed = static_cast<std::uint64_t>(parse_count(v, 0, INT64_MAX, "--seed"));
  });
}

void add_excerpt_options(const Flags& flags, Excerpt& excerpt) {
  flags.value("--start", "T", "Seconds or [hh:]mm:ss[.ms]",
              [&](Text v) { excerpt.start_s = parse_time(v, "--start"); });
  flags.value("--duration", "T", "Stop after this long", [&](Text v) {
    excerpt.duration_s = parse_time(v, "--duration");
    if (excerpt.duration_s == 0) throw Error("--duration must be more than 0");
  });
  flags.value("--audio-track", "N", "Counted from 0", [&](Text v) {
    excerpt.audio_track = static_cast<int>(parse_count(v, 0, 999, "--audio-track"));
  });
  flags.text("--sub", "FILE|N", "Subtitles from a file, or the input's own track N",
             excerpt.subtitles);
}

CLI::App* add_play(CLI::App& app, PlayOptions& options) {
  CLI::App* command = app.add_subcommand(
      "play", "Show videos in a window (the default command); press h there for the keys");
  const Flags flags(command);
  command->add_option("INPUT", options.inputs, Flags::kInputHelp)->required()->option_text("...");
  flags.flag("--loop", "Start again after the last one", options.loop);
  flags.flag("--fullscreen", "Fill the screen", options.fullscreen);
  flags.flag("--mute", "Start with the sound off", options.mute);
  add_excerpt_options(flags, options.excerpt);
  flags.text("--stats", "FILE.json", "Write frame and sync counts on exit", options.stats);
  add_monitor_options(command, options.monitor);
  return command;
}

std::string extension_of(Text path) {
  const std::string extension = lower_case(std::filesystem::path(path).extension().string());
  return extension.empty() ? extension : extension.substr(1);
}

void settle_format(RenderOptions& options, Text named) try {
  OutputOptions& output = options.output;
  if (output.path.empty() && lower_case(named) != "null")
    throw Error("render needs -o OUT, or --format null");
  const std::string extension = output.path == "-" ? "y4m" : extension_of(output.path);
  const std::string format = !named.empty()                            ? named
                             : extension.empty() || extension == "m4v" ? "mp4"
                                                                       : extension;
  std::vector<std::string> names = output_format_names();
  if (named.empty()) names.pop_back();
  output.format = static_cast<OutputFormat>(choose_name(
      format, names,
      named.empty() ? fmt::format("the extension of {}", shown_path(output.path)) : "--format"));
  if (output.lossless &&
      (output.format == OutputFormat::kGif || output.format == OutputFormat::kY4m)) {
    throw Error("{} cannot be --lossless; use .mkv", format);
  }
  const bool fixed_codec = output.format == OutputFormat::kPng ||
                           output.format == OutputFormat::kY4m ||
                           output.format == OutputFormat::kGif;
  if (fixed_codec && !output.codec.empty()) throw Error("{} has no choice of --codec", format);
} catch (const Error& error) {
  throw UsageError("{}", error.what());
}

std::vector<std::string> portable_arguments(const CLI::App& command) {
  std::vector<std::string> arguments;
  for (const CLI::Option* option : command.get_options()) {
    const std::string name = option->get_name();
    if (name == "--output" || name == "--overwrite" || name.starts_with("--segment")) continue;
    for (std::string value : option->results()) {
      const bool is_path = (name == "INPUT" && !value.starts_with("pattern:")) ||
                           name == "--script" || (name == "--monitor" && !is_preset(value)) ||
                           (name == "--sub" && value != "embedded" && !to_integer(value));
      if (is_path && !value.empty()) value = std::filesystem::absolute(value);
      if (option->nonpositional()) arguments.push_back(name);
      if (option->get_expected_max() > 0) arguments.push_back(value);
    }
  }
  return arguments;
}

CLI::App* add_render_options(CLI::App* command, RenderOptions& options) {
  const Flags flags(command);
  OutputOptions& output = options.output;
  const auto format = std::make_shared<std::string>();
  flags.input(options.input);
  flags.text("-o,--output", "OUT",
             ".mp4 .mkv .mov .webm .gif .y4m .png, name%04d.png, or - for y4m", output.path);
  flags.text("--format", "NAME", "Instead of the extension; null does the work and writes nothing",
             *format);
  flags.flag("--overwrite", "Replace OUT if it exists", output.overwrite);
  add_excerpt_options(flags, options.excerpt);
  flags.value("--frames", "N", "Stop after this many",
              [&](Text v) { options.frames = parse_count(v, 1, 1'000'000'000, "--frames"); });
  flags.value("--fps", "N|refresh", "Sample time at this rate, instead of at the source's frames",
              [&](Text v) {
                options.fps_is_refresh = lower_case(v) == "refresh";
                options.fps =
                    options.fps_is_refresh ? std::nullopt : std::optional(parse_rate(v, "--fps"));
              });
  flags.value("--shutter", "T", "Exposure, such as 1/250 or 4ms; under a field, it shows the scan",
              [&](Text v) { options.shutter_s = parse_shutter(v, "--shutter"); });
  flags.flag("--lossless", "Exact RGB", output.lossless);
  flags.text("--codec", "NAME", "An FFmpeg encoder, such as libx265", output.codec);
  flags.value("--crf", "N", "Quality; lower is better",
              [&](Text v) { output.crf = number_within(v, 0, 63, "--crf"); });
  flags.text("--pix-fmt", "NAME", "Such as yuv444p, which keeps the mask's colours",
             output.pixel_format);
  flags.flag("--no-audio", "Leave the sound out", options.no_audio);
  flags.value("--segment", "FROM-TO",
              "Only these seconds of the output, for `join`; `split` chooses them",
              [&](Text v) { options.segment = parse_segment(v, "--segment"); });
  add_monitor_options(command, options.monitor);
  command->callback([&options, format, command] {
    settle_format(options, *format);
    options.arguments = portable_arguments(*command);
  });
  return command;
}

CLI::App* add_render(CLI::App& app, RenderOptions& options) {
  return add_render_options(app.add_subcommand("render", "Write what the monitor shows to a file"),
                            options);
}

CLI::App* add_split(CLI::App& app, SplitOptions& options) {
  CLI::App* command =
      app.add_subcommand("split", "Print a render as independent commands, one for each segment");
  Flags(command)
      .value("--segments", "N", "How many",
             [&](Text v) {
               options.segments = static_cast<int>(parse_count(v, 1, 10'000, "--segments"));
             })
      ->required();
  add_render_options(command, options.render)->get_option("--segment")->group("");
  return command;
}

CLI::App* add_join(CLI::App& app, JoinOptions& options) {
  CLI::App* command =
      app.add_subcommand("join", "Join the segments that split's commands made, and add the sound");
  const Flags flags(command);
  flags.operand("OUT", "As it was given to split", options.output);
  flags.flag("--overwrite", "Replace OUT if it exists", options.overwrite);
  return command;
}

CLI::App* add_compare(CLI::App& app, CompareOptions& options) {
  CLI::App* command = app.add_subcommand(
      "compare", "Compare two images or videos; exits 0 if alike, 1 if not, 2 on trouble");
  const Flags flags(command);
  flags.operand("A", "The expected one", options.files[0]);
  flags.operand("B", "The actual one", options.files[1]);
  flags.value("--tolerance", "CODES", "Differences up to this are alike; default 0", [&](Text v) {
    options.tolerance = static_cast<int>(number_within(v, 0, 255, "--tolerance"));
  });
  flags.value(
      "--diff", "OUT.png", "Draw the worst frame: expected, actual and a heat map", [&](Text v) {
        choose_name(extension_of(v), {"png"}, fmt::format("the extension of {}", shown_path(v)));
        options.diff = v;
      });
  flags.flag("--json", "Print the figures as JSON", options.json);
  return command;
}

CLI::App* add_check(CLI::App& app, CheckOptions& options) {
  CLI::App* command =
      app.add_subcommand("check", "Render a suite's cases, and compare each with its golden image");
  const Flags flags(command);
  flags.operand("SUITE", "A TOML file of cases", options.suite);
  flags.flag("--update", "Accept the new pictures as golden", options.update);
  flags.text("--only", "TEXT", "Just the cases with this in their names", options.only);
  flags.text("--junit", "FILE", "Write JUnit XML", options.junit);
  flags.text("--html", "FILE", "Write a report with the pictures in it", options.html);
  flags.value("--threads", "N", "For every case", [&](Text v) {
    options.threads = static_cast<int>(parse_count(v, 1, kMostThreads, "--threads"));
  });
  flags.value("--simd", "NAME", "For every case",
              [&](Text v) { options.kernels = {parse_target(v, "--simd")}; });
  return command;
}

void add_bare_flag(const Flags& flags, MonitorChoice& choice) {
  flags.flag("--bare", "The chips alone, in their datasheets' test circuits", choice.bare);
}

CLI::App* add_scope(CLI::App& app, ScopeOptions& options) {
  CLI::App* command = app.add_subcommand("scope", "Capture waveforms, once the script has run");
  const Flags flags(command);
  flags.input(options.input);
  flags
      .value("--probe", "A,B", "See `list probes`",
             [&](Text v) {
               for (const std::string_view name : split(v, ','))
                 options.probes.emplace_back(find_probe(name).name);
             })
      ->required();
  flags
      .value("-o,--output", "OUT", ".csv, .png, or - for CSV",
             [&](Text v) {
               if (v != "-")
                 choose_name(extension_of(v), {"csv", "png"},
                             fmt::format("the extension of {}", shown_path(v)));
               options.output = v;
             })
      ->required();
  CLI::Option* line = flags.value(
      "--line", "N", "A visible line, from 0; default the middle one",
      [&](Text v) { options.line = static_cast<int>(parse_count(v, 0, 99'999, "--line")); });
  CLI::Option* step = flags.value("--step-ns", "X", "Default one pixel", [&](Text v) {
    options.step_ns = number_within(v, 0.02, 1e5, "--step-ns");
  });
  flags.flag("--field", "A whole field, one row a line", options.field)
      ->excludes(line)
      ->excludes(step);
  flags.value("--start", "T", "Take the input's frame at this time",
              [&](Text v) { options.start_s = parse_time(v, "--start"); });
  command->add_flag("--overwrite")->description("Accepted; a capture always replaces OUT");
  add_bare_flag(flags, options.monitor);
  add_monitor_options(command, options.monitor);
  return command;
}

CLI::App* add_bus(CLI::App& app, BusOptions& options) {
  CLI::App* command =
      app.add_subcommand("bus", "Run a script, and print the answer to each I2C transfer");
  const Flags flags(command);
  add_monitor_options(command, options.monitor);
  command->remove_option(command->get_option("--script"));
  command->add_option("SCRIPT", options.monitor.script, "A script, or - for standard input")
      ->required()
      ->option_text(" ");
  flags.text("--input", "INPUT", "Default pattern:white", options.input);
  flags.flag("-v,--verbose", "Say what each byte means", options.verbose);
  add_bare_flag(flags, options.monitor);
  return command;
}

CLI::App* add_bench(CLI::App& app, BenchOptions& options) {
  CLI::App* command = app.add_subcommand("bench", "Measure this machine's pixel throughput");
  const Flags flags(command);
  command->add_option("INPUT", options.input, "Time this file instead of noise")->option_text(" ");
  flags.flag("--json", "Print the figures as JSON", options.json);
  flags.text("--against", "EARLIER.json", "Show the change from an earlier run", options.against);
  add_monitor_options(command, options.monitor);
  return command;
}

// `flyback film.mp4` means `flyback play film.mp4`; `flyback rendr film.mp4` does not.
void imply_play(const CLI::App& app, std::vector<std::string>& arguments) {
  if (arguments.empty())
    throw UsageError("give a video to play, or a command; see `flyback --help`");
  std::vector<std::string> known = {"-h", "--help", "--version"};
  for (const CLI::App* command : app.get_subcommands(nullptr)) known.push_back(command->get_name());
  const std::string first = arguments.front();
  if (std::find(known.begin(), known.end(), first) != known.end()) return;
  std::error_code ignored;
  const std::string hint = suggestion(first, known);
  if (first.find_first_of("-./:") == std::string::npos && !hint.empty() &&
      !std::filesystem::exists(first, ignored)) {
    throw UsageError("{} is neither a command nor a file{}", in_quotes(first), hint);
  }
  arguments.insert(arguments.begin(), "play");
}

}  // namespace

void warn(std::string_view message) { fmt::print(stderr, "flyback: warning: {}\n", message); }

void print(std::string_view text) { write_file("-", text); }

RenderOptions parse_render_options(std::vector<std::string> arguments) try {
  CLI::App app;
  app.set_help_flag();
  RenderOptions options;
  add_render_options(&app, options);
  std::reverse(arguments.begin(), arguments.end());
  app.parse(arguments);
  return options;
} catch (const CLI::ParseError& error) {
  throw UsageError("{}; see `flyback render --help`", error.what());
}

int run_command_line(std::vector<std::string> arguments) {
  CLI::App app("A late-1990s multisync CRT monitor, built from models of its chips.", "flyback");
  app.set_version_flag("--version", "flyback " FLYBACK_VERSION);
  app.require_subcommand(1, 1);
  app.footer(
      "`flyback film.mp4` plays a film. `flyback COMMAND --help` lists a command's options.");
  app.get_formatter()->column_width(28);

  PlayOptions play;
  RenderOptions render;
  ScopeOptions scope;
  BusOptions bus;
  CompareOptions compare;
  CheckOptions check;
  SplitOptions split;
  JoinOptions join;
  BenchOptions bench;
  std::string topic;
  MonitorChoice shown;
  const std::vector<std::pair<CLI::App*, std::function<int()>>> commands = {
      {add_play(app, play), [&] { return run_play(play); }},
      {add_render(app, render), [&] { return run_render(render); }},
      {add_scope(app, scope), [&] { return run_scope(scope); }},
      {add_bus(app, bus), [&] { return run_bus(bus); }},
      {add_compare(app, compare), [&] { return run_compare(compare); }},
      {add_check(app, check), [&] { return run_check(check); }},
      {add_split(app, split), [&] { return run_split(split); }},
      {add_join(app, join), [&] { return run_join(join); }},
      {add_bench(app, bench), [&] { return run_bench(bench); }},
      {app.add_subcommand("list", "List monitors, modes, patterns, probes, keys or simd"),
       [&] { return run_list(topic); }},
      {app.add_subcommand("show", "Print the monitor in effect, as a monitor file"),
       [&] { return run_show(shown); }},
  };
  app.get_subcommand("list")
      ->add_option("WHAT", topic, "monitors, modes, patterns, probes, keys or simd")
      ->required()
      ->option_text(" ");
  add_monitor_options(app.get_subcommand("show"), shown);

  imply_play(app, arguments);
  std::reverse(arguments.begin(), arguments.end());
  try {
    app.parse(arguments);
  } catch (const CLI::Success& done) {
    return app.exit(done);
  } catch (const CLI::ParseError& error) {
    const std::vector<CLI::App*> given = app.get_subcommands();
    throw UsageError("{}; see `flyback {}--help`", error.what(),
                     given.empty() ? "" : given.front()->get_name() + " ");
  }
  return std::find_if(commands.begin(), commands.end(),
                      [](const auto& command) { return command.first->parsed(); })
      ->second();
}

}  // namespace flyback
