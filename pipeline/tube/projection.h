// From output pixels, through the viewer's plane, to the face.
#pragma once

#include <optional>

#include "kernels/strip.h"
#include "pipeline/base/image.h"
#include "pipeline/base/numbers.h"
#include "pipeline/base/settings.h"

namespace flyback {

// A point of the face that has fallen away by z is seen nearer the centre, by distance / (distance
// + z).
class Curvature {
 public:
  Curvature() = default;
  explicit Curvature(const TubeSettings& tube) {
    constexpr double kViewedFromWidths = 1.8;  // A tuning choice: an arm's length, for 17 inches.
    const double viewing_distance_mm = kViewedFromWidths * tube.width_mm;
    const double bulge = 1 / (2 * tube.radius_mm * viewing_distance_mm);
    across_ = tube.face == FaceShape::kFlat ? 0 : bulge;
    down_ = tube.face == FaceShape::kSpherical ? bulge : 0;
  }

  // face = seen * (1 + across * x^2 + down * y^2)
  [[nodiscard]] double across() const { return across_; }
  [[nodiscard]] double down() const { return down_; }
  [[nodiscard]] Point on_face(Point seen) const {
    const double scale = 1 + across_ * square(seen.x) + down_ * square(seen.y);
    return {seen.x * scale, seen.y * scale};
  }
  // The inverse, along each axis.
  [[nodiscard]] double seen_x(double face_mm) const { return undo(face_mm, across_); }
  [[nodiscard]] double seen_y(double face_mm) const { return undo(face_mm, down_); }

 private:
  static double undo(double face_mm, double bulge) {
    double seen = face_mm;
    for (int i = 0; i < 3; ++i) seen = face_mm / (1 + bulge * square(seen));
    return seen;
  }

  double across_ = 0;
  double down_ = 0;
};

// A grid of pixels in the viewer's plane.
struct Viewport {
  Size size;
  double mm_per_pixel = 1;
  Point centre_mm;

  // Of a pixel's centre.
  [[nodiscard]] double x_mm(double column) const {
    return centre_mm.x + (column + 0.5 - size.width / 2.0) * mm_per_pixel;
  }
  [[nodiscard]] double y_mm(double row) const {
    return centre_mm.y + (row + 0.5 - size.height / 2.0) * mm_per_pixel;
  }

  [[nodiscard]] float farthest_x_mm() const {
    return as_float(std::abs(centre_mm.x) + size.width * mm_per_pixel / 2);
  }
  [[nodiscard]] kernels::Columns columns(int first, int count) const {
    return {x_mm(first), mm_per_pixel, count};
  }
};

// How much of the monitor to show.
struct Zoom {
  double factor = 1;
  Point centre = {0.5, 0.5};  // As shares of the picture, from its top left.
  bool operator==(const Zoom&) const = default;
};

enum class Distance { kWhole, kCloseUp };

// A monitor on its side has been turned clockwise, so its top is on the right.
enum class Stance { kUpright, kOnItsSide };

// A size as the viewer sees it, as the monitor has it; or the other way round.
inline Size turned(Size size, Stance stance) {
  return stance == Stance::kOnItsSide ? size.transposed() : size;
}

// What the output can hold of the light.
struct Camera {
  std::optional<double> stops{};  // Empty to close down only as far as a close-up needs.
  double ceiling = 1;             // The brightest that a channel may be.
  // Whether a white field is to come out as 1, however dim the monitor is.
  bool meters_white = false;
  Encoding encoding = Encoding::kSrgb;
  bool operator==(const Camera&) const = default;
};

// How the monitor is looked at.
struct View {
  Zoom zoom{};
  Stance stance = Stance::kUpright;
  // So much of the middle of the face covers the output. Empty to show the whole monitor.
  std::optional<Point> covering_mm{};
  Camera camera{};
  // A loupe looks at light that was exposed for another zoom, and so is in that one's channels.
  std::optional<double> exposed_at_zoom{};

  [[nodiscard]] Distance distance() const {
    return zoom.factor > 1 ? Distance::kCloseUp : Distance::kWhole;
  }
  bool operator==(const View&) const = default;
};

}  // namespace flyback
