#include "pipeline/firmware/alignment.h"

#include <algorithm>

namespace flyback {
namespace {

// The sheet's low light: 2.4 cd/m2 against a white of 102.8, which is 18.8% drive.
constexpr int kLowLightCode = 48;
constexpr double kLowLightDrive = kLowLightCode / 255.0;

// For each gun at once, the code whose rising reading is nearest the target.
template <typename Reading>
Rgb<int> search(int top_code, const Triple& target, const Reading& reading_at) {
  Rgb<int> below{};
  for (int step = (top_code + 1) / 2; step > 0; step /= 2) {
    const Triple reading = reading_at(Rgb<int>{below[0] + step, below[1] + step, below[2] + step});
    for (int c = 0; c < 3; ++c) below[c] += reading[c] <= target[c] ? step : 0;
  }
  Rgb<int> above = below;
  for (int& code : above) code = std::min(code + 1, top_code);
  const Triple under = reading_at(below);
  const Triple over = reading_at(above);
  for (int c = 0; c < 3; ++c) {
    // Round numbers put some targets exactly half-way, where rounding errors would choose.
    if (over[c] - target[c] < 0.97 * (target[c] - under[c])) below[c] = above[c];
  }
  return below;
}

class AlignmentComputer {
 public:
  AlignmentComputer(AlignmentStation& station, const Settings& settings)
      : station_(station),
        chip_(settings.preamp.chip),
        gamma_(settings.gun.gamma),
        guns_from_xyz_(inverse(xyz_from(settings.phosphor.primaries))),
        writer_(preamp_address(chip_)) {}

  Alignment run() {
    const int top = highest_gain_code(chip_);
    const Rgb<int> centred = {top / 2, top / 2, top / 2};
    // Every gun must conduct at low light before its gain can be measured.
    Alignment result = {.black = align_black(centred, {0.3, 0.3, 0.3})};
    for (std::size_t i = 0; i < result.gain.size(); ++i) {
      Triple swing = white_drive(Alignment::kTemperaturesK[i]);
      for (double& each : swing) each *= 1 - kLowLightDrive;
      // White minus low light does not depend on the black level. That is the sheet's compensation.
      result.gain[i] = search(top, swing, [&](Rgb<int> gain) {
        load(gain, result.black);
        const Triple white = drive(255);
        const Triple low = drive(kLowLightCode);
        return Triple{white[0] - low[0], white[1] - low[1], white[2] - low[2]};
      });
    }
    // With grey scale tracking, one black level serves every white point.
    result.black = align_black(result.gain[1], {kLowLightDrive, kLowLightDrive, kLowLightDrive});
    return result;
  }

 private:
  Rgb<int> align_black(Rgb<int> gain, const Triple& target) {
    return search(0xff, target, [&](Rgb<int> black) {
      load(gain, black);
      return drive(kLowLightCode);
    });
  }

  void load(Rgb<int> gain, Rgb<int> black) {
    writer_.want(preamp_registers(chip_, {{gain, gain, gain}, black}, Controls{}, PreampMode{}));
    writer_.write_direct(
        [this](const I2cTransfer& transfer) { return station_.transfer(transfer); });
    station_.turn_cutoff_trimmers(black);
  }

  [[nodiscard]] Triple drive_for(const Triple& xyz) const {
    Triple drives = guns_from_xyz_ * xyz;
    for (double& each : drives) each = std::pow(std::max(each, 0.0), 1 / gamma_);
    return drives;
  }

  Triple drive(int code) { return drive_for(station_.measure(code)); }

  // As bright as that white can be without leaving the output's gamut.
  [[nodiscard]] Triple white_drive(double kelvin) const {
    Triple xyz = xyz_of(daylight(kelvin));
    const Triple srgb = srgb_from_xyz() * xyz;
    for (double& each : xyz) each /= *std::max_element(srgb.begin(), srgb.end());
    return drive_for(xyz);
  }

  AlignmentStation& station_;
  PreampChip chip_;
  double gamma_;
  Matrix guns_from_xyz_;
  RegisterWriter writer_;
};

}  // namespace

Alignment align(AlignmentStation& station, const Settings& settings) {
  return AlignmentComputer(station, settings).run();
}

}  // namespace flyback
