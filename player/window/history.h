#pragma once

#include <deque>
#include <optional>
#include <utility>

namespace flyback {

// The states that something has been in, for undo and redo.
template <typename State>
class History {
 public:
  static constexpr std::size_t kMostSteps = 500;

  // If it differs from the last, that is one step.
  void note(State now) {
    if (present_ && !(now == *present_)) {
      past_.push_back(std::move(*present_));
      if (past_.size() > kMostSteps) past_.pop_front();
      future_.clear();
    }
    amend(std::move(now));
  }
  // For a change that is not the user's, and so is no step.
  void amend(State now) { present_ = std::move(now); }

  [[nodiscard]] bool can_undo() const { return !past_.empty(); }
  [[nodiscard]] bool can_redo() const { return !future_.empty(); }
  // Each returns whether there was a step. If `restore` throws, it has not been taken.
  template <typename Restore>
  bool undo(const Restore& restore) {
    return step(past_, future_, restore);
  }
  template <typename Restore>
  bool redo(const Restore& restore) {
    return step(future_, past_, restore);
  }

 private:
  template <typename Restore>
  bool step(std::deque<State>& from, std::deque<State>& to, const Restore& restore) {
    if (from.empty() || !present_) return false;
    restore(from.back());
    to.push_back(*std::exchange(present_, std::move(from.back())));
    from.pop_back();
    return true;
  }

  std::deque<State> past_;
  std::optional<State> present_;
  std::deque<State> future_;
};

}  // namespace flyback
