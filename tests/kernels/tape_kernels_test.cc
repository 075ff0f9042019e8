#include "kernels/television/kernel_set.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

namespace flyback::kernels {
namespace {

using TapeRow = std::vector<float>;

TapeRow random_tape_row(std::minstd_rand& random, int count) {
  TapeRow row(count);
  for (float& value : row) value = static_cast<float>(random() % 2001) / 1000 - 1;
  return row;
}

// A NaN is a miss.
int tape_misses(const TapeRow& got, const TapeRow& wanted, int count, float tolerance) {
  int misses = 0;
  for (int i = 0; i < count; ++i) misses += std::abs(got[i] - wanted[i]) <= tolerance ? 0 : 1;
  return misses;
}

TEST_CASE("the tape's kernels match their references on every target") {
  const TelevisionKernels reference{Target::reference()};
  for (const Target target : Target::supported()) {
    const TelevisionKernels kernels{target};
    std::minstd_rand random(27);
    for (int trial = 0; trial < 40; ++trial) {
      const int count = 1 + static_cast<int>(random() % 1400);
      INFO(target.name(), ", trial ", trial, ", count ", count);
      TapeRow in = random_tape_row(random, count + 2 * kMaxLanes);
      TapeRow got = random_tape_row(random, count + kMaxLanes);
      TapeRow wanted = got;

      const auto knots = [&] {
        return random_tape_row(random, TapeColourParams::knots_for(count));
      };
      const std::array errors = {knots(), knots(), knots()};
      const TapeColourParams colour = {in[0], errors[0].data(), errors[1].data(), errors[2].data()};
      kernels.tape_colour(colour, in.data() + kMaxLanes, got.data(), count);
      reference.tape_colour(colour, in.data() + kMaxLanes, wanted.data(), count);
      CHECK(tape_misses(got, wanted, count, 1e-5F) == 0);

      const TapeRow dice = random_tape_row(random, 4);
      const TapeShelfParams shelf = {3 + 3 * dice[0], 0.49F + 0.49F * dice[1], dice[2] - 1,
                                     dice[3] + 1};
      kernels.tape_shelf(shelf, in.data() + kMaxLanes, got.data(), count);
      reference.tape_shelf(shelf, in.data() + kMaxLanes, wanted.data(), count);
      CHECK(tape_misses(got, wanted, count, 1e-4F) == 0);
    }
  }
}

TEST_CASE("the tape's shelf answers a step with a jump that decays to it") {
  TapeRow in(kMaxLanes + 64 + kMaxLanes, 0.25F);
  std::fill(in.begin() + kMaxLanes + 10, in.end(), 1.25F);
  TapeRow out(64 + kMaxLanes);
  TelevisionKernels().tape_shelf({.jump = 5, .pole = 0.75F, .highest = 4}, in.data() + kMaxLanes,
                                 out.data(), 64);
  for (int i = 0; i < 64; ++i) {
    const double wanted = i < 10 ? 0.25 : std::min(4.0, 1.25 + 4 * std::pow(0.75, i - 10));
    CHECK(out[i] == doctest::Approx(wanted));
  }
}

}  // namespace
}  // namespace flyback::kernels
