#pragma once

#include <optional>
#include <string>
#include <vector>

namespace flyback {

// The inputs in order, and which is playing. It opens nothing.
class Playlist {
 public:
  Playlist(std::vector<std::string> names, bool loops)
      : names_(std::move(names)), index_(names_.empty() ? -1 : 0), loops_all_(loops) {}

  [[nodiscard]] bool empty() const { return names_.empty(); }
  [[nodiscard]] bool loops() const { return loops_all_ || loops_one_; }
  [[nodiscard]] bool has(int index) const { return index >= 0 && index < std::ssize(names_); }
  [[nodiscard]] const std::string& name(int index) const { return names_.at(index); }
  // It is -1 before the first input, or after the first has been struck off while it played.
  [[nodiscard]] int index() const { return index_; }

  // What follows when the present input ends; empty at the end of the list. `can_repeat` is whether
  // the present one could be played again.
  [[nodiscard]] std::optional<int> after_the_end(bool can_repeat) const;
  // The same from a place in the list, which may be past its end.
  [[nodiscard]] std::optional<int> from(int index, bool can_repeat) const;
  // So many places on, which may be outside a list that does not loop.
  [[nodiscard]] int skipped(int index, int places) const;

  void arrive_at(int index) { index_ = index; }
  // Straight after the present one.
  void insert_next(const std::vector<std::string>& names);
  // Puts a new input at about this place, and arrives there.
  void insert_and_arrive(int index, const std::string& name);
  void strike_off(int index);
  // Of the present input. It first turns off a loop of the whole list. Returns whether it is on.
  bool toggle_loop();

 private:
  std::vector<std::string> names_;
  int index_;
  bool loops_all_;
  bool loops_one_ = false;
};

}  // namespace flyback
