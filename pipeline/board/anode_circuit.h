// The high voltage and the beam limiter, from field to field. Beam currents are costly to measure,
// so those of one field serve for the next until something is changed.
#pragma once

#include <span>

#include "pipeline/board/beam_load.h"
#include "pipeline/board/line_plan.h"

namespace flyback {

class AnodeCircuit {
 public:
  // Whether the beam has any effect on this supply.
  static bool feels_the_beam(const SupplySettings& supply) {
    return supply.eht_source_mohm > 0 || supply.beam_limit_ua > 0;
  }

  [[nodiscard]] double lim_v() const { return limiter_.lim_v(); }
  // Of each line of the field that was last loaded.
  [[nodiscard]] const std::vector<LineLoad>& loads() const { return loads_; }

  // As if no beam had ever flowed.
  void reset();
  void begin_field() { field_is_measured_ = field_is_loaded_ = false; }

  // `disturbances` is the circuit's count when that field began.
  void take_currents(std::span<const double> beam_ua, const FieldPlan& scanned,
                     std::int64_t disturbances);
  [[nodiscard]] bool has_currents(std::int64_t disturbances) const {
    return field_is_measured_ || measured_disturbances_ == disturbances;
  }
  // Works out loads() for this field, and for at least as many lines as the card sent.
  void load(const SupplySettings& supply, const GunSettings& gun, const FieldPlan& scanned,
            std::size_t lines_sent);
  [[nodiscard]] bool is_loaded() const { return field_is_loaded_; }

  // Each carries the field's load over to the next: in its own time, or as if it had lasted for
  // ever.
  void end_field(const SupplySettings& supply, const GunSettings& gun, double field_s);
  void end_field_settled(const SupplySettings& supply, const GunSettings& gun);

 private:
  HighVoltage at_field_start_;
  HighVoltage at_field_end_;
  BeamLimiter limiter_;

  std::vector<double> measured_ua_;  // Of all guns, as the mean over each line.
  double measured_drive_ = 1;        // What the limiter left at that time.
  std::int64_t measured_disturbances_ = -1;
  bool field_is_measured_ = false;

  std::vector<LineLoad> loads_;
  double mean_beam_ua_ = 0;
  bool field_is_loaded_ = false;
};

}  // namespace flyback
