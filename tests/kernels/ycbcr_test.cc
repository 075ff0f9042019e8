#include "kernels/ycbcr.h"

#include <doctest/doctest.h>

#include <random>
#include <vector>

namespace flyback::kernels {
namespace {

using Bytes = std::vector<std::uint8_t>;

// Every buffer is of just the promised size, so a sanitizer sees any step outside.
Rgb<Bytes> convert_noise(Target target, const YcbcrParams& params, int width) {
  std::minstd_rand random(width);
  const auto noise = [&](int count) {
    Bytes bytes(count);
    // A third are 0 or 255, where sums overflow.
    for (std::uint8_t& byte : bytes)
      byte = static_cast<std::uint8_t>(random() % 3 == 0 ? random() % 2 * 255 : random());
    return bytes;
  };
  const int half = width / 2;
  const std::array in = {noise(width), noise(half), noise(half), noise(half), noise(half)};
  std::vector<std::int16_t> scratch(width + 4);
  Rgb<Bytes> out = {Bytes(width), Bytes(width), Bytes(width)};
  ycbcr_kernel(target)(params,
                       {in[0].data(),
                        {in[1].data(), in[2].data()},
                        {in[3].data(), in[4].data()},
                        scratch.data(),
                        {out[0].data(), out[1].data(), out[2].data()}},
                       width);
  return out;
}

TEST_CASE("the Y'CbCr kernel gives its reference's codes on every target") {
  for (const Target target : Target::supported()) {
    for (const int width : {64, 66, 126, 130, 722, 20'000}) {
      for (const bool centred : {false, true}) {
        INFO(target.name(), ", width ", width, ", centred ", centred);
        const YcbcrParams bt709 = {16, 9539, 14686, 1747, 4366, 17305, centred};
        CHECK(convert_noise(target, bt709, width) ==
              convert_noise(Target::reference(), bt709, width));
      }
    }
  }
}

}  // namespace
}  // namespace flyback::kernels
