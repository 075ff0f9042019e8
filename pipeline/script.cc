#include "pipeline/script.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace flyback {

const Command* ScriptClock::take_due(const GraphicsCard& card) {
  while (!ended_ && !is_waiting(card)) {
    ended_ = next_ == script_.size();
    if (ended_) break;
    const Command& command = script_[next_++];
    const auto* wait = std::get_if<Wait>(&command);
    if (wait == nullptr) return &command;
    start(*wait, card);
  }
  return nullptr;
}

bool ScriptClock::is_waiting(const GraphicsCard& card) {
  const LineTiming& line = card.line();
  if (until_place_) {
    const int number = std::clamp(card.mode().v.first_active() + until_place_->visible_line, 0,
                                  card.lines_in_field() - 1);
    if (line.field < until_place_->field ||
        (line.field == until_place_->field && line.number < number))
      return true;
    until_place_.reset();
    until_s_ = line.time_s + then_s_;
  }
  // Lines are counted as they are sent, through a change of mode too.
  if (const double line_ns = card.mode().line_ns();
      counted_line_ns_ != 0 && counted_line_ns_ != line_ns) {
    until_s_ = line.time_s + (until_s_ - line.time_s) * line_ns / counted_line_ns_;
    counted_line_ns_ = line_ns;
  }
  // Commands fall on the nearest line. The exact time is kept, so short waits add up without drift.
  return line.time_s < until_s_ - card.mode().line_ns() * 0.5e-9;
}

void ScriptClock::start(const Wait& wait, const GraphicsCard& card) {
  counted_line_ns_ = wait.unit == Wait::Unit::kLines ? card.mode().line_ns() : 0;
  if (wait.unit == Wait::Unit::kFields) {
    const double whole = std::floor(wait.amount);
    until_place_ = {card.line().field + std::llround(whole),
                    card.line().number - card.mode().v.first_active()};
    then_s_ = (wait.amount - whole) * card.coming_mode().field_ns() * 1e-9;
  } else {
    until_s_ += wait.amount * (wait.unit == Wait::Unit::kLines ? card.mode().line_ns() * 1e-9 : 1);
  }
}

double ScriptClock::idle_until_s(const GraphicsCard& card) const {
  if (ended_) return std::numeric_limits<double>::infinity();
  if (!until_place_) return until_s_;
  return card.line().time_s + static_cast<double>(until_place_->field - card.line().field - 1) *
                                  card.mode().field_ns() * 1e-9;
}

}  // namespace flyback
