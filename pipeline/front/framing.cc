#include "pipeline/front/framing.h"

#include <algorithm>

#include "pipeline/board/yoke.h"

namespace flyback {
namespace {

constexpr double kClassicAspect = 4.0 / 3;
// Under `cover`, a sliver of a picture is not blown up without bound.
constexpr double kMostCoverage = 16;

// Whether a source is sent pixel for pixel in a mode of its size, on a face of this shape. Files
// round their pixels' shape, and television's active line is a little wider than 4:3.
bool has_native_pixels(const Shape& shape, double face_aspect) {
  return std::abs(shape.pixel_aspect - 1) < 0.01 ||
         std::abs(shape.aspect() / face_aspect - 1) < 0.03;
}

Mode choose_mode(const Source& source, const FramingOptions& options,
                 const DeflectionSettings& monitor) {
  if (options.mode) return adapted_to(monitor, *options.mode);
  Mode preferred = preferred_mode(monitor);
  if (!source.shape || !has_native_pixels(*source.shape, kClassicAspect)) return preferred;
  return classic_mode(monitor, source.shape->size).value_or(preferred);
}

}  // namespace

Framing::Framing(const Source& source, const FramingOptions& options, const Settings& monitor)
    : options_(options),
      mode_(choose_mode(source, options, monitor.deflection)),
      output_size_(options.size.value_or(kDefaultOutputSize)) {}

Placement Framing::place(const std::optional<Shape>& frame, const Mode& mode,
                         const TubeSettings& tube) const {
  const Size raster = mode.size();
  const Point picture_mm = Yoke::picture_mm(tube, mode);
  const double picture_aspect = picture_mm.x / picture_mm.y;
  if (!frame || options_.fit == Fit::kStretch ||
      (frame->size == raster && has_native_pixels(*frame, picture_aspect)))
    return {raster, raster};
  double wider = frame->aspect() / picture_aspect;
  if (options_.fit == Fit::kCover) wider = std::clamp(wider, 1 / kMostCoverage, kMostCoverage);
  if ((wider > 1) == (options_.fit == Fit::kContain))
    return {{raster.width, std::max(round_to_int(raster.height / wider), 1)}, raster};
  return {{std::max(round_to_int(raster.width * wider), 1), raster.height}, raster};
}

Mode mode_for_unscaled(Size frame, const Settings& monitor) {
  const Mode chosen = choose_mode({Shape{frame}}, {}, monitor.deflection);
  return chosen.size() == frame ? chosen
                                : coordinated_mode(monitor.deflection, frame).value_or(chosen);
}

}  // namespace flyback
