#include "player/window/notices.h"

#include <algorithm>
#include <utility>

#include "player/console.h"

namespace flyback {

void Notices::show(std::string text) {
  withdraw(kRefusal);
  mention(kAction, std::move(text));
}

void Notices::refuse(std::string text) {
  withdraw(kAction);
  mention(kRefusal, std::move(text));
}

void Notices::mention(Topic topic, std::string text) {
  constexpr double kShortestS = 1.2;
  constexpr double kLetterS = 0.05;
  Notice& notice = notices_[topic];
  notice.until_s =
      wall_.now_s() + std::max(kShortestS, kLetterS * static_cast<double>(text.size()));
  notice.text = std::move(text);
  has_news_ = true;
}

void Notices::follow(Topic topic, const std::string& text) {
  if (update_if_changed(notices_[topic].followed, text)) mention(topic, text);
}

void Notices::keep(Topic topic, const std::string& text) {
  notices_[topic].until_s = HUGE_VAL;
  has_news_ |= update_if_changed(notices_[topic].text, text);
}

void Notices::warn_once(const std::string& message) {
  if (warned_.insert(message).second) warn(message);
}

bool Notices::take_news() {
  for (int topic = 0; topic < kTopics; ++topic) {
    if (notices_[topic].until_s <= wall_.now_s()) withdraw(static_cast<Topic>(topic));
  }
  return std::exchange(has_news_, false);
}

bool Notices::empty() const {
  return std::all_of(notices_.begin(), notices_.end(),
                     [](const Notice& notice) { return notice.text.empty(); });
}

}  // namespace flyback
