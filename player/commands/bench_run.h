// A monitor that shows the same few frames over and over, and how `flyback bench` times it.
#pragma once

#include "io/media/conversion/yardstick.h"
#include "player/rendering/media_presenter.h"

namespace flyback {

inline constexpr int kRounds = 5;
inline constexpr double kRoundS = 0.04;

inline constexpr std::array kStages = {"convert", "encoder", "tape", "channel", "decoder",
                                       "plan",    "signal",  "scan", "glow",    "light"};
using StageTimes = std::array<double, kStages.size()>;

double now_s();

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

struct Footage {
  Source info;
  std::vector<VideoFrame> frames;
  std::optional<double> decode_s;
};

Footage noise_of(Size size);
// Noise, if the name is empty.
Footage load_footage(const std::string& name, const MonitorChoice& choice,
                     const Settings& settings);

MonitorChoice untraced(MonitorChoice choice, int threads);

// The monitor, showing the source's frames in turn.
class BenchRun {
 public:
  BenchRun(const MonitorChoice& choice, const Settings& settings, const Footage& source, Size size,
           FileLedger& files, double frames_per_s = 30)
      : source_(source),
        media_(choice, settings, source.info, files),
        canvas_(size),
        frames_per_s_(frames_per_s) {
    (*this)();
  }

  void operator()() {
    media_.show(copy_of(source_.frames[frames_ % source_.frames.size()]), frames() / frames_per_s_);
    ++frames_;
    const double started_s = now_s();
    media_.presenter().prepare_frame();
    convert_s_ += now_s() - started_s;
    media_.presenter().draw(canvas_.view());
  }

  double time() {
    return best_time([this] { (*this)(); });
  }
  [[nodiscard]] const MediaPresenter& media() const { return media_; }
  [[nodiscard]] const Monitor& monitor() const { return media_.monitor(); }
  [[nodiscard]] Canvas canvas() { return canvas_.view(); }
  // Of converting, and then of each pass, so far.
  [[nodiscard]] StageTimes stage_totals_s() const {
    const PassTimes& passes = monitor().pass_times();
    const television::SendingTimes sending = monitor().receiver() != nullptr
                                                 ? monitor().receiver()->television().times()
                                                 : television::SendingTimes{};
    const bool has_tape = monitor().settings().tape.speed != TapeSpeed::kOff;
    const double decoder_s =
        passes.television_s - sending.encoder_s - sending.tape_s - sending.channel_s;
    return {convert_s_,        sending.encoder_s, has_tape ? sending.tape_s : 0,
            sending.channel_s, decoder_s,         passes.plan_s,
            passes.signal_s,   passes.scan_s,     passes.glow_s,
            passes.light_s};
  }
  [[nodiscard]] double frames() const { return static_cast<double>(frames_); }

 private:
  const Footage& source_;
  MediaPresenter media_;
  CanvasBuffer canvas_;
  double frames_per_s_;
  std::size_t frames_ = 0;
  double convert_s_ = 0;
};

std::string path_text(WhyFloats why);

}  // namespace flyback
