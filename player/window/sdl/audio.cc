#include "player/window/sdl/devices.h"
#include "player/window/sdl/sdl.h"

namespace flyback {
namespace {

constexpr int kBufferSamples = 1024;  // 21 ms.

// All that SDL's thread uses.
struct OpenAudio {
  explicit OpenAudio(AudioDevice::Fill filler) : fill(std::move(filler)) {
    if (!audio.started()) return;
    SDL_AudioSpec wanted{};
    wanted.freq = AudioDevice::kFormat.sample_rate;
    wanted.format = AUDIO_F32SYS;
    wanted.channels = static_cast<Uint8>(AudioDevice::kFormat.channels);
    wanted.samples = kBufferSamples;
    wanted.userdata = this;
    wanted.callback = [](void* self, Uint8* bytes, int count) {
      static_cast<OpenAudio*>(self)->fill(
          {reinterpret_cast<float*>(bytes), static_cast<std::size_t>(count) / sizeof(float)});
    };
    id = SDL_OpenAudioDevice(nullptr, 0, &wanted, nullptr, 0);
  }
  ~OpenAudio() {
    if (id != 0) SDL_CloseAudioDevice(id);
  }
  OpenAudio(const OpenAudio&) = delete;
  OpenAudio& operator=(const OpenAudio&) = delete;

  AudioDevice::Fill fill;
  sdl::Subsystem audio{SDL_INIT_AUDIO};
  SDL_AudioDeviceID id = 0;
};

class SdlAudio final : public AudioDevice {
 public:
  SdlAudio(std::unique_ptr<OpenAudio> open, bool& is_abandoned)
      : open_(std::move(open)), is_abandoned_(is_abandoned) {}

  void set_motion(Motion motion) override {
    SDL_PauseAudioDevice(open_->id, motion == Motion::kPaused ? 1 : 0);
  }
  [[nodiscard]] bool is_unplugged() const override {
    return SDL_GetAudioDeviceStatus(open_->id) == SDL_AUDIO_STOPPED;
  }
  // SDL's thread keeps it, until the program ends.
  void abandon() override { is_abandoned_ = open_.release() != nullptr; }

 private:
  std::unique_ptr<OpenAudio> open_;
  bool& is_abandoned_;
};

}  // namespace

std::unique_ptr<AudioDevice> SdlDevices::open_audio(AudioDevice::Fill fill) {
  const sdl::Hush hush;
  auto open = std::make_unique<OpenAudio>(std::move(fill));
  return open->id == 0 ? nullptr
                       : std::make_unique<SdlAudio>(std::move(open), has_abandoned_audio_);
}

}  // namespace flyback
