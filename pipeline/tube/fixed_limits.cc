#include "pipeline/tube/fixed_limits.h"

namespace flyback {
namespace {

WhyFloats why_lines_need_floats(const PaintPlan& plan, const Viewport& viewport, float brightest) {
  if (plan.runs().size() != 1) return "the raster is dark, rolling or torn";
  const PaintPlan::Run& run = plan.runs().front();
  const float most_mm = viewport.farthest_x_mm();
  for (int index = run.first; index < run.first + run.count; ++index) {
    kernels::SweepParams sweep = plan.lines()[index].sweep;
    if (!plan.is_converged()) sweep.misconvergence = sweep.misconvergence_per_mm = 0;
    if (!(plan.lines()[index].most_light <= brightest)) return "the light is very bright";
    if (!kernels::suits_fixed(sweep, most_mm))
      return "the spot is missing, or too wide or too narrow for the samples";
    if (run.spot_share > 0 && !kernels::suits_fixed(plan.spot_of(run, index), most_mm))
      return "a dim line is much thinner than a bright one";
  }
  for (PaintPlan::RowCut cut : run.rows) {
    if (!plan.is_converged()) cut.beam.misconvergence = 0;
    const float step_mm = as_float(viewport.mm_per_pixel);
    if ((run.spot_share < 1 && !kernels::suits_fixed(cut.beam, most_mm, step_mm)) ||
        (run.spot_share > 0 && !kernels::suits_fixed(cut.spots, most_mm, step_mm)))
      return "the spot is too wide or too narrow for the lines";
  }
  return std::nullopt;
}

}  // namespace

WhyFloats why_light_needs_floats(kernels::Target target, const Tube& tube, const PaintPlan& plan,
                                 const Glow* glow) {
  const Exposure& exposure = tube.exposure();
  if (!target.has_vectors()) return "the target has no vectors";
  if (exposure.output != kernels::FaceOutput::kSrgb) return "it is a close-up, or HDR";
  if (plan.raster().is_lopsided()) return "the two sides differ in focus";
  if (plan.raster().impurity != 0) return "the tube is being degaussed";
  if (!kernels::suits_fixed(exposure.output, tube.mask().peak(), tube.glass(0),
                            as_float(exposure.of_room)))
    return "the mask, the glow or the exposure is very strong";
  if (!tube.mask().has_fixed_rows()) return "the mask is at its true pitch";
  if (glow != nullptr &&
      tube.viewport().mm_per_pixel * glow->cells_per_mm() > kernels::kLongestFixedStep)
    return "the output is coarser than the glow's grid";
  return why_lines_need_floats(plan, tube.viewport(),
                               kernels::brightest_fixed_light(tube.mask().peak()));
}

}  // namespace flyback
