// A host's pixels, checked, and moved to and from the monitor's own forms.
#pragma once

#include <optional>

#include "embed/include/flyback.h"
#include "pipeline/front/presenter.h"

namespace flyback {

class HostImage {
 public:
  enum Role { kFrame, kPicture };

  // Throws an Error that names the role.
  HostImage(const flyback_image* image, Role role);

  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] bool is_linear() const { return format_ == FLYBACK_RGBA_HALF; }
  // `picture` has the same size.
  void read_into(PictureBuffer& picture) const;
  // Straight into the host's pixels if their form allows, and otherwise through `spare`.
  void draw(Presenter& presenter, std::optional<CanvasBuffer>& spare) const;

 private:
  [[nodiscard]] bool is_in_words() const {
    return reinterpret_cast<std::uintptr_t>(pixels_) % 4 == 0 && stride_ % 4 == 0;
  }
  [[nodiscard]] std::uint8_t* row(int y) const { return pixels_ + y * stride_; }

  std::uint8_t* pixels_ = nullptr;
  Size size_;
  std::ptrdiff_t stride_ = 0;
  int format_ = FLYBACK_BGRA;
};

}  // namespace flyback
