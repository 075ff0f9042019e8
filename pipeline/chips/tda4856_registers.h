// The TDA4856's registers (Tables 5 and 6), and the waveforms that they set.
//
//          7      6      5     4     3     2     1      0
//   00     -      -    [              VMOIRE              ]
//   01   [                      HSIZE                     ]
//   02     -     VSC   [              HCORB               ]
//   03     -      -    [              HTRAP               ]
//   04     -     ACD   [              HCORT               ]
//   05   [        VLIN          ]  [       VLINBAL        ]
//   06     -      -    [              HMOIRE              ]
//   07   [                      HPOS                      ]
//   08    MOD  [                   VSIZE                  ]
//   09   VBLK   CLAMP  [              HPARAL              ]
//   0A     -    BLKDIS [              VGAIN               ]
//   0B  FHMULT  AGCDIS [              HPINBAL             ]
//   0C   [  HFOCAD  ]    -   [           HFOCUS           ]
//   0D     -   [                   VPOS                   ]
//   0E   [       VFOCUS         ]  [        VOFFS         ]
//   0F     -    VOVSCN [              HPIN                ]
//   1A     -      -      -     -     -     -   SOFTST STDBY
#pragma once

#include <array>
#include <string>

#include "pipeline/base/numbers.h"
#include "pipeline/chips/i2c_bus.h"

namespace flyback::tda4856 {

// A field of a register, and its value at its lowest code, at a stated code, and at its highest.
struct Field {
  std::string_view name;
  int subaddress = 0;
  int first_bit = 0;
  int width = 1;
  std::string_view unit{};
  double at_zero = 0;
  double at_top = 1;
  Point knee = {0, at_zero};

  [[nodiscard]] constexpr int top() const { return (1 << width) - 1; }
  [[nodiscard]] constexpr double value_at(double code) const {
    return along(code, {0, at_zero}, knee, {static_cast<double>(top()), at_top});
  }
};

// clang-format off
// Typical values from the characteristics table.
inline constexpr Field kVmoire  = {"VMOIRE",  0x00, 0, 6, "%",  0,     0.08};
inline constexpr Field kHsize   = {"HSIZE",   0x01, 0, 8, "V",  3.6,   0.13};
inline constexpr Field kVsc     = {"VSC",     0x02, 6};
inline constexpr Field kHcorb   = {"HCORB",   0x02, 0, 6, "V",  0.2,  -0.64};
inline constexpr Field kHtrap   = {"HTRAP",   0x03, 0, 6, "V",  0.5,  -0.5,  {32, -0.01}};
inline constexpr Field kAcd     = {"ACD",     0x04, 6};
inline constexpr Field kHcort   = {"HCORT",   0x04, 0, 6, "V",  0.2,  -0.64};
inline constexpr Field kVlin    = {"VLIN",    0x05, 4, 4, "%",  2,     46};
inline constexpr Field kVlinbal = {"VLINBAL", 0x05, 0, 4, "%", -1.4,   1.4,  {8, 0.08}};
inline constexpr Field kHmoire  = {"HMOIRE",  0x06, 0, 6, "%",  0,     0.07};
inline constexpr Field kHpos    = {"HPOS",    0x07, 0, 8, "%", -13,    13,   {127, 0}};
inline constexpr Field kMod     = {"MOD",     0x08, 7};
inline constexpr Field kVsize   = {"VSIZE",   0x08, 0, 7, "%",  60,    100};
inline constexpr Field kVblk    = {"VBLK",    0x09, 7, 1, "us", 260,   350};
inline constexpr Field kClamp   = {"CLAMP",   0x09, 6};
inline constexpr Field kHparal  = {"HPARAL",  0x09, 0, 6, "%", -1.2,   1.2,  {32, 0.02}};
inline constexpr Field kBlkdis  = {"BLKDIS",  0x0a, 6};
inline constexpr Field kVgain   = {"VGAIN",   0x0a, 0, 6, "%",  70,    100};
inline constexpr Field kFhmult  = {"FHMULT",  0x0b, 7};
inline constexpr Field kAgcdis  = {"AGCDIS",  0x0b, 6};
inline constexpr Field kHpinbal = {"HPINBAL", 0x0b, 0, 6, "%", -1.2,   1.2,  {32, 0.02}};
inline constexpr Field kHfocad  = {"HFOCAD",  0x0c, 6, 2, "ns", 300,   450};
inline constexpr Field kHfocus  = {"HFOCUS",  0x0c, 0, 5, "V",  0.06,  3.3};
inline constexpr Field kVpos    = {"VPOS",    0x0d, 0, 7, "%", -11.5,  11.5};
inline constexpr Field kVfocus  = {"VFOCUS",  0x0e, 4, 4, "V",  0.02,  1.1};
inline constexpr Field kVoffs   = {"VOFFS",   0x0e, 0, 4, "%", -4,     4,    {8, 0.25}};
inline constexpr Field kVovscn  = {"VOVSCN",  0x0f, 6, 1, "%",  100,   116.8};
inline constexpr Field kHpin    = {"HPIN",    0x0f, 0, 6, "V",  0.04,  1.42};
// clang-format on

struct Registers {
  std::array<std::uint8_t, 16> bytes{};

  [[nodiscard]] int code(const Field& field) const {
    return bits(bytes[field.subaddress], field.first_bit, field.width);
  }
  [[nodiscard]] bool is_set(const Field& field) const { return code(field) != 0; }
  [[nodiscard]] double value(const Field& field) const { return field.value_at(code(field)); }
  [[nodiscard]] double share(const Field& field) const { return value(field) / 100; }
  void set(const Field& field, int code);
};

std::string describe_register(int subaddress, std::uint8_t value);

// The outputs that follow the vertical ramp. `ramp` runs from +1 at the top to -1 at the bottom.
// The EHT inputs are the currents drawn from HSMOD and VSMOD, 0 to 120 uA.
class Waveforms {
 public:
  static constexpr double kEwBaseV = 1.2;
  static constexpr double kEwZeroWidthV = 14.4;   // Above the base.
  static constexpr double kNominalVoutMa = 0.85;  // Peak to peak.

  Waveforms() = default;
  explicit Waveforms(const Registers& registers);

  [[nodiscard]] double vout_ma(double ramp, double vsmod_ua = 0) const;
  [[nodiscard]] double ewdrv_v(double ramp, double hsmod_ua = 0, double line_khz = 70) const;
  [[nodiscard]] double ascor_v(double ramp) const;
  // The picture's delay against the flyback, as a share of the line.
  [[nodiscard]] double horizontal_phase(double ramp) const;
  // `across` runs from -1 to +1 over the horizontal scan.
  [[nodiscard]] double focus_v(double ramp, double across) const;

  // A long flyback pulse switches the pre-correction off.
  [[nodiscard]] double focus_lead_ns(double flyback_ns) const {
    return flyback_ns < 7500 ? focus_lead_ns_ : 0;
  }
  // Peak to peak, as shares of the line and of the nominal height.
  [[nodiscard]] double horizontal_moire() const { return horizontal_moire_; }
  [[nodiscard]] double vertical_moire() const { return vertical_moire_; }

 private:
  // The sawtooth after VSIZE, VOVSCN and VPOS. Everything that tracks those is built from it.
  [[nodiscard]] double tracked(double ramp) const { return size_ * ramp + 2 * position_; }

  double size_ = 0, position_ = 0, gain_ = 0, offset_ = 0, s_correction_ = 0, balance_ = 0;
  double hsize_v_ = 0, pin_v_ = 0, trapezium_v_ = 0, top_corner_v_ = 0, bottom_corner_v_ = 0;
  bool tracks_frequency_ = false;
  double phase_ = 0, parallelogram_ = 0, pin_balance_ = 0;
  double ascor_sawtooth_v_ = 0, ascor_parabola_v_ = 0;
  double hfocus_v_ = 0, vfocus_v_ = 0, focus_lead_ns_ = 0;
  double horizontal_moire_ = 0, vertical_moire_ = 0;
};

}  // namespace flyback::tda4856
