#include "embed/obs/surfaces.h"

#include <utility>

namespace flyback::obs {
namespace {

Size size_of(const gs_stagesurf_t* surface) {
  return {static_cast<int>(gs_stagesurface_get_width(surface)),
          static_cast<int>(gs_stagesurface_get_height(surface))};
}

Size size_of(const gs_texture_t* texture) {
  return {static_cast<int>(gs_texture_get_width(texture)),
          static_cast<int>(gs_texture_get_height(texture))};
}

flyback_image image_at(std::uint8_t* pixels, Size size, std::uint32_t stride) {
  return {pixels, size.width, size.height, stride, FLYBACK_BGRA};
}

}  // namespace

void Readback::capture(obs_source_t* source, Size size) {
  const auto width = static_cast<std::uint32_t>(size.width);
  const auto height = static_cast<std::uint32_t>(size.height);
  is_waiting_ = false;
  if (!target_) target_.reset(gs_texrender_create(GS_BGRA, GS_ZS_NONE));
  if (!waiting_ || size_of(waiting_.get()) != size)
    waiting_.reset(gs_stagesurface_create(width, height, GS_BGRA));
  gs_texrender_reset(target_.get());
  if (!waiting_ || !gs_texrender_begin(target_.get(), width, height)) return;

  vec4 black{};
  vec4_set(&black, 0, 0, 0, 1);
  gs_clear(GS_CLEAR_COLOR, &black, 0, 0);
  gs_ortho(0, static_cast<float>(width), 0, static_cast<float>(height), -100, 100);
  gs_blend_state_push();
  gs_reset_blend_state();
  // A plain source, such as an image, expects the first of its filters to set up the effect.
  const bool is_plain =
      obs_source_get_type(source) != OBS_SOURCE_TYPE_FILTER &&
      (obs_source_get_output_flags(source) & (OBS_SOURCE_CUSTOM_DRAW | OBS_SOURCE_ASYNC)) == 0;
  is_plain ? obs_source_default_render(source) : obs_source_video_render(source);
  gs_blend_state_pop();
  gs_texrender_end(target_.get());

  gs_stage_texture(waiting_.get(), gs_texrender_get_texture(target_.get()));
  is_waiting_ = true;
}

std::optional<flyback_image> Readback::lend() {
  if (!std::exchange(is_waiting_, false)) return std::nullopt;
  std::swap(waiting_, lent_);
  std::uint8_t* pixels = nullptr;
  std::uint32_t stride = 0;
  is_lent_ = gs_stagesurface_map(lent_.get(), &pixels, &stride);
  return is_lent_ ? std::optional(image_at(pixels, size_of(lent_.get()), stride)) : std::nullopt;
}

void Readback::take_back() {
  if (std::exchange(is_lent_, false)) gs_stagesurface_unmap(lent_.get());
}

flyback_image Upload::lend(Size size) {
  if (size == Size{} || size == refused_) return {};
  if (!lent_ || size_of(lent_.get()) != size) {
    lent_.reset(gs_texture_create(static_cast<std::uint32_t>(size.width),
                                  static_cast<std::uint32_t>(size.height), GS_BGRA, 1, nullptr,
                                  GS_DYNAMIC));
  }
  if (!lent_) {
    blog(LOG_WARNING, "flyback: the graphics card has no texture of %dx%d", size.width,
         size.height);
    refused_ = size;
    return {};
  }
  std::uint8_t* pixels = nullptr;
  std::uint32_t stride = 0;
  is_lent_ = gs_texture_map(lent_.get(), &pixels, &stride);
  return is_lent_ ? image_at(pixels, size, stride) : flyback_image{};
}

void Upload::take_back(bool is_to_be_shown) {
  if (!std::exchange(is_lent_, false)) return;
  gs_texture_unmap(lent_.get());
  if (!is_to_be_shown) return;
  std::swap(shown_, lent_);
  has_picture_ = true;
}

void Upload::draw() const {
  if (!has_picture_) return;
  gs_effect_t* effect = obs_get_base_effect(OBS_EFFECT_DEFAULT);
  while (gs_effect_loop(effect, "Draw")) obs_source_draw(shown_.get(), 0, 0, 0, 0, false);
}

}  // namespace flyback::obs
