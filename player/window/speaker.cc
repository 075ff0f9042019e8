#include "player/window/speaker.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <mutex>

#include "player/window/sdl.h"

namespace flyback {
namespace {

constexpr SoundRequest kFormat;
constexpr int kFloatsPerS = kFormat.sample_rate * kFormat.channels;
constexpr int kRingS = 4;
constexpr double kHungS = 1;

}  // namespace

double wall_s() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

struct Speaker::Device {
  Device() = default;
  ~Device() {
    if (id != 0) SDL_CloseAudioDevice(id);
  }
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  void lock() const { SDL_LockAudioDevice(id); }
  void unlock() const { SDL_UnlockAudioDevice(id); }

  sdl::Subsystem audio{SDL_INIT_AUDIO};
  SDL_AudioDeviceID id = 0;
};

Speaker::Speaker()
    : device_(std::make_unique<Device>()), ring_(std::size_t{kRingS} * kFloatsPerS) {}

// The device goes first, since its thread reads the ring.
Speaker::~Speaker() { device_.reset(); }

std::unique_ptr<Speaker> Speaker::open() {
  const sdl::Hush hush;
  std::unique_ptr<Speaker> speaker(new Speaker());
  if (!speaker->device_->audio.started()) return nullptr;
  SDL_AudioSpec wanted{};
  wanted.freq = kFormat.sample_rate;
  wanted.format = AUDIO_F32SYS;
  wanted.channels = static_cast<Uint8>(kFormat.channels);
  wanted.samples = 1024;
  wanted.userdata = speaker.get();
  wanted.callback = [](void* self, Uint8* bytes, int count) {
    static_cast<Speaker*>(self)->fill(
        {reinterpret_cast<float*>(bytes), static_cast<std::size_t>(count) / sizeof(float)});
  };
  speaker->device_->id = SDL_OpenAudioDevice(nullptr, 0, &wanted, nullptr, 0);
  return speaker->device_->id == 0 ? nullptr : std::move(speaker);
}

bool Speaker::has_room() const { return queued_s() < kRingS - 1; }

double Speaker::queued_s() const {
  const std::lock_guard lock(*device_);
  return static_cast<double>(written_ - read_) / kFloatsPerS;
}

void Speaker::queue(const SoundBlock& block) {
  const std::lock_guard lock(*device_);
  for (const float sample : block.interleaved()) ring_[written_++ % std::ssize(ring_)] = sample;
  written_until_s_ = block.end_s;
}

void Speaker::skip_to(double time_s) {
  const std::lock_guard lock(*device_);
  const std::int64_t kept =
      kFormat.channels *
      std::llround(std::max(written_until_s_ - time_s, 0.0) * kFormat.sample_rate);
  read_ = std::max(read_, written_ - kept);
}

void Speaker::clear() {
  const std::lock_guard lock(*device_);
  read_ = written_;
  filled_at_wall_s_.reset();
}

void Speaker::set_paused(bool paused) {
  SDL_PauseAudioDevice(device_->id, paused ? 1 : 0);
  const std::lock_guard lock(*device_);
  if (paused) filled_at_wall_s_.reset();
}

void Speaker::fill(std::span<float> out) {
  buffer_s_ = static_cast<double>(out.size()) / kFloatsPerS;
  filled_from_s_ = written_until_s_ - static_cast<double>(written_ - read_) / kFloatsPerS;
  filled_at_wall_s_ = read_ < written_ ? std::optional(wall_s()) : std::nullopt;
  // Six channels mixed down to two can add up to more than full scale.
  const float gain = gain_;
  for (float& sample : out)
    sample =
        read_ < written_ ? std::clamp(gain * ring_[read_++ % std::ssize(ring_)], -1.0F, 1.0F) : 0;
}

// A buffer is asked for as the one before it starts to play. Between two, a steady clock fills in.
std::optional<double> Speaker::position_s() const {
  const std::lock_guard lock(*device_);
  if (!filled_at_wall_s_ || wall_s() - *filled_at_wall_s_ > kHungS) return std::nullopt;
  return filled_from_s_ - buffer_s_ + std::min(wall_s() - *filled_at_wall_s_, 2 * buffer_s_);
}

}  // namespace flyback
