#include "player/window/framing_notes.h"

#include <fmt/format.h>

namespace flyback {

std::string note_on_fill(const Presenter& presenter, const Source& source) {
  FramingOptions options = presenter.presentation().framing;
  if (!options.fills || options.fit.value_or(Fit::kCover) != Fit::kCover) return "";
  options.fit.reset();
  const Size size = presenter.framing().output_size();
  const auto lost_at = [&](Size output) {
    options.size = output;
    return Framing(source, options, presenter.presentation().settings).share_lost_to_filling();
  };
  const double lost = lost_at(size);
  if (round_to_int(100 * lost) == 0) return "";
  const bool is_too_wide = size.width > 1 && lost_at({size.width - 1, size.height}) > lost;
  return fmt::format("Fill cuts off {:.0f}% of the picture, at {}", 100 * lost,
                     is_too_wide ? "the sides" : "the top and bottom");
}

std::string note_on_lines(const Presenter& presenter) {
  std::string note = presenter.note_on_lines().value_or("");
  if (!note.empty() && note.front() >= 'a' && note.front() <= 'z') note.front() -= 'a' - 'A';
  return note;
}

}  // namespace flyback
