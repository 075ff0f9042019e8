// A video, an image or a pattern, as one stream of pictures and sound in the order that they are
// needed.
#pragma once

#include <atomic>
#include <cmath>
#include <functional>
#include <vector>

#include "io/media/frame.h"
#include "io/media/sound/sound_request.h"
#include "io/media/sound/sound_track.h"
#include "pipeline/front/survey/survey.h"
#include "pipeline/television/cvbs_reader.h"

struct AVFormatContext;

namespace flyback {

class InputReader;
class LiveSource;

// What was decided by looking at an input's pictures.
struct Findings {
  Cutout cutout{};
  std::optional<Parity> undeclared_first_field{};
  bool has_empty_alpha = false;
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
  television::CvbsOptions signal{};              // For "cvbs:FILE".
  // Setting it does what interrupt() does, and also ends the constructor. It must outlive the
  // input.
  std::atomic<bool>* interrupted = nullptr;
};

struct InputInfo : Source {
  bool is_still = true;
  bool is_seekable = true;
  bool is_live = false;       // A screen, a window or a camera.
  Ratio rate = {25, 1};       // Of its pictures, which are its fields if it is interlaced.
  Ratio frame_rate{};         // 0 for a still.
  Ratio time_base = {1, 25};  // Fine enough for every frame's time.
  double origin_s = 0;        // The file's own time for 0.
  std::optional<double> duration_s;
  bool may_have_pull_down = false;
  bool has_captions = false;  // In its first frames.
  // A copy of its tracks, chapters and tags. Null for what FFmpeg does not read.
  std::shared_ptr<const AVFormatContext> container;
  std::optional<int> sound_stream;  // The one that a player would take.
  std::vector<SoundTrack> sounds;   // All that can be read, in the file's order.

  [[nodiscard]] bool has_sound() const { return sound_stream.has_value(); }
};

struct Reading {
  double from_s = 0;  // The pictures start at or before this.
  Seeking seeking = Seeking::kSure;
  std::vector<SoundRequest> sounds{};     // For each of the input's. Any beyond these are left out.
  double sound_from_s = 0;                // Exactly.
  std::optional<double> sound_until_s{};  // Exactly, unless it is copied.
  double sound_lead_s = 0;                // How far ahead of each picture its sound comes.
  bool sound_only = false;
  bool minds_lost_sound = false;   // Whether sound that cannot be given is worth a warning.
  bool minds_late_tracks = false;  // The same for subtitles and data that begin unannounced.
  bool marks_end_of_pictures = false;
};

// What other threads may change while an input is being read.
struct InputControls {
  std::atomic<bool>& interrupted;
  std::atomic<double> clock_s = -1;
  std::atomic<int> skipped = 0;
  std::atomic<double> only_sound_until_s = -HUGE_VAL;
};

bool is_pattern(std::string_view input_name);
inline constexpr std::string_view kSignalPrefix = "cvbs:";
// The FILE of "cvbs:FILE". Empty for any other input.
std::optional<std::string> signal_file_of(std::string_view input_name);

class Input {
 public:
  // A path, numbered images, "-", "pattern:NAME", "cvbs:FILE" or a live source. Errors, here and
  // later, name it.
  Input(std::string name, const InputOptions& options);
  ~Input();
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const InputInfo& info() const { return info_; }

  [[nodiscard]] const Findings& findings() const { return findings_; }
  // A line for each of those that the user should be told of.
  [[nodiscard]] const std::vector<std::string>& guesses() const { return guesses_; }

  // When the picture that is showing at this time appeared, as far as can be told without decoding.
  // Before begin().
  [[nodiscard]] double frame_time_s(double time_s);

  // Its sound tracks, each read through to see whether it has gaps. A pipe's cannot be.
  [[nodiscard]] std::vector<SoundTrack> sounds_checked_for_gaps() const;

  // Once, before next().
  void begin(const Reading& reading);
  // Empty at the end.
  std::optional<MediaItem> next();
  // Ends the input, and a next() that is waiting on a pipe. Any thread or signal handler may call
  // it.
  void interrupt() { controls_.interrupted = true; }
  // A player's clock. Sound then keeps ahead of it however slowly the pictures are decoded, and
  // pictures that are far behind it are skipped. Any thread may call these two.
  void keep_up_with(double time_s) { controls_.clock_s = time_s; }
  [[nodiscard]] int take_skipped_count() { return controls_.skipped.exchange(0); }
  // Gives no more pictures, and then all the sound up to this time, wherever the file has it. Any
  // thread may call it.
  void finish_with_sound_until(double time_s) { controls_.only_sound_until_s = time_s; }

  // Null unless it is live. For a player, which cannot wait in next().
  [[nodiscard]] LiveSource* live() const;

  // What was wrong with the part that has been read, if anything.
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  // Does the work, and puts the input's name before the message of any Error.
  template <typename Work>
  decltype(auto) naming_errors(const Work& work) const;

  std::string name_;
  std::atomic<bool> own_interrupted_ = false;
  InputControls controls_;
  std::unique_ptr<InputReader> reader_;
  InputInfo info_;
  Findings findings_;
  std::vector<std::string> guesses_;
  std::optional<std::string> colour_fault_;
};

}  // namespace flyback
