// How far two pictures, or two videos, are from each other, in 8-bit RGB codes.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pipeline/base/image.h"

namespace flyback {

struct Comparison {
  std::array<Size, 2> sizes;  // Of the first frames that differ in size, or else of the first.
  std::array<std::int64_t, 2> frames{};
  int tolerance = 0;

  // Over the frames that both have at one size. Empty if there is none.
  struct Figures {
    int largest_difference = 0;
    std::int64_t samples = 0;
    std::int64_t samples_over_tolerance = 0;
    double psnr_db = 0;  // Infinite for equal codes.
    double ssim = 0;
    std::int64_t worst_frame = 0;  // By largest difference, then by squared error. From 0.
  };
  std::optional<Figures> figures;
  std::array<PictureBuffer, 2> worst;
  std::vector<std::string> warnings;

  [[nodiscard]] bool alike() const {
    return sizes[0] == sizes[1] && frames[0] == frames[1] && figures->samples_over_tolerance == 0;
  }
  // One line.
  [[nodiscard]] std::string summary() const;
};

// Throws an Error that names a file that cannot be read.
Comparison compare_files(const std::string& expected, const std::string& actual, int tolerance);

}  // namespace flyback
