// What the command line says, checked as far as it can be without opening a file.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/media/frame_buffer.h"
#include "io/media/output.h"
#include "kernels/kernel_set.h"
#include "pipeline/base/error.h"
#include "pipeline/base/keys.h"
#include "pipeline/tube/projection.h"

namespace flyback {

// Exit status 2.
class UsageError : public Error {
 public:
  using Error::Error;
};

inline constexpr Size kDefaultFileSize = {1440, 1080};
// Timestamps in whole milliseconds miss the time that a user types by half of one.
inline constexpr double kSameTimeS = 0.6e-3;

// Of every command that runs a monitor.
struct MonitorChoice {
  std::string monitor;
  std::vector<Assignment> overrides;  // --preamp, then each --set.
  std::optional<Mode> mode;           // Empty for auto.
  Fit fit = Fit::kContain;
  std::optional<Size> size;
  Zoom zoom;
  bool no_config = false;
  std::string script;
  std::optional<std::string> script_text;  // If there is one, `script` only names it.
  std::string trace_bus;
  bool cold = false;
  bool bare = false;
  int threads = 1;
  kernels::KernelSet kernels{};
  std::uint64_t seed = 0;
};

// Which part of an input, and which of its tracks.
struct Excerpt {
  double start_s = 0;
  std::optional<double> duration_s;
  std::optional<int> audio_track;
  std::string subtitles;  // A file, or a track's number.
};

struct PlayOptions {
  MonitorChoice monitor;
  Excerpt excerpt;
  std::vector<std::string> inputs;
  bool loop = false;
  bool fullscreen = false;
  bool mute = false;
  std::string stats;
};

// The frames of a render that appear in [from_s, until_s) of its output.
struct Segment {
  std::string text;
  double from_s = 0;
  double until_s = 0;
};

struct RenderOptions {
  MonitorChoice monitor;
  Excerpt excerpt;
  std::string input;
  OutputOptions output;
  std::optional<std::int64_t> frames;
  std::optional<Ratio> fps;
  bool fps_is_refresh = false;
  std::optional<double> shutter_s;
  bool no_audio = false;
  std::optional<Segment> segment;
  // The input and options as given, with absolute paths, and without the output and the segment.
  std::vector<std::string> arguments;
};

struct SplitOptions {
  RenderOptions render;
  int segments = 1;
};

struct JoinOptions {
  std::string output;
  bool overwrite = false;
};

struct CompareOptions {
  std::array<std::string, 2> files;
  int tolerance = 0;
  std::string diff;
  bool json = false;
};

struct CheckOptions {
  std::string suite;
  bool update = false;
  std::string only;
  std::string junit;
  std::string html;
  std::optional<int> threads;  // These two overrule the suite.
  std::optional<kernels::KernelSet> kernels;
};

struct ScopeOptions {
  MonitorChoice monitor;
  double start_s = 0;
  std::string input;
  std::vector<std::string> probes;
  std::string output;
  std::optional<int> line;
  bool field = false;
  std::optional<double> step_ns;
};

struct BusOptions {
  MonitorChoice monitor;
  std::string input = "pattern:white";
  bool verbose = false;
};

struct BenchOptions {
  MonitorChoice monitor;
  std::string input;
  bool json = false;
  std::string against;
};

// Each throws an Error that names `flag` and what it takes.
double parse_time(std::string_view text, std::string_view flag);
Size parse_size(std::string_view text, std::string_view flag);
Ratio parse_rate(std::string_view text, std::string_view flag);
double parse_shutter(std::string_view text, std::string_view flag);
Segment parse_segment(std::string_view text, std::string_view flag);
Zoom parse_zoom(std::string_view text, std::string_view flag);
std::int64_t parse_count(std::string_view text, std::int64_t lowest, std::int64_t highest,
                         std::string_view flag);
kernels::Target parse_target(std::string_view text, std::string_view flag);

// The nearest fraction with a small denominator.
Ratio ratio_near(double value);

}  // namespace flyback
