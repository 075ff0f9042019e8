// What FloatChain and FixedChain have in common: the order of their stages, a line's parameters,
// and the rows between one stage and the next.
#pragma once

#include "pipeline/base/plane.h"
#include "pipeline/board/line_plan.h"
#include "pipeline/board/video_design.h"

namespace flyback {

struct ChainLine {
  const LinkLine& link;
  Rgb<kernels::PreampParams> preamp;
  Rgb<kernels::Scaling> output_stage;
  Rgb<kernels::GunParams> guns{};
  const std::uint8_t* pins = nullptr;  // Null if all are low.
  // Rows of as many samples, or nulls. Kernels that leave the memory idle fetch them into the
  // cache.
  Rgb<const float*> prefetch{};

  [[nodiscard]] kernels::GunParams gun(int channel) const {
    kernels::GunParams params = guns[channel];
    params.prefetch = prefetch[channel];
    return params;
  }
};

template <typename Chain, typename Input>
void run_preamplifier(Chain& chain, const VideoDesign& design, const ChainLine& line,
                      const Input& input) {
  chain.amplify(line, input);
  chain.slew(line);
  chain.peak(line);
  if (design.crosstalk > 0) chain.cross_talk();
}

// Returns the sum of each gun's currents.
template <typename Chain, typename Input>
Triple run_stages(Chain& chain, const VideoDesign& design, const ChainLine& line,
                  const Input& input, Rgb<float*> beam_ua) {
  run_preamplifier(chain, design, line, input);
  chain.drive_cathodes(line);
  return chain.emit(line, beam_ua);
}

// How many samples a stage reads before the first and after the last.
struct StageReach {
  int before = 0;
  int after = 0;
};
inline StageReach reach_of(const Taps& taps) { return {taps.reach_back(), taps.reach_ahead()}; }

// The signal as it is now, and room for the next stage's result.
template <typename Sample>
class StageRows {
 public:
  struct Step {
    Rgb<const Sample*> in;
    Rgb<Sample*> out;
  };

  StageRows(int samples, int margin)
      : rows_{{{samples, 3, margin}, {samples, 3, margin}}}, samples_(samples) {}

  // Up to as many as it was made for.
  void set_samples(int samples) { samples_ = samples; }

  [[nodiscard]] Rgb<Sample*> now() { return rgb_rows(rows_[now_]); }
  [[nodiscard]] const Sample* now(int channel) const { return rows_[now_].row(channel); }
  // The signal with its margins filled in this far.
  Rgb<const Sample*> extended(StageReach reach) {
    assert(rows_[now_].has_room(now(0), -reach.before, samples_ + reach.after));
    for (Sample* row : now()) extend(row, samples_, reach.before, reach.after);
    return read_only(now());
  }
  // What a stage writes to `out` is then the signal.
  Step next(StageReach reach) {
    const Rgb<const Sample*> in = extended(reach);
    now_ ^= 1U;
    return {in, now()};
  }

 private:
  std::array<PlaneOf<Sample>, 2> rows_;
  int samples_;
  unsigned now_ = 0;
};

}  // namespace flyback
