// Turns frames into a GIF's patches: the rectangle that has changed, with the unchanged pixels in
// it left transparent. The first frame's palette serves for as long as it suits the pictures.
#pragma once

#include "io/media/conversion/filter_chain.h"

namespace flyback {

inline constexpr int kGifTransparent = 255;
using GifPalette = std::array<std::uint32_t, kGifTransparent>;  // 0xffRRGGBB.

struct GifPatch {
  Box box;
  std::vector<std::uint8_t> indices;
  GifPalette palette{};
};

class GifFrames {
 public:
  // A pixel may be wrong by `error_codes` more, where that lets it stay or repeat its neighbour.
  GifFrames(Size size, double error_codes);

  // `drawn` is AV_PIX_FMT_0RGB32.
  void make_patch(const AVFrame& drawn, GifPatch& patch);

 private:
  // Finds the nearest of a palette's colours, and remembers.
  class Matcher {
   public:
    void set(const GifPalette& palette);
    [[nodiscard]] const GifPalette& palette() const { return palette_; }
    std::uint8_t index_of(std::uint32_t pixel);
    // In codes squared.
    double mean_error(std::span<const std::uint32_t> pixels);

   private:
    std::vector<int> by_green_;  // In order, with each colour's index in the low byte.
    GifPalette palette_{};
    std::vector<std::uint8_t> known_;
  };

  // Returns how many pixels did.
  std::int64_t find_changes(const AVFrame& drawn, Box& box);
  void take_samples(const AVFrame& drawn, const Box& box, std::int64_t changes);
  void choose_palette();
  GifPalette palette_for_samples();

  Size size_;
  int unseen_change_;
  int run_error_;                       // In codes squared.
  std::vector<std::uint32_t> written_;  // Each pixel, as it was when it last went into a patch.
  std::vector<std::uint8_t> has_changed_;
  std::vector<std::uint32_t> samples_;  // Of those that have.
  av::Frame sample_frame_ = av::make_frame();
  av::Frame palette_frame_ = av::make_frame();
  std::optional<FilterChain> palette_maker_;
  Matcher matcher_;
  Matcher trial_;
  std::optional<double> usual_error_;
};

}  // namespace flyback
