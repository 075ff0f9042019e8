#pragma once

#include <array>
#include <cstdint>
#include <set>
#include <string>

#include "player/window/devices.h"

namespace flyback {

// What the window has to say, at its top left. There is one notice at most on each topic, so that
// it can be taken back when it is no longer true.
class Notices {
 public:
  enum Topic : std::uint8_t {
    kAction,
    kRefusal,
    kWaiting,
    kFill,
    kLines,
    kFault,
    kExport,
    kTopics
  };

  explicit Notices(const Clock& wall) : wall_(wall) {}

  // What the user has just done, or could not do. Each takes the other's place.
  void show(std::string text);
  void refuse(std::string text);
  // For as long as it takes to read.
  void mention(Topic topic, std::string text);
  // The same for something that stays true, which is said only when it changes. Empty if it is not.
  void follow(Topic topic, const std::string& text);
  // Until it is withdrawn.
  void keep(Topic topic, const std::string& text);
  void withdraw(Topic topic) { keep(topic, ""); }
  // On standard error, where a film that loops would repeat it.
  void warn_once(const std::string& message);

  // Whether anything has come or gone since the last call.
  bool take_news();
  // Empty for none.
  [[nodiscard]] const std::string& on(Topic topic) const { return notices_[topic].text; }
  // What follow() was last told, even if it has been read by now.
  [[nodiscard]] const std::string& followed(Topic topic) const { return notices_[topic].followed; }
  [[nodiscard]] bool empty() const;

 private:
  struct Notice {
    std::string text;
    std::string followed;
    double until_s = HUGE_VAL;
  };

  const Clock& wall_;
  std::array<Notice, kTopics> notices_;
  bool has_news_ = false;
  std::set<std::string> warned_;
};

}  // namespace flyback
