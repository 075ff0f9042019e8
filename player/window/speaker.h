#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "io/media/frame.h"
#include "io/media/sound_request.h"

namespace flyback {

// Seconds on a steady clock.
double wall_s();

// The audio device, and how far it has played. Without a device it is simply absent.
class Speaker {
 public:
  static std::unique_ptr<Speaker> open();
  ~Speaker();
  Speaker(const Speaker&) = delete;
  Speaker& operator=(const Speaker&) = delete;

  static SoundRequest request() { return {}; }
  [[nodiscard]] bool has_room() const;
  [[nodiscard]] double queued_s() const;
  void queue(const SoundBlock& block);
  // Throws away what is queued from before this time.
  void skip_to(double time_s);
  void clear();
  void set_paused(bool paused);
  void set_gain(double gain) { gain_ = static_cast<float>(gain); }

  // The time of the sound that is being heard; empty when there is none to go by.
  [[nodiscard]] std::optional<double> position_s() const;

 private:
  struct Device;
  Speaker();
  void fill(std::span<float> out);

  std::unique_ptr<Device> device_;
  std::atomic<float> gain_ = 1;
  // The rest is shared with SDL's thread, under the device's lock. Counts are of floats.
  std::vector<float> ring_;
  std::int64_t written_ = 0;
  std::int64_t read_ = 0;
  double written_until_s_ = 0;
  std::optional<double> filled_at_wall_s_;
  double filled_from_s_ = 0;
  double buffer_s_ = 0;
};

}  // namespace flyback
