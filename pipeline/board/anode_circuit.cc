#include "pipeline/board/anode_circuit.h"

namespace flyback {

void AnodeCircuit::reset() {
  at_field_start_ = {};
  limiter_.release();
}

void AnodeCircuit::take_currents(std::span<const double> beam_ua, const FieldPlan& scanned,
                                 std::int64_t disturbances) {
  measured_ua_.assign(beam_ua.begin(), beam_ua.end());
  measured_drive_ = scanned.lines.back().limited_drive;
  measured_disturbances_ = disturbances;
  field_is_measured_ = true;
}

void AnodeCircuit::load(const SupplySettings& supply, const GunSettings& gun,
                        const FieldPlan& scanned, std::size_t lines_sent) {
  const double since_measured =
      std::pow(scanned.lines.back().limited_drive / measured_drive_, gun.gamma);
  at_field_end_ = at_field_start_;
  loads_.resize(std::max(scanned.lines.size(), lines_sent));
  double sum_ua = 0;
  for (std::size_t i = 0; i < loads_.size(); ++i) {
    const double line_ua = i < measured_ua_.size() ? since_measured * measured_ua_[i] : 0;
    sum_ua += line_ua;
    at_field_end_.step(supply, line_ua, scanned.mode.line_ns());
    const LinePlan& line = scanned.lines[std::min(i, scanned.lines.size() - 1)];
    loads_[i] = at_field_end_.load(supply, line.eht_supply);
    loads_[i].hsmod_ua = line.held_hsmod_ua.value_or(loads_[i].hsmod_ua);
    loads_[i].vsmod_ua = line.held_vsmod_ua.value_or(loads_[i].vsmod_ua);
  }
  mean_beam_ua_ = sum_ua / scanned.mode.field_lines();
  field_is_loaded_ = true;
}

void AnodeCircuit::end_field(const SupplySettings& supply, const GunSettings& gun, double field_s) {
  at_field_start_ = at_field_end_;
  limiter_.step(supply, gun, mean_beam_ua_, field_s);
}

// Only while it bites does the limiter change the current, so it takes a few steps to get there.
void AnodeCircuit::end_field_settled(const SupplySettings& supply, const GunSettings& gun) {
  constexpr int kSteps = 20;
  at_field_start_ = at_field_end_;
  for (int step = 0; step < kSteps; ++step) {
    const double drive = std::min(BeamLimiter::drive_at(lim_v()), 1.0) / measured_drive_;
    limiter_.step(supply, gun, mean_beam_ua_ * std::pow(drive, gun.gamma),
                  BeamLimiter::kTimeConstantS);
  }
}

}  // namespace flyback
