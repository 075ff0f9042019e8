#include "pipeline/firmware/deflection_driver.h"

#include <algorithm>

#include "pipeline/chips/tda4856_sync.h"

namespace flyback {
namespace {

using namespace tda4856;

struct Adjustment {
  Field field;
  double Controls::*control;
  int factory_code;  // Positions are replaced for each mode.
};

// clang-format off
constexpr std::array<Adjustment, 14> kAdjustments = {{
    {kHsize, &Controls::hsize, 128},          {kHpos, &Controls::hpos, 127},
    {kVsize, &Controls::vsize, 64},           {kVpos, &Controls::vpos, 64},
    {kHpin, &Controls::pincushion, 32},       {kHpinbal, &Controls::pin_balance, 32},
    {kHtrap, &Controls::trapezoid, 32},       {kHparal, &Controls::parallelogram, 32},
    {kHcort, &Controls::top_corner, 24},      {kHcorb, &Controls::bottom_corner, 24},
    {kVlin, &Controls::linearity, 6},         {kVlinbal, &Controls::linearity_balance, 8},
    {kHfocus, &Controls::hfocus, 16},         {kVfocus, &Controls::vfocus, 8}}};
// clang-format on

int nearest_code(const Field& field, double value) {
  int best = 0;
  for (int code = 1; code <= field.top(); ++code) {
    if (std::abs(field.value_at(code) - value) < std::abs(field.value_at(best) - value))
      best = code;
  }
  return best;
}

// The inverse of code_for().
double control_for(const ModePreset& preset, const Field& field, double value) {
  const double code = nearest_code(field, value);
  const double factory = preset.registers.code(field);
  if (code == factory) return 50;
  const double control = code < factory
                             ? 50 * code / factory
                             : along(code, {factory, 50}, {static_cast<double>(field.top()), 100});
  return std::round(100 * control) / 100;
}

Signature signature_of(const Mode& mode, SyncKind sync) {
  const bool separate = sync == SyncKind::kSeparate;
  const int lines = static_cast<int>(mode.field_lines());
  // The chip measures the line in line 64, and its counters stop at twelve bits.
  const int clocks =
      lines > 64 ? static_cast<int>(mode.line_ns() * SyncReading::kClockMhz * 1e-3) : 0;
  return {std::min(clocks, 0xfff), std::min(lines, 0xfff), !(separate && mode.h.positive),
          !(separate && mode.v.positive)};
}

}  // namespace

double trigger_delay_ns(const Mode& mode, SyncKind sync) {
  return sync == SyncKind::kComposite || sync == SyncKind::kGreen ? integration_ns(mode.line_khz())
                                                                  : 0;
}

ModePreset factory_preset(const Mode& mode, SyncKind sync, const DeflectionSettings& monitor) {
  ModePreset preset;
  preset.name = mode.name;
  preset.signature = signature_of(mode, sync);
  preset.back_porch_ns = mode.h.back * mode.pixel_ns();
  preset.active_share = static_cast<double>(mode.h.active) / mode.line_pixels();

  const double delay_lines = trigger_delay_ns(mode, sync) / mode.line_ns();
  double blanking_lines = 1e3 * kVblk.at_zero / mode.line_ns();
  if (monitor.any_mode)
    blanking_lines = std::min<double>(blanking_lines, mode.v.first_active() - delay_lines);
  preset.ramp_per_line = -2 / std::max(mode.field_lines() - blanking_lines, 1.0);
  // The two fields of an interlaced frame lie a quarter of a line either side of their mean.
  preset.ramp_at_vsync =
      1 + preset.ramp_per_line * ((mode.interlaced() ? 0.25 : 0) - delay_lines - blanking_lines);
  preset.ramp_top = preset.ramp_at_vsync + preset.ramp_per_line * mode.v.first_active();
  preset.ramp_bottom = preset.ramp_top + preset.ramp_per_line * mode.visible_lines();

  Registers& registers = preset.registers;
  for (const Adjustment& adjustment : kAdjustments)
    registers.set(adjustment.field, adjustment.factory_code);
  registers.set(kVgain, 48);
  registers.set(kVoffs, 8);
  registers.set(kAcd, 1);
  registers.set(kHfocad, 1);
  registers.set(kVovscn, preset.ramp_top - preset.ramp_bottom < 1.64 ? 1 : 0);  // VGA's 350 lines.
  // A clamp pulse after the sync needs 830 ns of back porch.
  registers.set(kClamp, preset.back_porch_ns < 830 && sync != SyncKind::kGreen &&
                                mode.h.sync * mode.pixel_ns() > 400
                            ? 1
                            : 0);
  // The flyback goes in the middle of the blanking, and the ramp's zero in the middle of the
  // picture.
  registers.set(kHpos,
                nearest_code(kHpos, 50.0 * (mode.h.front - mode.h.back) / mode.line_pixels()));
  const double size = registers.value(kVsize) * registers.share(kVovscn);
  registers.set(kVpos, nearest_code(kVpos, -size * (preset.ramp_top + preset.ramp_bottom) / 4));
  return preset;
}

Registers deflection_registers(const ModePreset& preset, const Controls& controls,
                               WhenUnlocked when_unlocked) {
  Registers registers = preset.registers;
  for (const Adjustment& each : kAdjustments) {
    registers.set(each.field, code_for(controls.*each.control, preset.registers.code(each.field),
                                       each.field.top()));
  }
  registers.set(kHmoire, round_to_int(controls.hmoire / 100 * kHmoire.top()));
  registers.set(kVmoire, round_to_int(controls.vmoire / 100 * kVmoire.top()));
  registers.set(kBlkdis, when_unlocked == WhenUnlocked::kBlank ? 0 : 1);
  return registers;
}

Geometry autosized(const ModePreset& preset, const Controls& controls, const SyncReading& reading) {
  using enum Tda4821p::Result;
  const Tda4821p::Counts& counts = reading.counts;
  Geometry geometry = static_cast<const Geometry&>(controls);
  if (counts[kHlstVid] <= counts[kHfstVid] || counts[kHfbstrt] == Tda4821p::kNothingSeen)
    return geometry;
  const Registers& factory = preset.registers;
  const Registers now = deflection_registers(preset, controls, WhenUnlocked::kBlank);

  const double period = counts[kHperiod];
  const double flyback_middle =
      counts[kHfbstrt] + wrap(counts[kHfbstop] - counts[kHfbstrt], counts[kHperiod]) / 2.0;
  const double video_middle = (counts[kHfstVid] + counts[kHlstVid]) / 2.0;
  const double left_of_centre = wrap((flyback_middle - video_middle) / period, 1.0) - 0.5;
  // The flyback was measured in line 64, where parallelogram and pin balance add to HPOS.
  const double phase_there =
      Waveforms(now).horizontal_phase(preset.ramp_at_vsync + 64 * preset.ramp_per_line);
  geometry.hpos = control_for(preset, kHpos, 100 * (phase_there + left_of_centre));
  const double widening = preset.active_share * period / (counts[kHlstVid] - counts[kHfstVid]);
  geometry.hsize = control_for(
      preset, kHsize,
      Waveforms::kEwZeroWidthV - widening * (Waveforms::kEwZeroWidthV - factory.value(kHsize)));

  const double top = preset.ramp_at_vsync + preset.ramp_per_line * counts[kVfstVid];
  const double bottom = preset.ramp_at_vsync + preset.ramp_per_line * (counts[kVlstVid] + 1);
  const double size =
      std::min(factory.value(kVsize) * (preset.ramp_top - preset.ramp_bottom) / (top - bottom),
               kVsize.at_top);
  geometry.vsize = control_for(preset, kVsize, size);
  const double rise =
      factory.value(kVsize) * (preset.ramp_top + preset.ramp_bottom) - size * (top + bottom);
  geometry.vpos =
      control_for(preset, kVpos, factory.value(kVpos) + factory.share(kVovscn) * rise / 4);
  return geometry;
}

}  // namespace flyback
