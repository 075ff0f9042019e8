#pragma once

#include <chrono>
#include <thread>

#include "player/window/devices.h"

namespace flyback {

class SdlDevices final : public Devices {
 public:
  [[nodiscard]] double now_s() const override {
    return Seconds(std::chrono::steady_clock::now().time_since_epoch()).count();
  }
  void sleep(double seconds) override { std::this_thread::sleep_for(Seconds(seconds)); }
  std::unique_ptr<Window> open_window(std::optional<Size> size, Size shape,
                                      WindowState state) override;
  std::unique_ptr<AudioDevice> open_audio(AudioDevice::Fill fill) override;

 private:
  using Seconds = std::chrono::duration<double>;
};

}  // namespace flyback
