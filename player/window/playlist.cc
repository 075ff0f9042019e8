#include "player/window/playlist.h"

#include <algorithm>

#include "pipeline/base/numbers.h"

namespace flyback {

std::optional<int> Playlist::after_the_end(bool can_repeat) const {
  return from(loops_one_ && can_repeat ? std::max(index_, 0) : index_ + 1, can_repeat);
}

std::optional<int> Playlist::from(int index, bool can_repeat) const {
  if (has(index)) return index;
  return loops_all_ && can_repeat && !empty() ? std::optional(0) : std::nullopt;
}

int Playlist::skipped(int index, int places) const {
  return loops_all_ && !empty() ? wrap(index + places, static_cast<int>(names_.size()))
                                : index + places;
}

void Playlist::insert_next(const std::vector<std::string>& names) {
  const auto place = std::min<std::ptrdiff_t>(index_ + 1, std::ssize(names_));
  names_.insert(names_.begin() + place, names.begin(), names.end());
}

void Playlist::insert_and_arrive(int index, const std::string& name) {
  index_ = std::min(index, static_cast<int>(names_.size()));
  names_.insert(names_.begin() + index_, name);
}

void Playlist::strike_off(int index) {
  names_.erase(names_.begin() + index);
  if (index <= index_) --index_;
}

bool Playlist::toggle_loop() {
  loops_one_ = !loops_one_ && !loops_all_;
  loops_all_ = false;
  return loops_one_;
}

}  // namespace flyback
