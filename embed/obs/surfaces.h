// The way from the graphics card and back. The painter works straight in the driver's own buffers,
// so no pixel is copied here. All of this is for a thread that is in OBS's graphics context.
#pragma once

#include <obs-module.h>

#include <array>
#include <memory>
#include <optional>

#include "embed/include/flyback.h"
#include "pipeline/base/image.h"

namespace flyback::obs {

template <auto kDestroy>
struct Destroyer {
  template <typename Handle>
  void operator()(Handle* handle) const {
    kDestroy(handle);
  }
};

// A frame that is read back at once would stall the card, so each waits until OBS's next.
class Readback {
 public:
  Readback() = default;
  ~Readback() { take_back(); }
  Readback(const Readback&) = delete;
  Readback& operator=(const Readback&) = delete;

  // Draws the source over black, in place of the frame that is waiting.
  void capture(obs_source_t* source, Size size);
  void drop_waiting_frame() { is_waiting_ = false; }
  // The frame that is waiting, if there is one. It lasts until take_back().
  std::optional<flyback_image> lend();
  void take_back();

 private:
  using Surface = std::unique_ptr<gs_stagesurf_t, Destroyer<gs_stagesurface_destroy>>;

  std::unique_ptr<gs_texrender_t, Destroyer<gs_texrender_destroy>> target_;
  Surface waiting_;
  Surface lent_;
  bool is_waiting_ = false;
  bool is_lent_ = false;
};

// Two textures: one is shown while the other is drawn into.
class Upload {
 public:
  Upload() = default;
  ~Upload() { take_back(false); }
  Upload(const Upload&) = delete;
  Upload& operator=(const Upload&) = delete;

  // It lasts until take_back(). It is empty if the size is, or if the card has no such texture.
  flyback_image lend(Size size);
  void take_back(bool is_to_be_shown);
  void show_nothing() { has_picture_ = false; }
  void draw() const;

 private:
  using Texture = std::unique_ptr<gs_texture_t, Destroyer<gs_texture_destroy>>;

  Texture shown_;
  Texture lent_;
  Size refused_;
  bool has_picture_ = false;
  bool is_lent_ = false;
};

}  // namespace flyback::obs
