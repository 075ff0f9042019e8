// From the user's controls to a preamplifier's registers.
#pragma once

#include "pipeline/base/settings.h"
#include "pipeline/firmware/register_writer.h"

namespace flyback {

// What the factory stores.
struct Alignment {
  static constexpr std::array<double, 3> kTemperaturesK = {5000, 6500, 9300};
  std::array<Rgb<int>, 3> gain{};  // For each of those.
  // The black-level registers or, for the TDA9206, which has none, the board's cut-off trimmers.
  Rgb<int> black{};
};

struct PreampMode {
  bool video = true;
  bool osd = true;
  double back_porch_ns = 2000;
};

std::uint8_t preamp_address(PreampChip chip);
int highest_gain_code(PreampChip chip);

// In the order of the sheets' control flow: control bits, factory settings, the user's values.
std::vector<RegisterValue> preamp_registers(PreampChip chip, const Alignment& alignment,
                                            const Controls& controls, PreampMode mode);

}  // namespace flyback
