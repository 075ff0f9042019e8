// The subsampling kernels, through the two subsamplers that use them all.
#include <doctest/doctest.h>

#include <algorithm>
#include <random>

#include "kernels/half.h"
#include "pipeline/subsample/subsampler.h"

namespace flyback {
namespace {

struct Subsampling {
  Size drawn;
  YcbcrFormat format;
  bool is_hdr10 = false;
};

Subsampling random_subsampling(std::minstd_rand& random) {
  const auto among = [&](int count) { return static_cast<int>(random() % count); };
  const bool is_hdr10 = among(3) == 0;
  const Size drawn = {1 + among(200), 1 + among(30)};
  const int kind = among(is_hdr10 ? 3 : 2);
  const Size step = {kind == 2 ? 1 : 2, kind == 0 ? 2 : 1};
  const Size size = {drawn.width + drawn.width % step.width,
                     drawn.height + drawn.height % step.height};
  if (is_hdr10) return {drawn, {size, step, Siting::kLeft, 10, false, kernels::kBt2020}, true};
  return {drawn,
          {size, step, among(2) == 0 ? Siting::kLeft : Siting::kCentre, 8 + 2 * among(3),
           among(2) == 0, among(2) == 0 ? kernels::kBt601 : kernels::kBt709}};
}

// Runs of the extremes, where sums are largest, and of anything between.
std::vector<std::uint32_t> harsh_pixels(const Subsampling& job, std::minstd_rand& random) {
  std::vector<std::uint32_t> words;
  Rgb<std::uint32_t> codes{};
  for (int pixel = 0; pixel < job.drawn.width * job.drawn.height; ++pixel) {
    for (std::uint32_t& code : codes) {
      if (random() % 3 == 0)
        code = static_cast<std::uint32_t>(random() % 2 == 0 ? random() % 2 * 255 : random() % 256);
    }
    const auto half = [&](int c) {
      return kernels::to_half(std::pow(static_cast<float>(codes[c]) / 128, 3.0F));
    };
    if (job.is_hdr10) words.insert(words.end(), {half(0) | half(1) << 16U, half(2)});
    if (!job.is_hdr10) words.push_back(codes[0] << 16U | codes[1] << 8U | codes[2]);
  }
  words.shrink_to_fit();
  return words;
}

// Every buffer is of just the promised size, so a sanitizer sees any step outside.
Rgb<std::vector<int>> subsampled(const Subsampling& job, std::vector<std::uint32_t>& pixels,
                                 kernels::Target target) {
  const auto& [size, step, siting, bits, is_full_range, matrix] = job.format;
  const std::size_t bytes = bits > 8 ? 2 : 1;
  Rgb<std::vector<std::uint8_t>> planes;
  YcbcrPlanes out;
  for (int c = 0; c < 3; ++c) {
    out.strides[c] = static_cast<std::ptrdiff_t>(bytes) * size.width / (c == 0 ? 1 : step.width);
    planes[c].resize(out.strides[c] * size.height / (c == 0 ? 1 : step.height));
    out.planes[c] = planes[c].data();
  }
  const Encoding encoding = job.is_hdr10 ? Encoding::kLinear : Encoding::kSrgb;
  (job.is_hdr10 ? new_hdr10_subsampler(job.format, 1000, target)
                : new_srgb_subsampler(job.format, target))
      ->run({job.drawn, pixels.data(), std::ptrdiff_t{job.drawn.width} * words_in_a_pixel(encoding),
             encoding},
            out);
  Rgb<std::vector<int>> codes;
  for (int c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < planes[c].size(); i += bytes)
      codes[c].push_back(planes[c][i] + (bytes > 1 ? 256 * planes[c][i + 1] : 0));
  }
  return codes;
}

TEST_CASE("subsampling is within an 8-bit code of its references on every target") {
  for (unsigned seed = 1; seed <= 150; ++seed) {
    std::minstd_rand random(seed * 7919);
    const Subsampling job = random_subsampling(random);
    std::vector<std::uint32_t> pixels = harsh_pixels(job, random);
    const Rgb<std::vector<int>> expected = subsampled(job, pixels, kernels::Target::reference());
    for (const kernels::Target target : kernels::Target::supported()) {
      INFO(target.name(), ", seed ", seed, ", ", job.drawn.width, "x", job.drawn.height, ", ",
           job.format.bits, " bits, HDR10 ", job.is_hdr10);
      const Rgb<std::vector<int>> actual = subsampled(job, pixels, target);
      int largest = 0;
      for (int c = 0; c < 3; ++c) {
        for (std::size_t i = 0; i < actual[c].size(); ++i)
          largest = std::max(largest, std::abs(actual[c][i] - expected[c][i]));
      }
      CHECK(largest <= 1 << (job.format.bits - 8));
    }
  }
}

TEST_CASE("plain colours get the codes of ITU-R BT.709's 75% bars") {
  const Subsampling job = {{8, 8}, {{8, 8}}};
  for (const auto& [pixel, codes] : {std::pair(0xffffffU, Rgb<int>{235, 128, 128}),
                                     {0x000000U, {16, 128, 128}},
                                     {0xbfbf00U, {168, 44, 136}},
                                     {0x00bfbfU, {145, 147, 44}},
                                     {0xbf0000U, {51, 109, 212}},
                                     {0x0000bfU, {28, 212, 120}}}) {
    std::vector<std::uint32_t> pixels(64, pixel);
    const Rgb<std::vector<int>> actual = subsampled(job, pixels, kernels::Target::best());
    for (int c = 0; c < 3; ++c) CHECK(actual[c] == std::vector<int>(actual[c].size(), codes[c]));
  }
}

}  // namespace
}  // namespace flyback
