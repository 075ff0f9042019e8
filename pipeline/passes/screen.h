// The front of the tube: the light that the phosphor holds, where each line of it lies, and the
// drawing of that at some size.
#pragma once

#include <array>
#include <memory>

#include "pipeline/board/circuit.h"
#include "pipeline/passes/signal_pass.h"
#include "pipeline/tube/light_pass.h"

namespace flyback {

class Screen {
 public:
  // `kernels` must outlive it.
  explicit Screen(const kernels::KernelSet& kernels) : kernels_(kernels) {}

  // The next exposure is then as a first one.
  void forget_afterglow() { exposed_at_s_.reset(); }
  // A raster of another size starts dark, and the picture must not then fade in.
  void expect_switch_of_size() { is_switching_size_ = true; }
  [[nodiscard]] bool has_been_exposed() const { return exposed_at_s_.has_value(); }
  // For the exposures from now on.
  void set_view(const View& view) { view_ = view; }
  // Where the signal pass is to put the light of a field that is scanned at this time.
  SignalPass::LightTarget open_for(const Settings& settings, const Mode& mode, double time_s,
                                   int workers);

  // These, in this order, draw the last exposure.
  void place_lines(const Circuit& circuit, const ScannedField& field,
                   std::span<const LineLoad> loads);
  // A shutter shorter than a field catches the scan on its way down.
  void catch_with_shutter(const Settings& settings, const FieldPlan& scanned, double shutter_s);
  void look_from(const Settings& settings, Size size);
  // These two may run at once.
  void plan_painting() { light()->plan_painting(raster_); }
  void gather_glow() { light()->gather_glow(raster_, coarse_); }
  // Until the pool has finished, the screen and the canvas are in use.
  void start_drawing(WorkerPool& pool, const Canvas& canvas) { light()->start(pool, canvas); }

  // The point of the picture at a pixel of the last drawing, as shares of it from its top left.
  [[nodiscard]] Point picture_point(Point pixel) const {
    return light() ? light()->tube().picture_point(pixel) : Point{0.5, 0.5};
  }
  [[nodiscard]] WhyFloats why_floats() const {
    return light() ? light()->why_floats() : WhyFloats();
  }

 private:
  [[nodiscard]] std::unique_ptr<LightPass>& light() { return lights_[distance_index()]; }
  [[nodiscard]] const LightPass* light() const { return lights_[distance_index()].get(); }
  [[nodiscard]] std::size_t distance_index() const {
    return static_cast<std::size_t>(view_.distance());
  }

  const kernels::KernelSet& kernels_;
  Raster raster_;
  CoarseLight coarse_;
  std::optional<double> exposed_at_s_;
  View view_;
  bool is_switching_size_ = false;
  // One for each Distance, since a loupe takes turns with the whole picture.
  std::array<std::unique_ptr<LightPass>, 2> lights_;
};

}  // namespace flyback
