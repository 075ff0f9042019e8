// A graphics card on its cable.
#pragma once

#include <span>

#include "pipeline/signal/input_voltage.h"
#include "pipeline/signal/link.h"

namespace flyback {

class RgbLink final : public Link {
 public:
  RgbLink(const Mode& mode, const SignalSettings& wire, std::uint64_t seed);
  RgbLink(const RgbLink&) = delete;
  RgbLink& operator=(const RgbLink&) = delete;

  // ---- The board's end

  [[nodiscard]] const Mode& mode() const override { return card_.mode(); }
  [[nodiscard]] const Mode& sync_mode() const override { return card_.sync_mode(); }
  [[nodiscard]] const LinkLine& line() const override { return line_; }
  [[nodiscard]] Triple mean_v(Interval pulse) const override { return voltage_->mean_v(pulse); }
  [[nodiscard]] Interval time_above(const Triple& thresholds_v) override {
    return voltage_->time_above(thresholds_v);
  }
  [[nodiscard]] double edge_delay_ns(double share) const override;
  [[nodiscard]] double green_noise_v(int stretch, double length_ns) const override {
    return voltage_->green_noise_v(stretch, length_ns);
  }

  // ---- The card's end. GraphicsCard says what these do.

  [[nodiscard]] const GraphicsCard& card() const { return card_; }
  void show(const Picture& picture) { card_.show(picture); }
  void change_mode(const Mode& mode) { card_.change_mode(mode); }
  void switch_size(const Mode& mode);
  void next_line();
  void skip(std::int64_t fields);
  void reset_clock(Parity first_field);
  // From the present line on.
  void configure(const SignalSettings& wire);
  // For the lines of this field, from the present one on. They must stay until it ends.
  void spoil_sync(std::span<const SyncFault> faults);

 private:
  void connect();
  void describe_line();

  GraphicsCard card_;
  std::uint64_t seed_;
  LinkLine line_;
  std::span<const SyncFault> faults_;
  std::optional<InputVoltage> voltage_;
};

}  // namespace flyback
