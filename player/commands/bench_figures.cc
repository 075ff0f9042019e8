#include "player/commands/bench_figures.h"

#include "bench/kernel_workloads.h"
#include "bench/preamp_workload.h"
#include "io/media/conversion/yardstick.h"
#include "pipeline/base/platform.h"
#include "pipeline/subsample/subsampler.h"
#include "player/commands/bench_run.h"

namespace flyback {
namespace {

constexpr int kKernelRow = kernels::kStripWidth;

double megapixels(Size size) { return 1e-6 * size.width * size.height; }
std::string name_of(Size size) { return fmt::format("{}x{}", size.width, size.height); }

// What the sections have in common.
struct Subject {
  [[nodiscard]] BenchRun run(Size output, int threads) const {
    return {untraced(choice, threads), settings, source, output, files};
  }

  MonitorChoice choice;
  const Settings& settings;
  const Footage& source;
  Size size;
  FileLedger& files;
};

Section measure_stages(BenchRun& run, const Footage& source, Size size) {
  StageTimes best_s{};
  best_s.fill(1e9);
  for (int round = 0; round < kRounds; ++round) {
    const StageTimes before_s = run.stage_totals_s();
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
  if (source.decode_s)
    add("decode", *source.decode_s,
        source.info.shape ? source.info.shape->size : run.monitor().mode().size());
  // A stage that this link does not have takes no time at all.
  for (std::size_t i = 0; i < kStages.size(); ++i) {
    if (best_s[i] > 0)
      add(kStages[i], best_s[i], i + 1 == kStages.size() ? size : run.monitor().mode().size());
  }
  return section;
}

// The two take turns, so that a busy moment slows both.
Section measure_sizes(const Subject& subject) {
  const Footage& source = subject.source;
  const Size chosen = subject.size;
  std::vector<Size> sizes = {{960, 720}, kDefaultOutputSize, {1920, 1440}, {2880, 2160}};
  if (std::find(sizes.begin(), sizes.end(), chosen) == sizes.end()) sizes.push_back(chosen);
  const VideoFrame stand_in = noise_frame({640, 480}, 0);
  const VideoFrame& example = source.frames.front().image ? source.frames.front() : stand_in;
  Section section = {
      "sizes", "Output sizes, on one thread, beside libswscale's bicubic resize", {}};
  for (const Size size : sizes) {
    BenchRun run = subject.run(size, 1);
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

Section measure_subsampling(Canvas drawn, kernels::Target target) {
  const Size size = {round_up(drawn.size.width, 2), round_up(drawn.size.height, 2)};
  PlaneOf<std::uint8_t> planes(size.width, 3 * size.height);
  const YcbcrPlanes out = {{planes.row(0), planes.row(size.height), planes.row(2 * size.height)},
                           {planes.stride(), planes.stride(), planes.stride()}};
  const std::unique_ptr<Subsampler> ours = new_srgb_subsampler({size}, target);
  const VideoFrame frame = frame_of(drawn);
  Yardstick yardstick(frame);
  double ours_s = HUGE_VAL;
  double theirs_s = HUGE_VAL;
  for (int round = 0; round < kRounds; ++round) {
    ours_s = std::min(ours_s, time_round([&] { ours->run(drawn, out); }));
    theirs_s = std::min(theirs_s, time_round([&] { yardstick.resize(frame); }));
  }
  return {"subsampling",
          "The picture to 4:2:0, on one thread, beside libswscale",
          {{name_of(drawn.size), {{"ms", 1e3 * ours_s}, {"swscale_ratio", ours_s / theirs_s}}}}};
}

Section measure_targets(Subject subject) {
  Section section = {"simd", "SIMD targets, on one thread", {}};
  for (const kernels::Target& target : kernels::Target::supported()) {
    subject.choice.kernels = {target};
    const double frame_s = subject.run(subject.size, 1).time();
    section.rows.push_back(
        {target.name(), {{"fps", 1 / frame_s}, {"mpx_per_s", megapixels(subject.size) / frame_s}}});
  }
  return section;
}

Section measure_threads(const Subject& subject) {
  Section section = {"threads", "Threads", {}};
  double alone_s = 0;
  for (int threads = 1;; threads = std::min(2 * threads, subject.choice.threads)) {
    const double frame_s = subject.run(subject.size, threads).time();
    if (threads == 1) alone_s = frame_s;
    section.rows.push_back(
        {std::to_string(threads), {{"fps", 1 / frame_s}, {"speedup", alone_s / frame_s}}});
    if (threads == subject.choice.threads) return section;
  }
}

// Real time is a new picture for every field. Decoding and the window's own copy are left out.
Section measure_real_time(const Subject& subject) {
  const int threads = subject.choice.threads;
  Section section = {
      "real_time",
      fmt::format("A new picture in every field, on {} thread{}", threads, threads == 1 ? "" : "s"),
      {}};
  MonitorChoice choice = untraced(subject.choice, threads);
  const DeflectionSettings& range = subject.settings.deflection;
  for (const char* name :
       {"320x240@60", "640x480@60", "1024x768@85", "1280x1024@60", "1600x1200@85"}) {
    const Mode mode = adapted_to(range, parse_mode(name));
    if (!accepts(range, mode.line_khz(), mode.field_hz())) continue;
    choice.framing.mode = mode;
    const Footage noise = noise_of(mode.size());
    const double fps =
        1 / BenchRun(choice, subject.settings, noise, subject.size, subject.files, mode.field_hz())
                .time();
    section.rows.push_back({name,
                            {{"fps", fps},
                             {"field_hz", mode.field_hz()},
                             {"times_real_time", fps / mode.field_hz()}}});
  }
  return section;
}

// Millions of samples a second, for work on this many.
template <typename Work>
double sample_rate(int samples, const Work& work) {
  constexpr int kCallsPerReading = 32;
  constexpr double kKernelRoundS = 0.002;
  const auto calls = [&] {
    for (int call = 0; call < kCallsPerReading; ++call) work();
  };
  return 1e-6 * samples * kCallsPerReading / best_time(calls, kKernelRoundS);
}

Section measure_kernels(const kernels::KernelSet& chosen) {
  Section section = {
      "kernels",
      fmt::format("Kernels on {}, beside their scalar references", chosen.target.name()),
      {}};
  const kernels::KernelSet scalar = {kernels::Target::reference()};
  KernelOutput out;
  for (const KernelWorkload& workload : kernel_workloads(kKernelRow, 1)) {
    const double rate = sample_rate(kKernelRow, [&] { workload.run(chosen, out); });
    const double reference = sample_rate(kKernelRow, [&] { workload.run(scalar, out); });
    section.rows.push_back(
        {workload.name,
         {{"mpx_per_s", rate}, {"scalar_mpx_per_s", reference}, {"speedup", rate / reference}}});
  }
  return section;
}

Section measure_preamplifiers(const kernels::KernelSet& kernels) {
  Section section = {
      "preamp", "Each preamplifier, three channels at its rated clock, beside the real chip", {}};
  for (const PreampChip chip : {PreampChip::kTda4886, PreampChip::kTda4887, PreampChip::kTda9206}) {
    PreampWorkload workload(chip, kernels);
    const double rate = sample_rate(PreampWorkload::kPixels, [&] { workload.run(); });
    section.rows.push_back({workload.part_number(),
                            {{"mpx_per_s", rate},
                             {"chip_mhz", workload.rated_mhz()},
                             {"ratio", rate / workload.rated_mhz()}}});
  }
  return section;
}

}  // namespace

BenchReport measure_everything(const BenchOptions& options, FileLedger& files) {
  const Settings settings = chosen_settings(options.monitor);
  const Footage source = load_footage(options.input, options.monitor, settings);
  const Size size = Framing(source.info, options.monitor.framing, settings).output_size();
  const Subject subject = {options.monitor, settings, source, size, files};
  MonitorChoice alone = options.monitor;
  alone.threads = 1;
  BenchRun run(alone, settings, source, size, files);
  BenchReport report = {platform::processor_name(),
                        options.input.empty() ? "noise" : options.input,
                        run.monitor().mode().name,
                        size,
                        run.monitor().why_signal_in_floats(),
                        run.monitor().why_light_in_floats(),
                        {}};
  report.sections = {measure_stages(run, source, size),
                     measure_sizes(subject),
                     measure_subsampling(run.canvas(), options.monitor.kernels.target),
                     measure_targets(subject),
                     measure_threads(subject),
                     measure_real_time(subject),
                     measure_kernels(options.monitor.kernels),
                     measure_preamplifiers(options.monitor.kernels)};
  std::erase_if(report.sections, [](const Section& section) { return section.rows.empty(); });
  run.media().write_trace();
  return report;
}

}  // namespace flyback
