#pragma once

#include <chrono>
#include <thread>

#include "player/window/devices.h"

namespace flyback {

class SdlDevices final : public Devices {
 public:
  [[nodiscard]] static bool has_display();

  [[nodiscard]] double now_s() const override {
    return Seconds(std::chrono::steady_clock::now().time_since_epoch()).count();
  }
  void sleep(double seconds) override { std::this_thread::sleep_for(Seconds(seconds)); }
  std::unique_ptr<Window> open_window(std::optional<Size> size, Size shape,
                                      WindowState state) override;
  std::unique_ptr<AudioDevice> open_audio(AudioDevice::Fill fill) override;

  // Whether a device was left hanging. The libraries' own clean-up at exit may then hang too.
  [[nodiscard]] bool has_abandoned_audio() const { return has_abandoned_audio_; }

 private:
  bool has_abandoned_audio_ = false;

  using Seconds = std::chrono::duration<double>;
};

}  // namespace flyback
