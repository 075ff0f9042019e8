// Where a render goes.
#pragma once

#include <cmath>
#include <vector>

#include "io/file_ledger.h"
#include "io/media/frame.h"
#include "io/media/sound_request.h"
#include "pipeline/base/error.h"

struct AVFormatContext;
struct AVStream;

namespace flyback {

enum class OutputFormat { kMp4, kMkv, kMov, kWebm, kGif, kY4m, kPng, kJpg, kWebp, kExr, kNull };

// In the order of the enumerators; all but the last are extensions too.
std::vector<std::string> output_format_names();
constexpr bool can_hold_sound(OutputFormat format) { return format <= OutputFormat::kWebm; }

constexpr bool is_a_picture(OutputFormat format) {
  return format >= OutputFormat::kPng && format <= OutputFormat::kExr;
}

// What an output takes over from its input, besides picture and sound: subtitle tracks, fonts,
// chapters and tags.
struct Extras {
  const AVFormatContext* container = nullptr;  // Null for none.
  std::string path{};                          // Empty if it cannot be read a second time.
  double from_s = 0;                           // The input's own time for the output's 0.
  double length_s = HUGE_VAL;
  std::optional<int> drawn_subtitle_track{};
};

struct OutputOptions {
  std::string path;                    // "-" is standard output.
  std::optional<NumberedName> series;  // If each picture is a file.
  OutputFormat format = OutputFormat::kMp4;
  Size size;
  Ratio rate = {25, 1};
  Ratio time_base = {1, 25};
  bool keeps_length_at_one_rate = false;  // By repeating or dropping frames, if it comes to that.
  std::optional<double> hdr_peak_nits;    // For HDR10.
  std::string maker;                      // To be recorded in a PNG or a Matroska file.
  bool lossless = false;
  std::string codec;  // Empty for the format's default, like the next two.
  std::string pixel_format;
  std::optional<double> crf;
  int threads = 1;
  bool overwrite = false;
  bool makes_folder = false;
  Extras extras;
  std::vector<const AVStream*> sounds;
  bool sound_is_whole = false;  // Nothing is cut from it, so it may be copied.
  Warn warn = [](const std::string& /*message*/) {};

  [[nodiscard]] Encoding encoding() const {
    return hdr_peak_nits || format == OutputFormat::kExr ? Encoding::kLinear : Encoding::kSrgb;
  }
  [[nodiscard]] Claim claim() const {
    return {.overwrite = overwrite, .makes_folder = makes_folder};
  }
};

// A file appears only at finish(); until then a failure leaves nothing behind and harms nothing.
class Output {
 public:
  // Throws, before any work is done, if the file exists or the encoder does not.
  static std::unique_ptr<Output> open(const OutputOptions& options, FileLedger& files);
  virtual ~Output() = default;

  // With undefined contents.
  virtual Canvas canvas() = 0;
  // What was drawn; or the last frame again, if canvas() has not been called since.
  virtual void write_frame(double time_s, double duration_s) = 0;
  // One for each sound track. Empty if it takes no sound.
  [[nodiscard]] virtual std::vector<SoundRequest> sound_requests() const { return {}; }
  // A SoundBlock or a SoundPacket, as requested.
  virtual void write_sound(MediaItem /*item*/) {}
  virtual void finish() {}
};

}  // namespace flyback
