// The two colour standards, from SMPTE 170M and ITU-R BT.470. Times are from the middle of H-sync's
// leading edge, and levels from blanking.
#pragma once

namespace flyback::television {

enum class Standard { kNtsc, kPal };

struct StandardFigures {
  const char* name;
  double subcarrier_hz;
  double cycles_per_line;
  int frame_lines;
  int picture_lines;       // In a field.
  int first_picture_line;  // Counted from V-sync.
  int vertical_pulses;     // In each of V-sync's three groups, one to a half line.
  double front_porch_us;
  double sync_us;
  double picture_start_us;
  double equalising_us;
  double broad_us;
  double sync_edge_us;  // From 10% to 90%.
  double burst_start_us;
  int burst_cycles;
  double burst_v;  // Half of peak to peak.
  double sync_v;
  double black_v;
  double white_v;
  double vision_mhz;  // The band that is broadcast.

  // Every field is sampled at four times the subcarrier.
  [[nodiscard]] constexpr double sample_hz() const { return 4 * subcarrier_hz; }
  [[nodiscard]] constexpr double samples_in(double us) const { return us * 1e-6 * sample_hz(); }
  [[nodiscard]] constexpr double line_hz() const { return subcarrier_hz / cycles_per_line; }
};

inline constexpr double kIreV = 1.0 / 140;

inline constexpr StandardFigures kNtscFigures = {.name = "NTSC",
                                                 .subcarrier_hz = 315e6 / 88,
                                                 .cycles_per_line = 227.5,
                                                 .frame_lines = 525,
                                                 .picture_lines = 240,
                                                 .first_picture_line = 19,
                                                 .vertical_pulses = 6,
                                                 .front_porch_us = 1.5,
                                                 .sync_us = 4.7,
                                                 .picture_start_us = 9.2,
                                                 .equalising_us = 2.3,
                                                 .broad_us = 27.1,
                                                 .sync_edge_us = 0.14,
                                                 .burst_start_us = 19 * 88.0 / 315,
                                                 .burst_cycles = 9,
                                                 .burst_v = 20 * kIreV,
                                                 .sync_v = -40 * kIreV,
                                                 .black_v = 7.5 * kIreV,
                                                 .white_v = 100 * kIreV,
                                                 .vision_mhz = 4.2};

inline constexpr StandardFigures kPalFigures = {.name = "PAL",
                                                .subcarrier_hz = 4433618.75,
                                                .cycles_per_line = 1135.0 / 4 + 1.0 / 625,
                                                .frame_lines = 625,
                                                .picture_lines = 288,
                                                .first_picture_line = 22,
                                                .vertical_pulses = 5,
                                                .front_porch_us = 1.5,
                                                .sync_us = 4.7,
                                                .picture_start_us = 10.5,
                                                .equalising_us = 2.35,
                                                .broad_us = 27.3,
                                                .sync_edge_us = 0.2,
                                                .burst_start_us = 5.6,
                                                .burst_cycles = 10,
                                                .burst_v = 0.15,
                                                .sync_v = -0.3,
                                                .black_v = 0,
                                                .white_v = 0.7,
                                                .vision_mhz = 5};

constexpr const StandardFigures& figures_of(Standard standard) {
  return standard == Standard::kPal ? kPalFigures : kNtscFigures;
}

// Y = 0.299 R + 0.587 G + 0.114 B, U = 0.492 (B - Y), V = 0.877 (R - Y).
inline constexpr double kRedInLuma = 0.299;
inline constexpr double kGreenInLuma = 0.587;
inline constexpr double kBlueInLuma = 0.114;
inline constexpr double kUScale = 0.492111;
inline constexpr double kVScale = 0.877283;

}  // namespace flyback::television
