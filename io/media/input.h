// A video, an image or a pattern, as one stream of pictures and sound in the order that they are
// needed.
#pragma once

#include <atomic>
#include <functional>
#include <vector>

#include "io/media/frame.h"
#include "io/media/sound_request.h"
#include "pipeline/front/survey/survey.h"

struct AVFormatContext;
struct AVStream;

namespace flyback {

class ImageRun;
class LiveSource;

// What was decided by looking at an input's pictures.
struct Findings {
  Cutout cutout{};
  std::optional<Parity> undeclared_first_field{};
};

enum class SoundTracks { kOne, kAll };

struct InputOptions {
  int threads = 1;
  std::optional<int> audio_track{};              // Counted from 0. Empty for the file's default.
  SoundTracks sound_tracks = SoundTracks::kOne;  // Unless that names one.
  Interlace interlace = Interlace::kAuto;
  std::optional<Ratio> image_rate{};             // Of numbered images, or a live source.
  double sound_delay_s = 0;                      // Positive is later than the picture.
  std::function<Survey(const Shape&)> survey{};  // Without it, the frames are taken whole.
  std::optional<Findings> known_findings{};      // From an earlier opening of the same input.
  // Setting it does what interrupt() does, and also ends the constructor. It must outlive the
  // input.
  std::atomic<bool>* interrupted = nullptr;
};

struct InputInfo : Source {
  bool is_still = true;
  bool is_seekable = true;
  bool is_live = false;  // A screen, a window or a camera.
  Ratio rate = {25, 1};
  Ratio time_base = {1, 25};  // Fine enough for every frame's time.
  double origin_s = 0;        // The file's own time for 0.
  std::optional<double> duration_s;
  bool may_have_pull_down = false;
  const AVFormatContext* container = nullptr;  // Null for what FFmpeg does not read.
  const AVStream* sound = nullptr;             // The one that a player would take.
  std::vector<const AVStream*> sounds;         // All that can be read, in the file's order.
};

struct Reading {
  double from_s = 0;  // The pictures start at or before this.
  Seeking seeking = Seeking::kSure;
  std::vector<SoundRequest> sounds{};     // For each of the input's. Any beyond these are left out.
  double sound_from_s = 0;                // Exactly.
  std::optional<double> sound_until_s{};  // Exactly, unless it is copied.
  double sound_lead_s = 0;                // How far ahead of each picture its sound comes.
  bool sound_only = false;
  bool minds_lost_sound = false;  // Whether sound that cannot be given is worth a warning.
};

bool is_pattern(std::string_view input_name);

class Input {
 public:
  // A path, numbered images, "-", "pattern:NAME" or a live source. Errors, here and later, name it.
  Input(std::string name, const InputOptions& options);
  ~Input();
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;

  [[nodiscard]] const std::string& name() const { return name_; }
  // Not to be kept across begin().
  [[nodiscard]] const InputInfo& info() const { return info_; }

  [[nodiscard]] const Findings& findings() const { return findings_; }
  // A line for each of those that the user should be told of.
  [[nodiscard]] const std::vector<std::string>& guesses() const { return guesses_; }

  // When the picture that is showing at this time appeared, as far as can be told without decoding.
  // Before begin().
  [[nodiscard]] double frame_time_s(double time_s);

  // Once, before next().
  void begin(const Reading& reading);
  // Empty at the end.
  std::optional<MediaItem> next();
  // Ends the input, and a next() that is waiting on a pipe. Any thread or signal handler may call
  // it.
  void interrupt() { interrupted_ = true; }
  // A player's clock. Sound then keeps ahead of it however slowly the pictures are decoded, and
  // pictures that are far behind it are skipped. Any thread may call these two.
  void keep_up_with(double time_s) { clock_s_ = time_s; }
  [[nodiscard]] int take_skipped_count() { return skipped_.exchange(0); }

  // Null unless it is live. For a player, which cannot wait in next().
  [[nodiscard]] LiveSource* live() const { return live_.get(); }

  // What was wrong with the part that has been read, if anything.
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  struct File;
  void open();
  void open_images(std::unique_ptr<ImageRun> images);
  void open_live();
  void describe_file();
  void examine();
  Findings scout();
  std::optional<MediaItem> next_image();
  std::optional<MediaItem> next_live();
  [[nodiscard]] std::optional<std::string> damage() const;
  std::optional<MediaItem> next_from_file();

  std::string name_;
  InputOptions options_;
  InputInfo info_;
  Findings findings_;
  std::vector<std::string> guesses_;
  std::optional<std::string> profile_fault_;
  Reading reading_;
  const Pattern* pattern_ = nullptr;  // Until it has been handed out.
  std::atomic<bool> own_interrupted_ = false;
  std::atomic<bool>& interrupted_;
  std::atomic<double> clock_s_ = -1;
  std::atomic<int> skipped_ = 0;
  std::unique_ptr<File> file_;
  std::unique_ptr<ImageRun> images_;
  std::unique_ptr<LiveSource> live_;
};

}  // namespace flyback
