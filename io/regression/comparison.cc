#include "io/regression/comparison.h"

#include <algorithm>
#include <cmath>

#include "io/files.h"
#include "io/media/frame_buffer.h"
#include "io/media/reading/input.h"
#include "io/regression/ssim.h"
#include "pipeline/base/error.h"

namespace flyback {
namespace {

// A file's frames as they are stored: upright, but not scaled or deinterlaced.
class StoredFrames {
 public:
  explicit StoredFrames(const std::string& path) : input_(path, {.interlace = Interlace::kOff}) {
    if (!input_.info().shape)
      throw Error("{}: a pattern has no size to compare at", shown_path(path));
    input_.begin({});
  }

  bool advance() {
    std::optional<MediaItem> item = input_.next();
    if (item) frames_.replace(std::get<VideoFrame>(std::move(*item)));
    return item.has_value();
  }

  Picture picture() {
    const Size size = frames_.frame().shape.size;
    return frames_.placed({size, size});
  }

  [[nodiscard]] std::vector<std::string> warnings() const { return input_.warnings(); }

 private:
  Input input_;
  FrameBuffer frames_ = FrameBuffer(kernels::KernelSet{});
};

struct Differences {
  int largest = 0;
  std::int64_t squares = 0;
  std::int64_t over_tolerance = 0;
};

Differences differences_of(const Picture& a, const Picture& b, int tolerance) {
  std::array<std::int64_t, 256> counts{};
  for (int c = 0; c < 3; ++c) {
    for (int y = 0; y < a.size.height; ++y) {
      const std::span one(a.row(c, y), static_cast<std::size_t>(a.size.width));
      const std::uint8_t* other = b.row(c, y);
      if (std::equal(one.begin(), one.end(), other)) continue;
      for (const std::uint8_t code : one) ++counts[std::abs(code - *other++)];
    }
  }
  Differences found;
  for (int difference = 1; difference < 256; ++difference) {
    if (counts[difference] > 0) found.largest = difference;
    found.squares += counts[difference] * difference * difference;
    if (difference > tolerance) found.over_tolerance += counts[difference];
  }
  return found;
}

PictureBuffer copy_of(const Picture& picture) {
  PictureBuffer copy(picture.size);
  for (int y = 0; y < picture.size.height; ++y) {
    for (int c = 0; c < 3; ++c) std::copy_n(picture.row(c, y), picture.size.width, copy.rows(y)[c]);
  }
  return copy;
}

class Tally {
 public:
  explicit Tally(Comparison& result) : result_(result) {}

  void add(const Picture& a, const Picture& b, std::int64_t frame) {
    const bool sizes_agreed = result_.sizes[0] == result_.sizes[1];
    if (frame == 0 || (sizes_agreed && a.size != b.size)) {
      result_.sizes = {a.size, b.size};
      result_.worst = {copy_of(a), copy_of(b)};
    }
    if (a.size != b.size) return;

    Comparison::Figures& figures =
        result_.figures ? *result_.figures : result_.figures.emplace(Comparison::Figures{});
    const Differences found = differences_of(a, b, result_.tolerance);
    if (std::pair(found.largest, found.squares) > std::pair(worst_.largest, worst_.squares)) {
      worst_ = found;
      figures.worst_frame = frame;
      figures.largest_difference = found.largest;
      if (sizes_agreed) result_.worst = {copy_of(a), copy_of(b)};
    }
    squares_ += static_cast<double>(found.squares);
    ssim_sum_ += found.squares == 0 ? 1 : structural_similarity(a, b);
    figures.samples += std::int64_t{3} * a.size.width * a.size.height;
    figures.samples_over_tolerance += found.over_tolerance;
    figures.psnr_db =
        10 * std::log10(255.0 * 255 * static_cast<double>(figures.samples) / squares_);
    figures.ssim = ssim_sum_ / ++frames_;
  }

 private:
  Comparison& result_;
  Differences worst_;
  double squares_ = 0;
  double ssim_sum_ = 0;
  double frames_ = 0;
};

}  // namespace

std::string Comparison::summary() const {
  if (sizes[0] != sizes[1])
    return fmt::format("sizes differ: {}x{} and {}x{}", sizes[0].width, sizes[0].height,
                       sizes[1].width, sizes[1].height);
  if (frames[0] != frames[1])
    return fmt::format("frame counts differ: {} and {}", frames[0], frames[1]);
  if (figures->largest_difference == 0) return "identical";
  const std::string largest =
      fmt::format("largest difference {}{}", figures->largest_difference,
                  frames[0] > 1 ? fmt::format(" in frame {}", figures->worst_frame) : "");
  return alike() ? largest
                 : fmt::format("{}; {} samples are over the tolerance of {}", largest,
                               figures->samples_over_tolerance, tolerance);
}

Comparison compare_files(const std::string& expected, const std::string& actual, int tolerance) {
  if (expected == "-" && actual == "-") throw Error("only one of the two can be standard input");
  std::array<StoredFrames, 2> files = {StoredFrames(expected), StoredFrames(actual)};
  Comparison result;
  result.tolerance = tolerance;
  Tally tally(result);
  for (std::array<bool, 2> more = {true, true}; more[0] || more[1];) {
    for (int i = 0; i < 2; ++i) {
      more[i] = more[i] && files[i].advance();
      result.frames[i] += more[i] ? 1 : 0;
    }
    if (more[0] && more[1]) tally.add(files[0].picture(), files[1].picture(), result.frames[0] - 1);
  }
  for (const StoredFrames& file : files) {
    for (const std::string& warning : file.warnings()) result.warnings.push_back(warning);
  }
  return result;
}

}  // namespace flyback
