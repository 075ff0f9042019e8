// From a frame's own colours to sRGB, which is what the graphics card is taken to send.
#pragma once

#include <span>
#include <vector>

#include "io/media/frame.h"
#include "pipeline/base/colour.h"

namespace flyback {

// PQ and HLG are tone-mapped apart from this. Standard definition's primaries are taken as sRGB's,
// as players take them.
class ToSrgb {
 public:
  ToSrgb();
  ~ToSrgb();
  ToSrgb(const ToSrgb&) = delete;
  ToSrgb& operator=(const ToSrgb&) = delete;

  // Why the frame's ICC profile cannot be used. Empty if it can, or if there is none.
  static std::optional<std::string> fault_in_profile(const AVFrame& frame);

  void set_up_for(const AVFrame& frame);
  [[nodiscard]] bool is_needed() const { return profile_transform_ || matrix_; }
  // Whether it wants 16 bits.
  [[nodiscard]] bool is_deep() const { return is_needed() && kind_.is_deep; }

  // Of codes of that depth. The result is valid until the next call.
  Picture run(const Picture& codes);

 private:
  struct Kind {
    std::vector<std::uint8_t> profile;
    int primaries = 0;
    bool is_linear = false;
    bool is_deep = false;
    bool operator==(const Kind&) const = default;
  };
  class ProfileTransform;

  void make_tables();
  template <typename Code>
  void run_row(Rgb<const Code*> from, int count, Rgb<std::uint8_t*> to);

  Kind kind_;
  std::unique_ptr<ProfileTransform> profile_transform_;
  std::optional<Rgb<Rgb<float>>> matrix_;
  std::vector<float> light_of_code_;
  std::vector<std::uint8_t> code_of_light_;
  PictureBuffer result_;
};

}  // namespace flyback
