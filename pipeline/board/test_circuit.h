// The chips in their datasheets' test circuits, which `--bare` asks for. There is no firmware, the
// supply is always on, a generator gives the preamplifier its pulses, and no beam loads
// anything.
#pragma once

#include "pipeline/board/circuit.h"

namespace flyback {

class TestCircuit final : public Circuit {
 public:
  TestCircuit(Settings settings, Link& link, std::uint64_t seed);

  void step(double limiter_v, LinePlan& line) override;
  [[nodiscard]] SupplySettings anode_supply() const override {
    return {.eht_kv = settings_.supply.eht_kv};
  }

 private:
  [[nodiscard]] VideoPulses generator_pulses() const;
};

}  // namespace flyback
