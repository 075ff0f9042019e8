#include "player/bench_figures.h"

#include <chrono>

#include "io/media/yardstick.h"
#include "pipeline/base/platform.h"
#include "pipeline/kernel_workloads.h"
#include "player/rig.h"

namespace flyback {
namespace {

constexpr int kRounds = 5;
constexpr double kRoundS = 0.04;
constexpr int kFramesTimed = 8;
constexpr int kKernelRow = kernels::kStripWidth;

double now_s() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// Seconds for one call, over a round.
template <typename Work>
double time_round(const Work& work, double round_s = kRoundS) {
  const double started_s = now_s();
  int calls = 0;
  do {
    work();
    ++calls;
  } while (now_s() - started_s < round_s);
  return (now_s() - started_s) / calls;
}

template <typename Work>
double best_time(const Work& work, double round_s = kRoundS) {
  double best_s = time_round(work, round_s);
  for (int round = 1; round < kRounds; ++round)
    best_s = std::min(best_s, time_round(work, round_s));
  return best_s;
}

double megapixels(Size size) { return 1e-6 * size.width * size.height; }
std::string name_of(Size size) { return fmt::format("{}x{}", size.width, size.height); }

struct Source {
  InputInfo info;
  std::vector<VideoFrame> frames;
  std::optional<double> decode_s;
};

Source load_source(const BenchOptions& options) {
  Source source;
  if (options.input.empty()) {
    const Size size = options.monitor.mode ? options.monitor.mode->size() : Size{640, 480};
    for (int i = 0; i < kFramesTimed; ++i) source.frames.push_back(noise_frame(size, i));
    source.info.shape = source.frames.front().shape;
    return source;
  }
  Input input(options.input, {});
  source.info = input.info();
  input.begin({});
  const double started_s = now_s();
  int decoded = 0;
  for (std::optional<MediaItem> item; decoded < 100 && (item = input.next()); ++decoded) {
    VideoFrame& frame = std::get<VideoFrame>(*item);
    if (decoded == 0 || (decoded < kFramesTimed && frame.shape == source.frames.front().shape))
      source.frames.push_back(std::move(frame));
  }
  // The first was decoded when the file was opened.
  if (decoded > 1) source.decode_s = (now_s() - started_s) / (decoded - 1);
  return source;
}

// The monitor, showing the source's frames in turn at 30 a second.
class Run {
 public:
  Run(MonitorChoice choice, const Source& source, Size size, int threads)
      : choice_(with_threads(std::move(choice), threads)),
        source_(source),
        rig_(choice_, chosen_settings(choice_), source.info),
        canvas_(size) {
    (*this)();
  }

  void operator()() {
    Monitor& monitor = rig_.monitor();
    const double time_s = static_cast<double>(frames_) / 30;
    const double started_s = now_s();
    rig_.frames().show(copy_of(source_.frames[frames_++ % source_.frames.size()]));
    rig_.frames().picture(monitor.mode());
    convert_s_ += now_s() - started_s;
    monitor.expose(time_s);
    monitor.draw(canvas_.view(), choice_.zoom);
  }

  double time() {
    return best_time([this] { (*this)(); });
  }
  [[nodiscard]] Monitor& monitor() { return rig_.monitor(); }
  // Of converting, and then of each pass, so far.
  [[nodiscard]] std::array<double, 6> stage_totals_s() {
    const PassTimes& passes = monitor().pass_times();
    return {convert_s_,    passes.plan_s, passes.signal_s,
            passes.scan_s, passes.glow_s, passes.light_s};
  }
  [[nodiscard]] double frames() const { return static_cast<double>(frames_); }

 private:
  static MonitorChoice with_threads(MonitorChoice choice, int threads) {
    choice.threads = threads;
    return choice;
  }

  MonitorChoice choice_;
  const Source& source_;
  Rig rig_;
  CanvasBuffer canvas_;
  std::size_t frames_ = 0;
  double convert_s_ = 0;
};

Section measure_stages(Run& run, const Source& source, Size size) {
  constexpr std::array<const char*, 6> kNames = {"convert", "plan", "signal",
                                                 "scan",    "glow", "light"};
  std::array<double, 6> best_s{};
  best_s.fill(1e9);
  for (int round = 0; round < kRounds; ++round) {
    const std::array<double, 6> before_s = run.stage_totals_s();
    const double frames_before = run.frames();
    time_round([&] { run(); });
    for (std::size_t i = 0; i < best_s.size(); ++i)
      best_s[i] = std::min(
          best_s[i], (run.stage_totals_s()[i] - before_s[i]) / (run.frames() - frames_before));
  }
  double total_s = source.decode_s.value_or(0);
  for (const double stage_s : best_s) total_s += stage_s;

  Section section = {"stages", "Stages of a frame, on one thread", {}};
  const auto add = [&](const char* name, double stage_s, Size pixels) {
    section.rows.push_back({name,
                            {{"ms", 1e3 * stage_s},
                             {"mpx_per_s", megapixels(pixels) / std::max(stage_s, 1e-9)},
                             {"share_percent", 100 * stage_s / total_s}}});
  };
  if (source.decode_s) add("decode", *source.decode_s, source.info.shape->size);
  for (std::size_t i = 0; i < kNames.size(); ++i)
    add(kNames[i], best_s[i], i + 1 == kNames.size() ? size : run.monitor().mode().size());
  return section;
}

// The two take turns, so that a busy moment slows both.
Section measure_sizes(const BenchOptions& options, const Source& source, Size chosen) {
  std::vector<Size> sizes = {{960, 720}, kDefaultFileSize, {1920, 1440}, {2880, 2160}};
  if (std::find(sizes.begin(), sizes.end(), chosen) == sizes.end()) sizes.push_back(chosen);
  const VideoFrame stand_in = noise_frame({640, 480}, 0);
  const VideoFrame& example = source.frames.front().image ? source.frames.front() : stand_in;
  Section section = {
      "sizes", "Output sizes, on one thread, beside libswscale's bicubic resize", {}};
  for (const Size size : sizes) {
    Run run(options.monitor, source, size, 1);
    Yardstick yardstick(example, size);
    double monitor_s = 1e9;
    double resize_s = 1e9;
    for (int round = 0; round < kRounds; ++round) {
      monitor_s = std::min(monitor_s, time_round([&] { run(); }));
      resize_s = std::min(resize_s, time_round([&] { yardstick.resize(example); }));
    }
    section.rows.push_back({name_of(size),
                            {{"fps", 1 / monitor_s},
                             {"mpx_per_s", megapixels(size) / monitor_s},
                             {"swscale_ratio", monitor_s / resize_s}}});
  }
  return section;
}

Section measure_targets(const BenchOptions& options, const Source& source, Size size) {
  Section section = {"simd", "SIMD targets, on one thread", {}};
  MonitorChoice choice = options.monitor;
  for (const kernels::Target& target : kernels::Target::supported()) {
    choice.kernels = {target};
    const double frame_s = Run(choice, source, size, 1).time();
    section.rows.push_back(
        {target.name(), {{"fps", 1 / frame_s}, {"mpx_per_s", megapixels(size) / frame_s}}});
  }
  return section;
}

Section measure_threads(const BenchOptions& options, const Source& source, Size size) {
  Section section = {"threads", "Threads", {}};
  double alone_s = 0;
  for (int threads = 1;; threads = std::min(2 * threads, options.monitor.threads)) {
    const double frame_s = Run(options.monitor, source, size, threads).time();
    if (threads == 1) alone_s = frame_s;
    section.rows.push_back(
        {std::to_string(threads), {{"fps", 1 / frame_s}, {"speedup", alone_s / frame_s}}});
    if (threads == options.monitor.threads) return section;
  }
}

// Also works out the preamplifier's own rate: three channels of its levels, slew and peaking.
std::array<Section, 2> measure_kernels(const BenchOptions& options) {
  constexpr int kCallsPerReading = 32;
  Section section = {"kernels",
                     fmt::format("Kernels on {}, beside their scalar references",
                                 options.monitor.kernels.target.name()),
                     {}};
  KernelOutput out;
  double preamp_us_per_pixel = 0;
  for (const KernelWorkload& workload : kernel_workloads(kKernelRow, 1)) {
    const auto rate_on = [&](const kernels::KernelSet& kernels) {
      const auto calls = [&] {
        for (int call = 0; call < kCallsPerReading; ++call) workload.run(kernels, out);
      };
      return 1e-6 * kKernelRow * kCallsPerReading / best_time(calls, 0.002);
    };
    const double rate = rate_on(options.monitor.kernels);
    const double reference = rate_on({kernels::Target::reference()});
    section.rows.push_back(
        {workload.name,
         {{"mpx_per_s", rate}, {"scalar_mpx_per_s", reference}, {"speedup", rate / reference}}});
    if (workload.name == "preamp" || workload.name == "slew" || workload.name == "fir")
      preamp_us_per_pixel += 3 / rate;
  }
  // The TDA4887PS's "160 MHz pixel rate".
  const double rate = 1 / preamp_us_per_pixel;
  return {section,
          {"preamp",
           "The preamplifier, all three channels, beside the real chip",
           {{"TDA4887PS", {{"mpx_per_s", rate}, {"chip_mhz", 160}, {"ratio", rate / 160}}}}}};
}

}  // namespace

BenchReport measure_everything(const BenchOptions& options) {
  const Source source = load_source(options);
  const Size size = options.monitor.size.value_or(kDefaultFileSize);
  Run run(options.monitor, source, size, 1);
  BenchReport report = {platform::processor_name(),
                        options.input.empty() ? "noise" : options.input,
                        run.monitor().mode().name,
                        size,
                        {}};
  report.sections = {measure_stages(run, source, size), measure_sizes(options, source, size),
                     measure_targets(options, source, size),
                     measure_threads(options, source, size)};
  for (const Section& section : measure_kernels(options)) report.sections.push_back(section);
  return report;
}

}  // namespace flyback
