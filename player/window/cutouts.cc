#include "player/window/cutouts.h"

#include "io/files.h"
#include "pipeline/base/error.h"

namespace flyback {

void Cutouts::take_up(const Input& input, const FramingOptions& framing, const Settings& monitor) {
  input_ = input.name();
  shape_ = input.info().shape;
  can_reopen_ = input.info().is_seekable || input.info().is_live;
  const FramingOptions own = applied(framing);
  looked_with_ = {own.crop, own.pixels};
  has_searched_ = would_search(own, monitor);
}

FramingOptions Cutouts::applied(FramingOptions framing, const std::string& input) const {
  const auto found = chosen_.find(input);
  const Choice& choice = found == chosen_.end() ? given_ : found->second;
  framing.crop = choice.crop;
  framing.pixels = choice.pixels;
  return framing;
}

void Cutouts::check(const FramingOptions& framing, const Settings& monitor) const {
  if (Choice{framing.crop, framing.pixels} == looked_with_) return;
  if (!shape_) throw Error("a pattern or a signal has no pixel grid, and cannot be cropped");
  if (!can_reopen_)
    throw Error("{} can be read only once, so only --pixels and --crop can choose those",
                shown_path(input_));
  // It refuses a crop or a grid that is larger than the picture.
  const Survey survey(*shape_, framing, monitor);
}

void Cutouts::choose(const FramingOptions& framing) {
  const Choice choice = {framing.crop, framing.pixels};
  forget_choice();
  if (choice != given_) chosen_[input_] = choice;
}

bool Cutouts::would_search(FramingOptions framing, const Settings& monitor) const {
  if (framing.crop.kind == CropOption::kAuto) framing.crop = {};
  return shape_ && Survey(*shape_, framing, monitor).wants_more();
}

bool Cutouts::take_need_to_look(const FramingOptions& framing, const Settings& monitor) {
  if (!can_reopen_ || !shape_) return false;
  const bool searches = would_search(framing, monitor);
  if (!update_if_changed(looked_with_, {framing.crop, framing.pixels}) &&
      (has_searched_ || !searches))
    return false;
  has_searched_ = searches;
  return true;
}

}  // namespace flyback
