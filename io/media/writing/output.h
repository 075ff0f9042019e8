// Where a render goes.
#pragma once

#include <atomic>
#include <cmath>
#include <vector>

#include "io/file_ledger.h"
#include "io/media/frame.h"
#include "io/media/sound/sound_request.h"
#include "io/media/sound/sound_track.h"
#include "io/media/writing/output_format.h"
#include "kernels/target.h"
#include "pipeline/base/error.h"

struct AVFormatContext;

namespace flyback {

// What an output takes over from its input, besides picture and sound: subtitle tracks, fonts,
// chapters and tags.
struct Extras {
  std::shared_ptr<const AVFormatContext> container{};  // Null for none.
  std::string path{};                                  // Empty if it cannot be read a second time.
  double from_s = 0;                                   // The input's own time for the output's 0.
  double length_s = HUGE_VAL;
  std::optional<int> drawn_subtitle_track{};
  bool has_captions = false;  // Inside the picture's own track.
};

// The sizes that a finished file may have.
struct ByteRange {
  std::int64_t least = 0;
  std::int64_t most = INT64_MAX;
  const std::atomic<int>* signal_number = nullptr;  // Once there is one, no size is too small.

  [[nodiscard]] bool has_a_limit() const { return most < INT64_MAX; }
};

// Thrown instead of finishing a file whose size is outside its range.
struct WrongSize : std::exception {
  WrongSize(std::int64_t bytes, std::optional<double> reached_s)
      : bytes(bytes), reached_s(reached_s) {}
  std::int64_t bytes;
  std::optional<double> reached_s;  // If it was given up before its end.
};

// Throws a WrongSize. The first frames say too little about the rest to give up on.
void check_size_so_far(ByteRange range, std::int64_t bytes, double reached_s);
void check_final_size(ByteRange range, std::int64_t bytes);

struct OutputOptions {
  std::string path;                    // "-" is standard output.
  std::optional<NumberedName> series;  // If each picture is a file.
  OutputFormat format = OutputFormat::kMp4;
  Size size;
  double rows_per_line = 0;  // The output's rows to one of the monitor's scan lines.
  Ratio rate = {25, 1};
  Ratio time_base = {1, 25};
  bool keeps_length_at_one_rate = false;  // By repeating or dropping frames, if it comes to that.
  std::optional<double> hdr_peak_nits;    // For HDR10.
  std::string maker;                      // To be recorded in a PNG or a Matroska file.
  bool lossless = false;
  std::string codec;  // Empty for the format's default, like the next two.
  std::string pixel_format;
  std::optional<double> crf;
  std::optional<double> bits_per_s;
  std::vector<std::pair<std::string, std::string>> codec_options;
  double gif_error_codes = 0;  // How wrong a pixel may be, where that makes the file smaller.
  std::string sound_codec;     // Empty for the default, or "copy".
  // For all tracks together. Sound that takes more is encoded again.
  std::optional<double> most_sound_bits_per_s;
  ByteRange bytes;
  kernels::Target target = kernels::Target::best();
  int threads = 1;
  bool overwrite = false;
  bool makes_folder = false;
  Extras extras;
  std::vector<SoundTrack> sounds;
  bool sound_is_whole = false;  // Nothing is cut from it, so it may be copied.
  Warn warn = [](const std::string& /*message*/) {};

  [[nodiscard]] Encoding encoding() const {
    return hdr_peak_nits || format == OutputFormat::kExr ? Encoding::kLinear : Encoding::kSrgb;
  }
  [[nodiscard]] Claim claim() const {
    return {.overwrite = overwrite, .makes_folder = makes_folder, .warn = warn};
  }
};

// A file appears only at finish(); until then a failure leaves nothing behind and harms nothing.
class Output {
 public:
  // Throws, before any work is done, if the file exists or the encoder does not.
  static std::unique_ptr<Output> open(const OutputOptions& options, FileLedger& files);
  // Throws what open() would about the encoders and the container, and writes nothing.
  static void check_possible(OutputOptions options);
  virtual ~Output() = default;

  // With undefined contents.
  virtual Canvas canvas() = 0;
  // What was drawn; or the last frame again, if canvas() has not been called since.
  virtual void write_frame(double time_s, double duration_s) = 0;
  // One for each sound track. Empty if it takes no sound.
  [[nodiscard]] virtual std::vector<SoundRequest> sound_requests() const { return {}; }
  // A SoundBlock or a SoundPacket, as requested.
  virtual void write_sound(MediaItem /*item*/) {}
  // Only sound follows.
  virtual void end_pictures() {}
  virtual void finish() {}
};

}  // namespace flyback
