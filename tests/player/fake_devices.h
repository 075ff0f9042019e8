// A clock that moves only when the player sleeps or draws, with a window and a speaker on it.
#pragma once

#include <cmath>
#include <deque>
#include <vector>

#include "player/window/devices.h"

namespace flyback {

class FakeDevices final : public Devices {
 public:
  static constexpr int kBufferSamples = 1024;

  // What the machine is like.
  double draw_cost_s = 0.002;
  double audio_speed = 1;  // Of its crystal, against the clock's.
  bool has_audio = true;
  double audio_hangs_at_s = HUGE_VAL;
  Size window_size = {32, 24};
  std::deque<std::pair<double, std::string>> keys;
  // Is asked for an event whenever the player has nothing else to do.
  std::function<std::optional<WindowEvent>()> user;

  // What it has seen.
  std::vector<double> presented_at_s;
  std::vector<Motion> screen_motions;
  std::int64_t samples_heard = 0;  // Silence is not counted.
  double first_heard_at_s = HUGE_VAL;
  double last_heard_at_s = 0;
  bool audio_was_abandoned = false;
  CanvasBuffer screen{{1, 1}};
  int panels_presented = 0;

  [[nodiscard]] double now_s() const override { return now_s_; }

  // A loop that waits for the clock would otherwise stand still.
  void sleep(double seconds) override {
    const double until_s = now_s_ + std::max(seconds, 1e-6);
    while (is_playing_ && next_buffer_at_s_ <= std::min(until_s, audio_hangs_at_s)) play_buffer();
    now_s_ = until_s;
  }

  std::unique_ptr<Window> open_window(std::optional<Size> /*size*/, Size /*shape*/,
                                      WindowState /*state*/) override {
    return std::make_unique<FakeWindow>(*this);
  }

  std::unique_ptr<AudioDevice> open_audio(AudioDevice::Fill fill) override {
    fill_ = std::move(fill);
    return has_audio ? std::make_unique<FakeAudio>(*this) : nullptr;
  }

 private:
  class FakeWindow final : public Window {
   public:
    explicit FakeWindow(FakeDevices& devices) : devices_(devices) {
      devices.screen = CanvasBuffer(devices.window_size);
    }

    std::optional<WindowEvent> next_event(double wait_s) override {
      if (std::optional<WindowEvent> event = devices_.user ? devices_.user() : std::nullopt)
        return event;
      auto& keys = devices_.keys;
      const double key_in_s = keys.empty() ? HUGE_VAL : keys.front().first - devices_.now_s_;
      devices_.sleep(std::min(wait_s, key_in_s));
      if (key_in_s > wait_s) return std::nullopt;
      WindowEvent event = {WindowEvent::kKey, keys.front().second};
      keys.pop_front();
      return event;
    }
    [[nodiscard]] Size size() const override { return devices_.window_size; }
    Canvas begin_frame() override {
      devices_.sleep(devices_.draw_cost_s);
      return devices_.screen.view();
    }
    void present(const PanelPicture* panel) override {
      devices_.panels_presented += panel != nullptr ? 1 : 0;
      devices_.presented_at_s.push_back(devices_.now_s_);
    }
    void make_room_beside(int /*width*/) override {}
    void set_title(const std::string& /*title*/) override {}
    [[nodiscard]] WindowState state() const override { return WindowState::kWindowed; }
    void set_state(WindowState /*state*/) override {}
    void set_motion(Motion motion) override { devices_.screen_motions.push_back(motion); }
    void set_cursor(Cursor /*cursor*/) override {}

   private:
    FakeDevices& devices_;
  };

  class FakeAudio final : public AudioDevice {
   public:
    explicit FakeAudio(FakeDevices& devices) : devices_(devices) {}
    void set_motion(Motion motion) override {
      devices_.is_playing_ = motion == Motion::kPlaying;
      devices_.next_buffer_at_s_ = devices_.now_s_ + 1e-3;
    }
    [[nodiscard]] bool is_unplugged() const override { return false; }
    void abandon() override { devices_.audio_was_abandoned = true; }

   private:
    FakeDevices& devices_;
  };

  // It is heard once the buffer before it has played.
  void play_buffer() {
    constexpr SoundRequest kFormat = AudioDevice::kFormat;
    const double sample_s = 1 / (kFormat.sample_rate * audio_speed);
    now_s_ = next_buffer_at_s_;
    next_buffer_at_s_ += kBufferSamples * sample_s;
    std::array<float, kBufferSamples * kFormat.channels> buffer{};
    fill_(buffer);
    for (int i = 0; i < kBufferSamples; ++i) {
      if (buffer[i * kFormat.channels] == 0) continue;
      ++samples_heard;
      last_heard_at_s = next_buffer_at_s_ + i * sample_s;
      first_heard_at_s = std::min(first_heard_at_s, last_heard_at_s);
    }
  }

  double now_s_ = 0;
  AudioDevice::Fill fill_;
  bool is_playing_ = false;
  double next_buffer_at_s_ = 0;
};

}  // namespace flyback
