// Where a render goes.
#pragma once

#include <vector>

#include "io/file_ledger.h"
#include "io/media/frame.h"
#include "io/media/sound_request.h"
#include "pipeline/base/error.h"

struct AVStream;

namespace flyback {

enum class OutputFormat { kMp4, kMkv, kMov, kWebm, kGif, kY4m, kPng, kNull };

// In the order of the enumerators; all but the last are extensions too.
std::vector<std::string> output_format_names();
constexpr bool can_hold_sound(OutputFormat format) { return format <= OutputFormat::kWebm; }

struct OutputOptions {
  std::string path;  // "-" is standard output.
  OutputFormat format = OutputFormat::kMp4;
  Size size;
  Ratio rate = {25, 1};
  Ratio time_base = {1, 25};
  bool lossless = false;
  std::string codec;  // Empty for the format's default, like the next two.
  std::string pixel_format;
  std::optional<double> crf;
  int threads = 1;
  bool overwrite = false;
  bool makes_folder = false;
  const AVStream* sound = nullptr;
  bool sound_is_whole = false;  // Nothing is cut from it, so it may be copied.
  Warn warn = [](const std::string& /*message*/) {};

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
  // Empty if it takes no sound.
  [[nodiscard]] virtual std::optional<SoundRequest> sound_request() const { return std::nullopt; }
  // A SoundBlock or a SoundPacket, as requested.
  virtual void write_sound(MediaItem /*item*/) {}
  virtual void finish() {}
};

}  // namespace flyback
