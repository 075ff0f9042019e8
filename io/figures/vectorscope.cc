#include "io/figures/vectorscope.h"

#include <fmt/format.h>

#include "io/figures/drawing.h"

namespace flyback {
namespace {

// The figure is laid out in these units, and scaled to the size asked for.
constexpr Point kScreen = {800, 860};
constexpr Point kOrigin = {400, 460};
constexpr double kRingRadius = 350;
constexpr double kRingV = 0.5;

constexpr Ink kGlass = {0.04, 0.05, 0.05};
constexpr Ink kGraticule = {0.85, 0.65, 0.3};
constexpr Ink kFaintGraticule = {0.85, 0.65, 0.3, 0.4};
constexpr Ink kBeam = {0.45, 1, 0.6, 0.2};

struct Bar {
  const char* label;
  Triple rgb;
};
// clang-format off
constexpr std::array<Bar, 6> kBars = {{
    {"Yl", {1, 1, 0}}, {"Cy", {0, 1, 1}}, {"G", {0, 1, 0}},
    {"Mg", {1, 0, 1}}, {"R", {1, 0, 0}},  {"B", {0, 0, 1}}}};
// clang-format on

Point on_screen(Point uv_v) {
  return {kOrigin.x + uv_v.x * kRingRadius / kRingV, kOrigin.y - uv_v.y * kRingRadius / kRingV};
}

Point at_angle(double degrees, double amplitude_v) {
  const double angle = degrees * kPi / 180;
  return on_screen({amplitude_v * std::cos(angle), amplitude_v * std::sin(angle)});
}

void draw_ring(Drawing& drawing) {
  std::vector<Point> ring;
  for (int degrees = 0; degrees <= 360; degrees += 2) ring.push_back(at_angle(degrees, kRingV));
  drawing.line(ring, kGraticule, 1.2);
  for (int degrees = 0; degrees < 360; degrees += 10) {
    const bool is_axis = degrees % 90 == 0;
    drawing.line({at_angle(degrees, is_axis ? 0 : 0.97 * kRingV), at_angle(degrees, kRingV)},
                 is_axis ? kFaintGraticule : kGraticule, 1);
    if (degrees % 30 == 0)
      drawing.text(at_angle(degrees, 1.06 * kRingV), std::to_string(degrees),
                   {kGraticule, 13, 0.5});
  }
}

void draw_target(Drawing& drawing, Point at, double half, Ink ink) {
  const auto corner = [&](int x, int y) { return Point{at.x + x * half, at.y + y * half}; };
  drawing.line({corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1), corner(-1, -1)}, ink,
               1.2);
}

// SMPTE 170M and ITU-R BT.470. PAL's V is inverted on every other line, so each bar has two.
void draw_targets(Drawing& drawing, const VectorCapture& capture) {
  for (const auto& [label, rgb] : kBars) {
    const double luma = 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2];
    const double u_v = 0.492 * (rgb[2] - luma) * capture.black_to_white_v;
    const double v_v = 0.877 * (rgb[0] - luma) * capture.black_to_white_v;
    for (const int sign : {1, -1}) {
      if (sign < 0 && !capture.is_pal) continue;
      const Ink ink = sign > 0 ? kGraticule : kFaintGraticule;
      const Point target = on_screen({0.75 * u_v, 0.75 * sign * v_v});
      draw_target(drawing, target, 12, ink);
      draw_target(drawing, on_screen({u_v, sign * v_v}), 6, ink);
      drawing.text({target.x + 17, target.y}, label, {ink, 14});
    }
  }
}

}  // namespace

std::string vectorscope_png(const VectorCapture& capture, const std::string& subtitle,
                            std::optional<Size> size) {
  Drawing drawing(size.value_or(Size{round_to_int(kScreen.x), round_to_int(kScreen.y)}), kScreen,
                  kGlass);
  drawing.text(
      {24, 26},
      fmt::format("{} vectors. The ring is {} V; large boxes are 75% bars, small ones 100%",
                  capture.is_pal ? "PAL" : "NTSC", kRingV),
      {kGraticule, 15, 0, true});
  drawing.text({24, 50}, subtitle, {kGraticule});
  draw_ring(drawing);
  draw_targets(drawing, capture);
  // The beam is brightest where it rests.
  constexpr double kSpot = 2;
  for (const Point& uv_v : capture.uv_v) {
    const Point at = on_screen(uv_v);
    drawing.box({at.x - kSpot / 2, at.y - kSpot / 2}, {kSpot, kSpot}, kBeam);
  }
  return drawing.png();
}

}  // namespace flyback
