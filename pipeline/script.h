// Timed events: what a script file says, once it is read.
#pragma once

#include <variant>
#include <vector>

#include "pipeline/base/keys.h"
#include "pipeline/board/circuit.h"
#include "pipeline/signal/graphics_card.h"

namespace flyback {

struct Wait {
  enum class Unit { kFields, kLines, kSeconds };
  double amount = 0;
  Unit unit = Unit::kSeconds;
};

struct HoldPin {
  Pin pin = Pin::kLim;
  std::optional<double> value;  // Empty to let go.
};

using Command = std::variant<I2cTransfer, Wait, Button, Assignment, Mode, HoldPin>;
using Script = std::vector<Command>;

// Hands out a script's commands as the card's lines go by.
class ScriptClock {
 public:
  ScriptClock() = default;
  explicit ScriptClock(Script script) : script_(std::move(script)) {}

  // The next command other than a wait that is due before the card's next line, if any.
  const Command* take_due(const GraphicsCard& card);
  // True once the last command has been taken and the last wait is over.
  [[nodiscard]] bool has_ended() const { return ended_; }
  // No command is due before this.
  [[nodiscard]] double idle_until_s(const GraphicsCard& card) const;

 private:
  // A place in the signal that a change of mode does not move.
  struct Place {
    std::int64_t field = 0;
    int visible_line = 0;
  };

  [[nodiscard]] bool is_waiting(const GraphicsCard& card);
  void start(const Wait& wait, const GraphicsCard& card);

  Script script_;
  std::size_t next_ = 0;
  bool ended_ = false;
  std::optional<Place> until_place_;
  double then_s_ = 0;  // The part of a field that follows it.
  double until_s_ = 0;
  double counted_line_ns_ = 0;  // While lines are being waited for.
};

}  // namespace flyback
