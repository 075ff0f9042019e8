#include "player/window/speaker.h"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <utility>

namespace flyback {
namespace {

constexpr SoundRequest kFormat = AudioDevice::kFormat;
constexpr int kFloatsPerS = kFormat.sample_rate * kFormat.channels;
constexpr int kRingS = 4;
// The picture waits this long for a device. A wireless one may need more than a second to wake,
// which is no fault.
constexpr double kStalledS = 0.25;
constexpr double kHungS = 2;

}  // namespace

// Counts are of floats.
struct Speaker::Queue {
  [[nodiscard]] double queued_s() const {
    return speed * static_cast<double>(written - read) / kFloatsPerS;
  }

  void fill(std::span<float> out) {
    const std::lock_guard lock(mutex);
    if (clock == nullptr) return;
    asked_at_s = clock->now_s();
    buffer_s = static_cast<double>(out.size()) / kFloatsPerS;
    buffer_from_s = read < written ? std::optional(written_until_s - queued_s()) : std::nullopt;
    // Six channels mixed down to two can add up to more than full scale.
    for (float& sample : out)
      sample = read < written ? std::clamp(gain * ring[read++ % std::ssize(ring)], -1.0F, 1.0F) : 0;
  }

  std::mutex mutex;
  const Clock* clock = nullptr;  // Null once the speaker has gone.
  float gain = 1;
  double speed = 1;
  std::vector<float> ring;
  std::int64_t written = 0;
  std::int64_t read = 0;
  double written_until_s = 0;

  double asked_at_s = 0;  // By the clock.
  double buffer_s = 0;
  std::optional<double> buffer_from_s;  // Empty if the last buffer had no sound in it.
};

Speaker::Speaker(Devices& devices) : devices_(devices), queue_(std::make_shared<Queue>()) {
  queue_->clock = &devices;
}

Speaker::~Speaker() {
  set_motion(Motion::kPaused);
  if (hung_when_paused_) device_->abandon();
  device_.reset();
  const std::lock_guard lock(queue_->mutex);
  queue_->clock = nullptr;
}

void Speaker::switch_on() {
  if (std::exchange(is_on_, true)) return;
  queue_->ring.resize(std::size_t{kRingS} * kFloatsPerS);
  device_ = devices_.open_audio([queue = queue_](std::span<float> out) { queue->fill(out); });
}

double Speaker::silent_for_s() const {
  const std::lock_guard lock(queue_->mutex);
  return motion_ == Motion::kPlaying ? devices_.now_s() - queue_->asked_at_s : 0;
}

bool Speaker::is_working() const {
  return device_ && !device_->is_unplugged() && silent_for_s() < kStalledS;
}

std::optional<std::string> Speaker::fault() const {
  if (!is_on_) return std::nullopt;
  if (!device_) return "there is no audio device, so there will be no sound";
  if (device_->is_unplugged() || silent_for_s() > kHungS)
    return "the audio device has stopped, so the film goes on without sound";
  return std::nullopt;
}

bool Speaker::has_room() const {
  const std::lock_guard lock(queue_->mutex);
  return queue_->queued_s() / queue_->speed < kRingS - 1;
}

void Speaker::set_speed(double speed) {
  const std::lock_guard lock(queue_->mutex);
  queue_->speed = speed;
}

double Speaker::queued_s() const {
  const std::lock_guard lock(queue_->mutex);
  return queue_->queued_s();
}

void Speaker::queue(std::span<const float> samples, double end_s) {
  Queue& queue = *queue_;
  const std::lock_guard lock(queue.mutex);
  for (const float sample : samples) queue.ring[queue.written++ % std::ssize(queue.ring)] = sample;
  queue.written_until_s = end_s;
}

void Speaker::skip_to(double time_s) {
  Queue& queue = *queue_;
  const std::lock_guard lock(queue.mutex);
  const double kept_s = std::max(queue.written_until_s - time_s, 0.0) / queue.speed;
  const std::int64_t kept = kFormat.channels * std::llround(kept_s * kFormat.sample_rate);
  queue.read = std::max(queue.read, queue.written - kept);
}

void Speaker::clear() {
  const std::lock_guard lock(queue_->mutex);
  queue_->read = queue_->written;
  queue_->buffer_from_s.reset();
}

void Speaker::set_motion(Motion motion) {
  if (!device_ || motion == motion_) return;
  if (motion == Motion::kPaused) hung_when_paused_ = silent_for_s() >= kStalledS;
  motion_ = motion;
  device_->set_motion(motion);
  const std::lock_guard lock(queue_->mutex);
  if (motion == Motion::kPaused) queue_->buffer_from_s.reset();
  if (!hung_when_paused_) queue_->asked_at_s = devices_.now_s();
}

void Speaker::set_gain(double gain) {
  const std::lock_guard lock(queue_->mutex);
  queue_->gain = as_float(gain);
}

// A buffer is asked for as the one before it starts to play. Between two, the clock fills in.
std::optional<double> Speaker::position_s() const {
  if (!is_working()) return std::nullopt;
  const Queue& queue = *queue_;
  const std::lock_guard lock(queue_->mutex);
  if (!queue.buffer_from_s) return std::nullopt;
  const double since_s = std::min(devices_.now_s() - queue.asked_at_s, 2 * queue.buffer_s);
  return *queue.buffer_from_s + queue.speed * (since_s - queue.buffer_s);
}

}  // namespace flyback
