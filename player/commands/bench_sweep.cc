#include "player/commands/bench_sweep.h"

#include <ctime>

#include "io/monitor_file.h"
#include "player/commands/bench_run.h"

namespace flyback {
namespace {

constexpr std::array kSweptHeights = {720, 900, 1080, 1260, 1440, 1800, 2160};

// Every key is at 50 in the first.
std::vector<std::vector<Assignment>> looks_to_sweep() {
  std::vector<std::vector<Assignment>> looks = {{}};
  for (const char* key : {"look.scanlines", "look.mask", "look.glow", "look.curvature"}) {
    for (const char* value : {"0", "100"}) looks.push_back({{key, value}});
  }
  return looks;
}

// A monitor with its footage, at one size.
class SweptCase {
 public:
  SweptCase(const MonitorChoice& choice, const Footage& footage, Size size, FileLedger& files)
      : run_(choice, chosen_settings(choice), footage, size, files) {}

  // In processor time, which other programs disturb less.
  double frame_s() {
    const std::clock_t started = std::clock();
    run_();
    return static_cast<double>(std::clock() - started) / CLOCKS_PER_SEC;
  }
  [[nodiscard]] std::string paths() const {
    return fmt::format("signal in {}; light in {}",
                       path_text(run_.monitor().why_signal_in_floats()),
                       path_text(run_.monitor().why_light_in_floats()));
  }

 private:
  BenchRun run_;
};

// They take turns, so that a busy moment slows both.
double cost_over(SweptCase& tried, SweptCase& usual) {
  double tried_s = HUGE_VAL;
  double usual_s = HUGE_VAL;
  for (int round = 0; round < kRounds; ++round) {
    tried_s = std::min(tried_s, tried.frame_s());
    usual_s = std::min(usual_s, usual.frame_s());
  }
  return tried_s / usual_s;
}

}  // namespace

void sweep_costs(const BenchOptions& options, Swept swept, FileLedger& files) {
  MonitorChoice usual_choice = untraced(options.monitor, 1);
  usual_choice.monitor = kDefaultMonitor;
  usual_choice.overrides.clear();
  const Footage footage = load_footage(options.input, usual_choice, chosen_settings(usual_choice));
  std::vector<Size> sizes;
  sizes.reserve(kSweptHeights.size());
  for (const int height : kSweptHeights) sizes.push_back({height * 4 / 3, height});
  if (usual_choice.framing.size)
    sizes = {
        Framing(footage.info, usual_choice.framing, chosen_settings(usual_choice)).output_size()};

  std::pair<double, std::string> worst;
  for (const Size size : sizes) {
    usual_choice.framing.size = size;
    SweptCase usual(usual_choice, footage, size, files);
    for (const std::string& monitor :
         swept == Swept::kEveryPreset ? preset_names() : std::vector{options.monitor.monitor}) {
      for (const std::vector<Assignment>& look : looks_to_sweep()) {
        MonitorChoice choice = usual_choice;
        choice.monitor = monitor;
        choice.overrides = options.monitor.overrides;
        choice.overrides.insert(choice.overrides.end(), look.begin(), look.end());
        SweptCase tried(choice, footage, size, files);
        const double cost = cost_over(tried, usual);
        const std::string name =
            fmt::format("{} at {}x{}{}", shown_path(monitor), size.width, size.height,
                        look.empty() ? "" : fmt::format(", {}={}", look[0].key, look[0].value));
        print(fmt::format("{:.2f}  {}: {}\n", cost, name, tried.paths()));
        worst = std::max(worst, {cost, name});
      }
    }
  }
  print(fmt::format("The worst is {}, at {:.2f} times the cost of {} at that size.\n", worst.second,
                    worst.first, kDefaultMonitor));
}

}  // namespace flyback
