// What the command line says, checked as far as it can be without opening a file.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/media/frame_buffer.h"
#include "io/media/output.h"
#include "kernels/target.h"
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
inline constexpr int kLongestOutputSide = 16384;
inline constexpr std::int64_t kMostOutputPixels = 70'000'000;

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
  std::string trace_bus;
  bool cold = false;
  bool bare = false;
  int threads = 1;
  kernels::Target target = kernels::Target::best();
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
Zoom parse_zoom(std::string_view text, std::string_view flag);
std::int64_t parse_count(std::string_view text, std::int64_t lowest, std::int64_t highest,
                         std::string_view flag);
kernels::Target parse_target(std::string_view text, std::string_view flag);

// The nearest fraction with a small denominator.
Ratio ratio_near(double value);

}  // namespace flyback
