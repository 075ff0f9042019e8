// OBS without its window: libobs, one scene, and commands on standard input. Each gets a line back.
//
//   obs_host PLUGIN WIDTH HEIGHT
//
//   source NAME KIND X SETTINGS   puts a source in the scene, X pixels from its left
//   filter NAME SOURCE SETTINGS   adds ours to a source
//   update NAME SETTINGS          SETTINGS are JSON, here and above
//   remove NAME | hide NAME | show NAME | press NAME BUTTON
//   size NAME | properties NAME
//   turns COUNT [FILE]            runs so many of OBS's frames, and writes them as RGBA
//   patience 0|1                  whether each turn first waits until the painters have nothing to
//   do allocations                   those that libobs has not freed seconds the processor time of
//   the filters' threads, and of OBS's graphics thread
//
// OBS stands still between commands, so no result depends on the machine's speed.
#include <obs-nix-platform.h>
#include <obs.h>
#include <util/platform.h>

#include <condition_variable>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>
#include <mutex>
#include <obs.hpp>
#include <sstream>

#include "tests/hosts/obs_sources.h"

extern "C" void* XOpenDisplay(const char* name);  // Xlib's header has macros that break others.
extern "C" [[gnu::weak]] void __lsan_do_leak_check();

namespace {

struct ThreadTimes {
  bool are_asleep = true;
  double seconds = 0;
  bool operator==(const ThreadTimes&) const = default;
};

ThreadTimes threads_named(const std::string& start) {
  ThreadTimes times;
  for (const auto& thread : std::filesystem::directory_iterator("/proc/self/task")) {
    std::string status;
    std::getline(std::ifstream(thread.path() / "stat"), status);
    if (status.find(" (" + start) == std::string::npos) continue;
    double ns = 0;
    std::ifstream(thread.path() / "schedstat") >> ns;
    times.are_asleep &= status.find(") S ") != std::string::npos;
    times.seconds += 1e-9 * ns;
  }
  return times;
}

void wait_for_the_painters() {
  for (ThreadTimes before = {false};; os_sleep_ms(1)) {
    const ThreadTimes now = threads_named("flyback");
    if (now.are_asleep && now == before) return;
    before = now;
  }
}

// Holds OBS's graphics thread at the start of each turn, and keeps what it drew in the last.
class Turns {
 public:
  Turns() { obs_add_tick_callback(begin_turn, this); }
  ~Turns() {
    {
      const std::lock_guard lock(mutex_);
      is_ending_ = true;
    }
    changed_.notify_all();
    obs_remove_tick_callback(begin_turn, this);
  }
  Turns(const Turns&) = delete;
  Turns& operator=(const Turns&) = delete;

  void run_one() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return is_held_; });
    is_held_ = false;
    changed_.notify_all();
    changed_.wait(lock, [this] { return is_held_; });
  }

 private:
  static void begin_turn(void* turns, float /*seconds*/) {
    Turns& self = *static_cast<Turns*>(turns);
    std::unique_lock lock(self.mutex_);
    self.is_held_ = true;
    self.changed_.notify_all();
    self.changed_.wait(lock, [&] { return !self.is_held_ || self.is_ending_; });
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  bool is_held_ = false;
  bool is_ending_ = false;
};

void write_canvas(std::ostream& file) {
  obs_enter_graphics();
  gs_texture_t* canvas = obs_get_main_texture();
  const std::uint32_t width = gs_texture_get_width(canvas);
  const std::uint32_t height = gs_texture_get_height(canvas);
  const gs_color_format format = gs_texture_get_color_format(canvas);
  gs_stagesurf_t* surface = gs_stagesurface_create(width, height, format);
  gs_stage_texture(surface, canvas);
  std::uint8_t* pixels = nullptr;
  std::uint32_t stride = 0;
  gs_stagesurface_map(surface, &pixels, &stride);
  for (std::size_t y = 0; y < height; ++y) {
    std::string row(reinterpret_cast<const char*>(pixels + y * stride), std::size_t{4} * width);
    for (std::size_t x = 0; format == GS_BGRA && x < width; ++x)
      std::swap(row[4 * x], row[4 * x + 2]);
    file << row;
  }
  gs_stagesurface_unmap(surface);
  gs_stagesurface_destroy(surface);
  obs_leave_graphics();
}

// Each with its range or its choices, and a tab between.
std::string described(obs_properties_t* properties) {
  std::ostringstream text;
  for (obs_property_t* each = obs_properties_first(properties); each != nullptr;
       obs_property_next(&each)) {
    const obs_property_type type = obs_property_get_type(each);
    if (type == OBS_PROPERTY_GROUP) {
      text << described(obs_property_group_content(each));
      continue;
    }
    text << obs_property_name(each) << '=';
    if (type == OBS_PROPERTY_FLOAT)
      text << obs_property_float_min(each) << " to " << obs_property_float_max(each);
    for (std::size_t i = 0; type == OBS_PROPERTY_LIST && i < obs_property_list_item_count(each);
         ++i)
      text << obs_property_list_item_string(each, i) << ' ';
    if (type == OBS_PROPERTY_TEXT) text << obs_property_description(each);
    text << '\t';
  }
  return text.str();
}

class Studio {
 public:
  Studio() { obs_set_output_source(0, obs_scene_get_source(scene_)); }
  ~Studio() { obs_set_output_source(0, nullptr); }
  Studio(const Studio&) = delete;
  Studio& operator=(const Studio&) = delete;

  std::string obey(const std::string& line) {
    std::istringstream words(line);
    const auto next = [&] {
      std::string word;
      words >> word;
      return word;
    };
    const auto settings = [&] {
      return OBSDataAutoRelease(obs_data_create_from_json(line.substr(line.find('{')).c_str()));
    };
    const std::string command = next();
    const std::string name = next();
    if (command == "source") {
      sources_[name] = obs_source_create(next().c_str(), name.c_str(), settings(), nullptr);
      vec2 place{};
      place.x = std::stof(next());
      obs_sceneitem_set_pos(obs_scene_add(scene_, sources_[name]), &place);
    } else if (command == "filter") {
      sources_[name] = obs_source_create_private("flyback", name.c_str(), settings());
      obs_source_filter_add(sources_.at(next()), sources_[name]);
    } else if (command == "update") {
      obs_source_update(sources_.at(name), settings());
    } else if (command == "remove") {
      remove(name);
    } else if (command == "hide" || command == "show") {
      obs_sceneitem_set_visible(obs_scene_find_source(scene_, name.c_str()), command == "show");
    } else if (command == "size") {
      return std::to_string(obs_source_get_width(sources_.at(name))) + 'x' +
             std::to_string(obs_source_get_height(sources_.at(name)));
    } else if (command == "properties" || command == "press") {
      return use_properties(sources_.at(name), next());
    } else if (command == "turns") {
      run(std::stoi(name), next());
    } else if (command == "patience") {
      is_patient_ = name == "1";
    } else if (command == "allocations") {
      // Sources are destroyed on a thread of their own.
      obs_queue_task(
          OBS_TASK_DESTROY, [](void* /*unused*/) {}, nullptr, true);
      return std::to_string(bnum_allocs());
    } else if (command == "seconds") {
      return std::to_string(threads_named("flyback").seconds) + ' ' +
             std::to_string(threads_named("libobs: graphic").seconds);
    } else {
      return "unknown command";
    }
    return "ok";
  }

 private:
  void remove(const std::string& name) {
    obs_source_t* source = sources_.at(name);
    if (obs_source_t* parent = obs_filter_get_parent(source))
      obs_source_filter_remove(parent, source);
    if (obs_sceneitem_t* item = obs_scene_find_source(scene_, name.c_str()))
      obs_sceneitem_remove(item);
    sources_.erase(name);
  }

  static std::string use_properties(obs_source_t* source, const std::string& button) {
    const std::unique_ptr<obs_properties_t, decltype(&obs_properties_destroy)> properties(
        obs_source_properties(source), obs_properties_destroy);
    if (button.empty()) return described(properties.get());
    obs_property_button_clicked(obs_properties_get(properties.get(), button.c_str()), source);
    return "ok";
  }

  void run(int count, const std::string& path) {
    std::ofstream file(path, std::ios::binary);
    for (int turn = 0; turn < count; ++turn) {
      if (is_patient_) wait_for_the_painters();
      turns_.run_one();
      if (file.is_open()) write_canvas(file);
    }
  }

  OBSSceneAutoRelease scene_ = obs_scene_create("scene");
  std::map<std::string, OBSSourceAutoRelease> sources_;
  bool is_patient_ = true;
  Turns turns_;
};

bool start_obs(const char* plugin, std::uint32_t width, std::uint32_t height) {
  base_set_log_handler(
      [](int level, const char* format, va_list arguments, void* /*unused*/) {
        if (level > LOG_WARNING) return;
        std::vfprintf(stderr, format, arguments);
        std::fputc('\n', stderr);
      },
      nullptr);
  obs_set_nix_platform(OBS_NIX_PLATFORM_X11_EGL);
  obs_set_nix_platform_display(XOpenDisplay(nullptr));
  obs_video_info video{};
  video.graphics_module = "libobs-opengl";
  video.fps_num = 60;
  video.fps_den = 1;
  video.base_width = video.output_width = width;
  video.base_height = video.output_height = height;
  video.output_format = VIDEO_FORMAT_RGBA;
  const obs_audio_info audio = {48000, SPEAKERS_STEREO};
  obs_module_t* module = nullptr;
  return obs_startup("en-US", nullptr, nullptr) && obs_reset_audio(&audio) &&
         obs_reset_video(&video) == OBS_VIDEO_SUCCESS &&
         obs_open_module(&module, plugin, "") == MODULE_SUCCESS && obs_init_module(module);
}

}  // namespace

int main(int count, char** arguments) try {
  if (count != 4 || !start_obs(arguments[1], std::stoi(arguments[2]), std::stoi(arguments[3])))
    return 1;
  register_test_sources();
  {
    Studio studio;
    for (std::string line; std::getline(std::cin, line);)
      std::cout << studio.obey(line) << std::endl;
  }
  obs_wait_for_destroy_queue();
  // Mesa loses its own memory as it is unloaded, so this takes the place of the check at exit.
  if (__lsan_do_leak_check != nullptr) __lsan_do_leak_check();
  obs_shutdown();
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
