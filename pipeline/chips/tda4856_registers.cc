#include "pipeline/chips/tda4856_registers.h"

#include <fmt/format.h>

#include <algorithm>

#include "pipeline/base/text.h"

namespace flyback::tda4856 {
namespace {

constexpr std::array kFields = {kVmoire, kHsize,   kVsc,    kHcorb,  kHtrap,  kAcd,    kHcort,
                                kVlin,   kVlinbal, kHmoire, kHpos,   kMod,    kVsize,  kVblk,
                                kClamp,  kHparal,  kBlkdis, kVgain,  kFhmult, kAgcdis, kHpinbal,
                                kHfocad, kHfocus,  kVpos,   kVfocus, kVoffs,  kVovscn, kHpin};

constexpr double kFullModulationUa = 120;
constexpr double kPhaseStatedAtSize = 0.8;  // Note 6.

}  // namespace

void Registers::set(const Field& field, int code) {
  const int others = bytes[field.subaddress] & ~(field.top() << field.first_bit);
  bytes[field.subaddress] =
      static_cast<std::uint8_t>(others | std::clamp(code, 0, field.top()) << field.first_bit);
}

std::string describe_register(int subaddress, std::uint8_t value) {
  std::vector<std::string> parts;
  for (const Field& field : kFields) {
    if (field.subaddress != subaddress) continue;
    const int code = bits(value, field.first_bit, field.width);
    parts.push_back(fmt::format("{}={}", field.name, code));
    if (!field.unit.empty())
      parts.back() += fmt::format(" ({:.4g} {})", field.value_at(code), field.unit);
  }
  return parts.empty() ? "not used" : join(parts, ", ");
}

Waveforms::Waveforms(const Registers& r)
    : size_(r.share(kVsize) * r.share(kVovscn)),
      position_(r.share(kVpos)),
      gain_(r.share(kVgain)),
      offset_(r.share(kVoffs)),
      s_correction_(r.is_set(kVsc) ? 0 : r.share(kVlin)),
      balance_(r.share(kVlinbal)),
      hsize_v_(r.value(kHsize)),
      pin_v_(r.value(kHpin)),
      trapezium_v_(r.value(kHtrap)),
      top_corner_v_(r.is_set(kVsc) ? 0 : r.value(kHcort)),
      bottom_corner_v_(r.is_set(kVsc) ? 0 : r.value(kHcorb)),
      tracks_frequency_(r.is_set(kFhmult)),
      phase_(r.share(kHpos)),
      parallelogram_(r.is_set(kAcd) ? r.share(kHparal) : 0),
      pin_balance_(r.is_set(kAcd) ? r.share(kHpinbal) : 0),
      ascor_sawtooth_v_(along(r.code(kHparal), {0, -0.825}, {32, 0.05}, {63, 0.825})),
      ascor_parabola_v_(along(r.code(kHpinbal), {0, -1}, {32, 0.05}, {63, 1})),
      hfocus_v_(r.value(kHfocus)),
      vfocus_v_(r.value(kVfocus)),
      focus_lead_ns_(r.value(kHfocad)),
      horizontal_moire_(r.is_set(kMod) ? 0 : r.share(kHmoire)),
      vertical_moire_(r.is_set(kMod) ? 0 : r.share(kVmoire)) {}

double Waveforms::vout_ma(double ramp, double vsmod_ua) const {
  const double s = tracked(ramp);
  // Fig. 6: VLIN is the slope lost at the ends. Fig. 7: VLINBAL moves the ends as VPOS would.
  const double shaped = s + 2 * balance_ * square(s) - s_correction_ * s * square(s) / 3;
  const double compensated = 1 - 0.07 * vsmod_ua / kFullModulationUa;
  return kNominalVoutMa * (gain_ * compensated * shaped / 2 + offset_);
}

double Waveforms::ewdrv_v(double ramp, double hsmod_ua, double line_khz) const {
  const double s = tracked(ramp);
  const double eht_v = 0.69 * hsmod_ua / kFullModulationUa;
  const double size_v = hsize_v_ + eht_v * (1 - hsize_v_ / kEwZeroWidthV);
  // Note 9: the corner waveform clips past 110% of the nominal sawtooth.
  const double corner_v =
      (s > 0 ? top_corner_v_ : bottom_corner_v_) * square(square(std::min(std::abs(s), 1.1)));
  const double shape_v = pin_v_ * square(s) + corner_v + trapezium_v_ * s / 2;
  const double frequency = tracks_frequency_ ? line_khz / 70 : 1;
  return std::clamp(kEwBaseV + (size_v + shape_v * (1 - size_v / kEwZeroWidthV)) * frequency, 0.0,
                    7.5);
}

double Waveforms::ascor_v(double ramp) const {
  const double s = tracked(ramp);
  return std::clamp(4 + ascor_sawtooth_v_ * s / 2 + ascor_parabola_v_ * square(s), 1.9, 6.5);
}

double Waveforms::horizontal_phase(double ramp) const {
  const double s = tracked(ramp) * (1 / kPhaseStatedAtSize);
  return phase_ + parallelogram_ * s / 2 + pin_balance_ * square(s);
}

double Waveforms::focus_v(double ramp, double across) const {
  return std::min(1.3 + vfocus_v_ * square(tracked(ramp)) + hfocus_v_ * square(across), 6.4);
}

}  // namespace flyback::tda4856
