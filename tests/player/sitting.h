// A user at a player that has no window: a list of what they do, and of what must then be so.
#pragma once

#include <doctest/doctest.h>

#include <cstdlib>
#include <fstream>

#include "io/monitor_file.h"
#include "player/window/player.h"
#include "tests/player/fake_devices.h"

namespace flyback {

inline constexpr const char* kFiveSeconds = FLYBACK_TEST_DATA "/five-seconds.mkv";
inline constexpr const char* kFiveSecondsAgain = FLYBACK_TEST_DATA "/./five-seconds.mkv";

class ScratchFolder {
 public:
  ScratchFolder() { REQUIRE(mkdtemp(path_.data()) != nullptr); }
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  [[nodiscard]] const std::string& path() const { return path_; }
  std::string write(const std::string& name, const std::string& bytes) {
    std::ofstream(path_ + "/" + name, std::ios::binary) << bytes;
    return path_ + "/" + name;
  }
  std::string write_grey_picture(Size size) {
    return write("grey.pgm", fmt::format("P5 {} {} 255\n", size.width, size.height) +
                                 std::string(std::size_t{1} * size.width * size.height, 'x'));
  }

 private:
  std::string path_ = std::filesystem::temp_directory_path() / "flyback-XXXXXX";
};

class Sitting {
 public:
  using Deed = std::function<void(Player& player)>;
  using Condition = std::function<bool(Player& player)>;

  explicit Sitting(std::vector<std::string> inputs, Size window = {400, 240}) {
    options.monitor.monitor = kDefaultMonitor;
    options.monitor.no_config = true;
    options.inputs = std::move(inputs);
    devices.window_size = window;
    devices.draw_cost_s = 0.03;  // So that few frames are drawn.
    settle();
  }

  Sitting& send(const WindowEvent& event) {
    steps_.emplace_back(event);
    return *this;
  }
  Sitting& press(const std::string& key) { return send({WindowEvent::kKey, key}).settle(); }
  Sitting& drag(Point from, Point to) {
    send({.kind = WindowEvent::kPointer, .pixel = from});
    send({.kind = WindowEvent::kPress, .pixel = from, .count = 1});
    send({.kind = WindowEvent::kPointer, .pixel = to});
    return send({.kind = WindowEvent::kRelease, .pixel = to}).settle();
  }
  Sitting& click(Point at) { return drag(at, at); }
  Sitting& until(Condition condition) {
    steps_.emplace_back(std::move(condition));
    return *this;
  }
  Sitting& then(const Deed& deed) {
    until([deed](Player& player) {
      deed(player);
      return true;
    });
    return settle();
  }
  Sitting& wait(double seconds) {
    return until([this, seconds, until_s = std::optional<double>()](Player& /*player*/) mutable {
      until_s = until_s.value_or(devices.now_s() + seconds);
      return devices.now_s() >= until_s;
    });
  }
  Sitting& until_the_end() {
    return until([](Player& player) { return player.state().is(PlayState::kAtTheEnd); });
  }

  // The user then quits. Returns whether the player stayed for that.
  bool run() {
    send({WindowEvent::kQuit});
    FileLedger files;
    Player player(options, devices, files);
    devices.user = [&] { return next_event(player); };
    player.run();
    devices.user = nullptr;
    return steps_.empty();
  }

  PlayOptions options;
  FakeDevices devices;

 private:
  // The loop turns, and whatever it opens has been opened.
  Sitting& settle() {
    until([](Player& /*player*/) { return true; });
    return until([](Player& player) { return !player.is_seeking(); });
  }

  std::optional<WindowEvent> next_event(Player& player) {
    // The fake clock must not run away from the thread that opens.
    player.navigator().arrive_if_open(60);
    if (steps_.empty()) return std::nullopt;
    if (const Condition* condition = std::get_if<Condition>(&steps_.front())) {
      REQUIRE_MESSAGE(devices.now_s() < 100, "steps left: ", steps_.size());
      if ((*condition)(player)) steps_.pop_front();
      return std::nullopt;
    }
    WindowEvent event = std::get<WindowEvent>(steps_.front());
    steps_.pop_front();
    return event;
  }

  std::deque<std::variant<WindowEvent, Condition>> steps_;
};

}  // namespace flyback
