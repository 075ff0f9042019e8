#include "pipeline/base/image.h"

#include <algorithm>

#include "pipeline/base/error.h"

namespace flyback {

void check_output_size(Size size, std::string_view what) {
  if (std::min(size.width, size.height) < 1 ||
      std::max(size.width, size.height) > kLongestOutputSide)
    throw Error("{} is {}x{}; each side must be 1 to {}", what, size.width, size.height,
                kLongestOutputSide);
  if (std::int64_t{size.width} * size.height > kMostOutputPixels) {
    throw Error("{} {}x{} is over the limit of {} megapixels", what, size.width, size.height,
                kMostOutputPixels / 1'000'000);
  }
}

}  // namespace flyback
