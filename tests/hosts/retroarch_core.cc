// A libretro core that shows the frames in its content, one in each run. The file has a 32-bit word
// for the bytes in a pixel, 2 or 4; then for each frame two more for its size, and its pixels.
#include <cstdint>
#include <cstring>
#include <vector>

namespace {

// The members are in libretro's order.
struct SystemInfo {
  const char* name;
  const char* version;
  const char* extensions;
  bool needs_path;
  bool keeps_archives;
};
struct VideoAndSound {
  unsigned width, height, most_width, most_height;
  float aspect;
  double frames_per_s, samples_per_s;
};
struct Content {
  const char* path;
  const std::uint8_t* bytes;
  std::size_t size;
};

// libretro has no instances.
struct {
  bool (*tell_host)(unsigned command, void* value) = nullptr;
  void (*show)(const void* pixels, unsigned width, unsigned height, std::size_t stride) = nullptr;
  std::vector<std::uint8_t> bytes;
  std::size_t at = 0;
  std::size_t pixel_bytes = 0;
} core;

std::uint32_t next_word() {
  std::uint32_t word = 0;
  std::memcpy(&word, &core.bytes[core.at], sizeof word);
  core.at += sizeof word;
  return word;
}

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

unsigned retro_api_version() { return 1; }
void retro_get_system_info(SystemInfo* info) { *info = {"frames", "1", "frames", false, false}; }
void retro_get_system_av_info(VideoAndSound* info) {
  *info = {256, 224, 640, 480, 1.2F, 60, 48000};
}
void retro_set_environment(decltype(core.tell_host) tell_host) { core.tell_host = tell_host; }
void retro_set_video_refresh(decltype(core.show) show) { core.show = show; }

bool retro_load_game(const Content* content) {
  constexpr unsigned kSetPixelFormat = 10;
  core.bytes.assign(content->bytes, content->bytes + content->size);
  core.pixel_bytes = next_word();
  int format = core.pixel_bytes == 4 ? 1 : 2;
  return core.tell_host(kSetPixelFormat, &format);
}

void retro_run() {
  if (core.at == core.bytes.size()) core.at = sizeof(std::uint32_t);
  const unsigned width = next_word();
  const unsigned height = next_word();
  core.show(&core.bytes[core.at], width, height, width * core.pixel_bytes);
  core.at += width * core.pixel_bytes * height;
}

// RetroArch wants all the rest to be there.
void retro_init() {}
void retro_deinit() {}
void retro_reset() {}
void retro_unload_game() {}
void retro_set_audio_sample(void (* /*play*/)()) {}
void retro_set_audio_sample_batch(void (* /*play*/)()) {}
void retro_set_input_poll(void (* /*poll*/)()) {}
void retro_set_input_state(void (* /*read*/)()) {}
void retro_set_controller_port_device(unsigned /*port*/, unsigned /*device*/) {}
void retro_cheat_reset() {}
void retro_cheat_set(unsigned /*index*/, bool /*is_on*/, const char* /*code*/) {}
bool retro_load_game_special(unsigned /*kind*/, const Content* /*all*/, std::size_t /*count*/) {
  return false;
}
std::size_t retro_serialize_size() { return 0; }
bool retro_serialize(void* /*to*/, std::size_t /*size*/) { return false; }
bool retro_unserialize(const void* /*from*/, std::size_t /*size*/) { return false; }
unsigned retro_get_region() { return 0; }
void* retro_get_memory_data(unsigned /*kind*/) { return nullptr; }
std::size_t retro_get_memory_size(unsigned /*kind*/) { return 0; }
}
#pragma GCC visibility pop
