#include "pipeline/front/survey/art_sizes.h"

#include <algorithm>

#include "pipeline/signal/game_mode.h"

namespace flyback {
namespace {

constexpr auto kSizesOfGames =
    std::to_array<Size>({{256, 224}, {256, 240}, {320, 224}, {384, 224}, {160, 144}, {240, 160}});
constexpr auto kSizesOfFilmsToo = std::to_array<Size>({{320, 200}, {320, 240}, {640, 480}});
// Besides the consoles': other handhelds, fantasy consoles, the C64 with its border, and the PC.
constexpr auto kOtherSizes = std::to_array<Size>({{128, 128},
                                                  {160, 102},
                                                  {160, 152},
                                                  {224, 144},
                                                  {240, 136},
                                                  {384, 272},
                                                  {400, 240},
                                                  {480, 272},
                                                  {640, 350},
                                                  {640, 400},
                                                  {720, 400}});
constexpr int kLongestConsoleSide = 640;

template <typename Sizes>
bool is_listed(Size size, const Sizes& sizes) {
  return std::find(sizes.begin(), sizes.end(), size) != sizes.end();
}

}  // namespace

bool is_only_for_games(Size size) { return is_listed(size, kSizesOfGames); }

// Vertical games too.
Fame fame_of(Size size) {
  if (is_only_for_games(size) || is_listed(size, kSizesOfFilmsToo)) return Fame::kCommon;
  return is_console_size(size) || is_console_size(size.transposed()) || is_listed(size, kOtherSizes)
             ? Fame::kRare
             : Fame::kUnknown;
}

std::vector<Size> known_sizes() {
  std::vector<Size> sizes;
  const auto add = [&](Size size) {
    if (fame_of(size) != Fame::kUnknown && !is_listed(size, sizes)) sizes.push_back(size);
  };
  for (int width = 8; width <= kLongestConsoleSide; width += 8) {
    for (int height = 1; height <= kLongestConsoleSide; ++height) {
      add({width, height});
      add({height, width});
    }
  }
  for (const Size size : kOtherSizes) add(size);
  return sizes;
}

}  // namespace flyback
