// Pictures that FFmpeg's demuxers do not give: HEIC and AVIF, animated WebP, and numbered files.
#pragma once

#include <vector>

#include "io/media/frame.h"
#include "io/media/reading/input_bytes.h"
#include "io/numbered_name.h"

namespace flyback {

// Errors do not name the file; the caller does.
class ImageRun {
 public:
  virtual ~ImageRun() = default;

  // Empty at the end.
  virtual std::optional<VideoFrame> next() = 0;
  // To the picture that is showing at this time.
  virtual void seek(double time_s) = 0;
  // Empty for a still.
  [[nodiscard]] virtual std::optional<double> duration_s() const { return std::nullopt; }
  [[nodiscard]] virtual Ratio rate() const { return {25, 1}; }
  [[nodiscard]] virtual Ratio time_base() const { return rate().inverse(); }
  [[nodiscard]] virtual std::vector<std::string> warnings() const { return {}; }
};

inline constexpr std::size_t kLargestImageFileBytes = std::size_t{1024} << 20U;

// Each is null unless the bytes start as that format does, and then reads them all.
std::unique_ptr<ImageRun> open_if_heif(std::string_view start, InputBytes& bytes);
std::unique_ptr<ImageRun> open_if_animated_webp(std::string_view start, InputBytes& bytes);
inline constexpr std::size_t kBytesThatTellTheFormat = 21;

// Empty unless the name has a number in it, and no file has that very name.
std::optional<NumberedName> as_numbered_input(const std::string& name);
std::unique_ptr<ImageRun> open_numbered(const NumberedName& name, Ratio rate);

}  // namespace flyback
