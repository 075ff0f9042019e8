// The player's timing on the default monitor, against a fake clock.
//
// The clip has 150 frames at 30 a second, and a constant sound of 5 s:
//   ffmpeg -f lavfi -i color=gray:64x48:r=30:d=5 -f lavfi -i "aevalsrc=0.25|0.25:s=48000:d=5"
//          -c:v libx264 -c:a flac -sample_fmt s16 five-seconds.mkv
#include "player/window/player.h"

#include <doctest/doctest.h>

#include "io/monitor_file.h"
#include "tests/player/fake_devices.h"

namespace flyback {
namespace {

constexpr int kFrames = 150;
constexpr double kFrameS = 1.0 / 30;
constexpr int kSamples = 5 * 48'000;
constexpr double kTimestampS = 0.001;  // Matroska rounds to this.

PlayStats play_on(FakeDevices& devices) {
  PlayOptions options;
  options.monitor.monitor = kDefaultMonitor;
  options.monitor.no_config = true;
  options.inputs = {FLYBACK_TEST_DATA "/five-seconds.mkv"};
  FileLedger files;
  return Player(options, devices, files).run();
}

// The most that a frame was shown apart from its own sound.
double worst_offset_s(const FakeDevices& devices) {
  double worst_s = 0;
  for (int frame = 1; frame < kFrames; ++frame) {
    const double heard_at_s = devices.first_heard_at_s + frame * kFrameS / devices.audio_speed;
    worst_s = std::max(worst_s, std::abs(devices.presented_at_s.at(frame) - heard_at_s));
  }
  return worst_s;
}

void check_unbroken_sound(const FakeDevices& devices) {
  CHECK(devices.samples_heard == kSamples);
  CHECK(std::abs(devices.last_heard_at_s - devices.first_heard_at_s - 5 / devices.audio_speed) <
        1e-4);
}

TEST_CASE("each frame is shown when its sound is heard") {
  FakeDevices devices;
  SUBCASE("on a quick machine") {}
  SUBCASE("on one that is only just quick enough") { devices.draw_cost_s = 0.028; }
  const PlayStats stats = play_on(devices);
  CHECK((stats.frames_shown == kFrames && stats.frames_dropped == 0));
  check_unbroken_sound(devices);
  // The first few frames teach it what drawing costs.
  for (int frame = 15; frame < kFrames; ++frame)
    CHECK(std::abs(devices.presented_at_s[frame] - devices.first_heard_at_s - frame * kFrameS) <
          kTimestampS);
  CHECK(worst_offset_s(devices) < devices.draw_cost_s);
  CHECK(std::abs(stats.seconds - devices.first_heard_at_s - 5) < devices.draw_cost_s + kTimestampS);
}

TEST_CASE("the screen saver is kept off only while the film plays") {
  using enum Motion;
  FakeDevices devices;
  devices.keys = {{1, " "}, {2, " "}};
  play_on(devices);
  CHECK(devices.screen_motions == std::vector{kPlaying, kPaused, kPlaying});
}

TEST_CASE("the picture follows an audio device whose crystal is out") {
  for (const double speed : {0.99, 1.01}) {
    FakeDevices devices;
    devices.audio_speed = speed;
    CHECK(play_on(devices).frames_dropped == 0);
    check_unbroken_sound(devices);
    CHECK(worst_offset_s(devices) < 0.003);  // Left alone it would reach 0.05 s.
  }
}

TEST_CASE("a slow machine drops as few frames as it can, and none of the sound") {
  FakeDevices devices;
  devices.draw_cost_s = 0.1;
  const PlayStats stats = play_on(devices);
  CHECK(stats.frames_shown + stats.frames_dropped == kFrames);
  CHECK((stats.frames_shown >= 49 && stats.frames_shown <= 52));  // 5 s, at 0.1 s each.
  check_unbroken_sound(devices);
}

TEST_CASE("a pause takes its own time, and loses nothing") {
  FakeDevices devices;
  devices.keys = {{1.0, " "}, {4.0, " "}};
  const PlayStats stats = play_on(devices);
  CHECK((stats.frames_shown == kFrames && devices.samples_heard == kSamples));
  CHECK(std::abs(stats.seconds - 8) < 0.05);
}

TEST_CASE("without an audio device the film keeps its own time") {
  FakeDevices devices;
  devices.has_audio = false;
  REQUIRE(play_on(devices).frames_shown == kFrames);
  for (int frame = 1; frame < kFrames; ++frame)
    CHECK(std::abs(devices.presented_at_s[frame] - devices.presented_at_s[0] - frame * kFrameS) <
          kTimestampS);
}

TEST_CASE("an audio device that hangs holds the film up for a quarter of a second") {
  FakeDevices devices;
  devices.audio_hangs_at_s = 1;
  const PlayStats stats = play_on(devices);
  CHECK((stats.frames_shown == kFrames && devices.audio_was_abandoned));
  CHECK((stats.seconds > 5 && stats.seconds < 5.3));
}

}  // namespace
}  // namespace flyback
