#include "pipeline/signal/rgb_link.h"

namespace flyback {

RgbLink::RgbLink(const Mode& mode, const SignalSettings& wire, std::uint64_t seed)
    : card_(mode), seed_(seed) {
  configure(wire);
}

double RgbLink::edge_delay_ns(double share) const {
  const StepResponse& response = voltage_->response();
  return response.is_sharp() ? 0 : response.reaches_ns(share);
}

void RgbLink::switch_size(const Mode& mode) {
  card_.switch_size(mode);
  connect();
  describe_line();
}

void RgbLink::next_line() {
  card_.next_line();
  if (card_.line().number == 0) faults_ = {};
  if (card_.line().first_of_mode) connect();
  describe_line();
}

void RgbLink::skip(std::int64_t fields) {
  card_.skip(fields);
  describe_line();
}

void RgbLink::reset_clock(Parity first_field) {
  card_.reset_clock(first_field);
  describe_line();
}

void RgbLink::configure(const SignalSettings& wire) {
  line_.wire = wire;
  connect();
  describe_line();
}

void RgbLink::spoil_sync(std::span<const SyncFault> faults) {
  faults_ = faults;
  describe_line();
}

void RgbLink::connect() { voltage_.emplace(card_, line_.wire, scramble(seed_, 2)); }

void RgbLink::describe_line() {
  static_cast<LineTiming&>(line_) = card_.line();
  line_.fault = line_.number < std::ssize(faults_) ? faults_[line_.number] : SyncFault{};
  const SignalSettings& wire = line_.wire;
  line_.hum_v = wire.hum_v == 0 ? 0 : wire.hum_v * std::sin(2 * kPi * wire.hum_hz * line_.time_s);
  line_.jitter_ns = line_.fault.late_ns;
  if (wire.jitter_ns == 0) return;
  const std::uint64_t of_field = scramble(seed_ + 1, static_cast<std::uint64_t>(line_.field));
  line_.jitter_ns +=
      wire.jitter_ns * scramble_signed(of_field, static_cast<std::uint64_t>(line_.number));
}

}  // namespace flyback
