#include "player/rendering/framing_report.h"

#include <set>

#include "io/monitor_file.h"
#include "player/console.h"

namespace flyback {
namespace {

// A real monitor if there is one. `ideal` takes anything.
std::string preset_that_takes(const Mode& mode) {
  std::string any;
  for (const std::string& name : preset_names()) {
    const DeflectionSettings range = load_monitor(name).deflection;
    if (range.any_mode) any = name;
    if (!range.any_mode && accepts(range, adapted_to(range, mode))) return name;
  }
  return any;
}

void warn_if_refused(const Mode& mode, const DeflectionSettings& range) {
  if (accepts(range, mode)) return;
  warn(
      fmt::format("mode {} is {:.1f} kHz and {:.1f} Hz, and this monitor takes {:g} to {:g} kHz "
                  "and {:g} to {:g} Hz, "
                  "so it shows OUT OF RANGE; --monitor {} takes it",
                  mode.name, mode.line_khz(), mode.field_hz(), range.h_min_khz, range.h_max_khz,
                  range.v_min_hz, range.v_max_hz, preset_that_takes(mode)));
}

}  // namespace

void report_on_framing(const Presenter& presenter) {
  const DeflectionSettings& range = presenter.monitor().settings().deflection;
  const Settings& settings = presenter.monitor().settings();
  warn_if_refused(mode_at_the_board(presenter.framing().mode(), settings), range);
  std::set<std::string> seen = {presenter.framing().mode().name};
  for (const Command& command : presenter.presentation().script) {
    // From there on the range is the script's own business.
    if (const auto* set = std::get_if<Assignment>(&command);
        set != nullptr && (set->key.starts_with("deflection.") || set->key.starts_with("link.")))
      break;
    if (const Mode* mode = std::get_if<Mode>(&command);
        mode != nullptr && seen.insert(mode->name).second)
      warn_if_refused(mode_at_the_board(adapted_to(range, *mode), settings), range);
  }
  if (const std::optional<std::string> note = presenter.note_on_lines()) warn(*note);
  if (const double lost = presenter.framing().share_lost_to_filling(); lost > 0)
    tell(
        fmt::format("the source has another shape than the output, so --fill cuts off {:.0f}% of "
                    "it; --fit contain keeps it whole",
                    100 * lost));
}

}  // namespace flyback
