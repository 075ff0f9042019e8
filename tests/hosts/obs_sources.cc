#include "tests/hosts/obs_sources.h"

#include <obs.h>
#include <util/platform.h>

#include <filesystem>
#include <fstream>
#include <vector>

namespace {

class Reel {
 public:
  Reel(obs_data_t* settings, obs_source_t* self) : self_(self) { load(settings); }

  void load(obs_data_t* settings) {
    width = static_cast<std::uint32_t>(obs_data_get_int(settings, "width"));
    height = static_cast<std::uint32_t>(obs_data_get_int(settings, "height"));
    const char* path = obs_data_get_string(settings, "file");
    bytes_.resize(std::filesystem::file_size(path));
    std::ifstream(path, std::ios::binary)
        .read(reinterpret_cast<char*>(bytes_.data()), std::ssize(bytes_));
    at_ = 0;
  }

  void advance() {
    if (!bytes_.empty()) at_ = (at_ + std::size_t{4} * width * height) % bytes_.size();
  }

  void draw() const {
    if (bytes_.empty()) return;
    const std::uint8_t* pixels = &bytes_[at_];
    gs_texture_t* texture = gs_texture_create(width, height, GS_RGBA, 1, &pixels, 0);
    if (gs_get_effect() != nullptr) obs_source_draw(texture, 0, 0, 0, 0, false);
    gs_texture_destroy(texture);
  }

  void send() {
    advance();
    obs_source_set_async_unbuffered(self_, true);
    obs_source_frame frame{};
    frame.data[0] = &bytes_[at_];
    frame.linesize[0] = 4 * width;
    frame.width = width;
    frame.height = height;
    frame.format = VIDEO_FORMAT_RGBA;
    frame.full_range = true;
    frame.timestamp = os_gettime_ns();
    obs_source_output_video(self_, &frame);
  }

  std::uint32_t width = 0;
  std::uint32_t height = 0;

 private:
  obs_source_t* self_;
  std::vector<std::uint8_t> bytes_;
  std::size_t at_ = 0;
};

Reel& reel(void* source) { return *static_cast<Reel*>(source); }

}  // namespace

void register_test_sources() {
  obs_source_info sent{};
  sent.get_name = [](void* /*kind*/) { return "A reel"; };
  sent.create = [](obs_data_t* settings, obs_source_t* self) -> void* {
    return new Reel(settings, self);
  };
  sent.destroy = [](void* source) { delete &reel(source); };
  sent.update = [](void* source, obs_data_t* settings) { reel(source).load(settings); };
  obs_source_info drawn = sent;

  sent.id = "sent";
  sent.output_flags = OBS_SOURCE_ASYNC_VIDEO;
  sent.video_tick = [](void* source, float /*seconds*/) { reel(source).send(); };
  obs_register_source(&sent);

  drawn.id = "drawn";
  drawn.output_flags = OBS_SOURCE_VIDEO | OBS_SOURCE_SRGB;
  drawn.get_width = [](void* source) { return reel(source).width; };
  drawn.get_height = [](void* source) { return reel(source).height; };
  drawn.video_tick = [](void* source, float /*seconds*/) { reel(source).advance(); };
  drawn.video_render = [](void* source, gs_effect_t* /*effect*/) { reel(source).draw(); };
  obs_register_source(&drawn);

  obs_source_info custom = drawn;
  custom.id = "custom";
  custom.output_flags |= OBS_SOURCE_CUSTOM_DRAW;
  custom.video_render = [](void* source, gs_effect_t* /*effect*/) {
    while (gs_effect_loop(obs_get_base_effect(OBS_EFFECT_DEFAULT), "Draw")) reel(source).draw();
  };
  obs_register_source(&custom);
}
