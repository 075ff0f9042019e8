#include "pipeline/signal/cvt.h"

#include <algorithm>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

constexpr int kCellPixels = 8;
constexpr int kFrontPorchLines = 3;
constexpr int kLeastBackPorchLines = 3;
constexpr double kSyncAndBackPorchUs = 550;
constexpr int kHsyncPercent = 8;

// The length of V-sync tells the picture's shape.
int vsync_lines(Size size) {
  struct Code {
    Size shape;
    int lines;
  };
  for (const auto [shape, lines] :
       {Code{{4, 3}, 4}, {{16, 9}, 5}, {{16, 10}, 6}, {{5, 4}, 7}, {{15, 9}, 7}}) {
    if (size.height % shape.height == 0 && size.height / shape.height * shape.width == size.width)
      return lines;
  }
  return 10;
}

}  // namespace

// In single precision, since the counts are cut off to whole numbers and must stay as released.
ModelineCounts cvt_counts(Size size, double field_hz, Scan scan) {
  const bool interlaced = scan == Scan::kInterlaced;
  const int width = round_up(size.width, kCellPixels);
  const int field_lines = interlaced ? size.height / 2 : size.height;
  const float lines_outside_sync =
      static_cast<float>(field_lines + kFrontPorchLines) + (interlaced ? 0.5F : 0);
  const float line_us =
      as_float(1e6 / as_float(field_hz) - kSyncAndBackPorchUs) / lines_outside_sync;

  const int vsync = vsync_lines({width, size.height});
  const int sync_and_back =
      std::max(static_cast<int>(kSyncAndBackPorchUs / line_us) + 1, vsync + kLeastBackPorchLines);
  const int total_lines = (field_lines + kFrontPorchLines + sync_and_back) * (interlaced ? 2 : 1);

  const float blank_percent = std::max(as_float(30 - 300 * line_us / 1000.0), 20.0F);
  const int blank =
      static_cast<int>(static_cast<float>(width) * blank_percent / (100.0 - blank_percent)) /
      (2 * kCellPixels) * 2 * kCellPixels;
  const int sync_end = width + blank / 2;
  const int sync_start =
      (sync_end - (width + blank) * kHsyncPercent / 100) / kCellPixels * kCellPixels + kCellPixels;
  const int vsync_start = size.height + kFrontPorchLines;
  return {{width, sync_start, sync_end, width + blank},
          {size.height, vsync_start, vsync_start + vsync, total_lines}};
}

}  // namespace flyback
