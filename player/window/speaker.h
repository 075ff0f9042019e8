#pragma once

#include "player/window/devices.h"

namespace flyback {

// The sound that waits for the audio device, and how far that has played. A device may be absent,
// be unplugged or hang. The speaker is then not working, and whoever feeds it throws the sound
// away.
class Speaker {
 public:
  explicit Speaker(Devices& devices);
  ~Speaker();
  Speaker(const Speaker&) = delete;
  Speaker& operator=(const Speaker&) = delete;

  // Opens the device, at the first call.
  void switch_on();
  [[nodiscard]] bool is_working() const;
  // What to tell the user, if the device is more than slow.
  [[nodiscard]] std::optional<std::string> fault() const;

  [[nodiscard]] bool has_room() const;
  // Times are the film's, which pass `speed` times as fast as the device's.
  void set_speed(double speed);
  [[nodiscard]] double queued_s() const;
  void queue(std::span<const float> samples, double end_s);
  // Throws away what is queued from before this time.
  void skip_to(double time_s);
  void clear();
  void set_motion(Motion motion);
  void set_gain(double gain);

  // The time of the sound that is being heard; empty when there is none to go by.
  [[nodiscard]] std::optional<double> position_s() const;

 private:
  struct Queue;
  // How long the device has asked for nothing, while it should.
  [[nodiscard]] double silent_for_s() const;

  Devices& devices_;
  std::shared_ptr<Queue> queue_;  // Shared with the device's thread, which may outlive this.
  std::unique_ptr<AudioDevice> device_;
  bool is_on_ = false;
  Motion motion_ = Motion::kPaused;
  bool hung_when_paused_ = false;
};

}  // namespace flyback
