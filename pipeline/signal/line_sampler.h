// One line of a graphics card's signal, as samples:
//
//   codes -> converter -> sync on green -> the card's edges -> [sent] -> cable -> noise
#pragma once

#include "kernels/kernel_set.h"
#include "pipeline/base/plane.h"
#include "pipeline/signal/edges.h"
#include "pipeline/signal/link.h"

namespace flyback {

// Holds its own rows, so each thread needs one.
class LineSampler final : public LineSignal {
 public:
  // `kernels` must outlive it. It must be made again for another mode, edge time or cable.
  LineSampler(const kernels::KernelSet& kernels, const Mode& mode, const SignalSettings& wire,
              double step_ns, int samples, std::uint64_t seed);

  // How many samples on either side can affect one.
  [[nodiscard]] static int reach(const SignalSettings& wire, double step_ns);

  // Takes up a line, from `start_ns` after the leading edge of H-sync. `line` must stay.
  void begin(const LinkLine& line, const Picture& picture, double start_ns);

  [[nodiscard]] const LineWindow& window() const override { return window_; }
  [[nodiscard]] std::optional<CodedLine> as_codes() const override;
  Rgb<const float*> volts() override;
  // At the card's end of the cable, once volts() has been called.
  [[nodiscard]] const float* sent_v(int channel) const { return sent_v_.row(channel); }

 private:
  void fetch_codes(const Picture& picture, int channel);
  void send(int channel);
  void hold_over_steps(const float* pixels_v, float* steps_v) const;
  const float* through_cable(int channel);

  const kernels::KernelSet& kernels_;
  Mode mode_;
  std::uint64_t seed_;
  Taps card_edge_;
  Taps cable_;
  LineWindow window_;
  const LinkLine* line_ = nullptr;
  PlaneOf<std::uint8_t> codes_;
  Plane pixels_v_;
  Plane steps_v_;
  Plane sent_v_;
  Plane arriving_v_;
};

}  // namespace flyback
