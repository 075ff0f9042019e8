// The frei0r filter, a client of flyback.h. Hosts skip and reorder frames, and disagree on the unit
// of time, so each frame stands alone unless the user gives a frame rate.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <mutex>
#include <optional>
#include <utility>

extern "C" {
#include <frei0r.h>
}

#include "embed/forgiving_monitor.h"
#include "pipeline/base/platform.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

struct Parameter {
  const char* name;
  const char* help;
  std::optional<double> usual{};  // A control's default. Empty for text.
};

// Hosts pass these by position, so the order is fixed for good.
constexpr std::array<Parameter, 12> kParameters = {{
    {"monitor", "A preset, such as office-15, or a monitor file"},
    {"contrast", "0.8 leaves the monitor's own setting", 0.8},
    {"brightness", "0.5 leaves the monitor's own setting", 0.5},
    {"hsize", "Width", 0.5},
    {"hpos", "Horizontal position", 0.5},
    {"vsize", "Height", 0.5},
    {"vpos", "Vertical position", 0.5},
    {"pincushion", "Bow of the sides", 0.5},
    {"trapezoid", "Width at the top against the bottom", 0.5},
    {"mode", "auto, WxH@HZ or a modeline"},
    {"set", "KEY=VALUE words: any key of a monitor file, or an option such as fit=cover"},
    {"fps", "The clip's frame rate, for afterglow and other slow effects; 0 for none"},
}};
enum TextIndex { kMonitorText = 0, kModeText = 9, kSetText = 10, kFpsText = 11 };

void complain(const char* cause, const char* remedy) {
  std::fprintf(stderr, "flyback: %s; %s\n", cause, remedy);
}

// frei0r passes a pointer to a text's pointer. GStreamer does so for a new instance, but passes the
// text itself when the property is changed later.
bool passes_changed_text_itself(const void* calling_code) {
  return platform::library_holding(calling_code).find("libgstfrei0r") != std::string::npos;
}

class Filter {
 public:
  explicit Filter(Size size) : size_(size) {
    check_output_size(size, "the frame");
    texts_[kMonitorText] = std::string(flyback_preset(0));
    texts_[kModeText] = std::string("auto");
    texts_[kFpsText] = std::string("0");
    for (std::size_t i = 0; i < kParameters.size(); ++i)
      numbers_[i] = kParameters[i].usual.value_or(0);
  }

  // MLT sets every parameter again for every frame.
  void set(int index, const void* value, const void* calling_code) {
    const std::lock_guard lock(mutex_);
    if (kParameters.at(index).usual) {
      const double number = *static_cast<const double*>(value);
      if (!std::isnan(number)) numbers_[index] = std::clamp(number, 0.0, 1.0);
      return;
    }
    const bool is_a_change = std::exchange(has_been_set_[index], true);
    const char* text = is_a_change && passes_changed_text_itself(calling_code)
                           ? static_cast<const char*>(value)
                           : *static_cast<const char* const*>(value);
    if (text != nullptr && texts_[index] != text) {
      texts_[index] = text;
      monitor_.reset();
    }
  }

  void get(int index, void* value) {
    const std::lock_guard lock(mutex_);
    if (kParameters.at(index).usual) {
      *static_cast<double*>(value) = numbers_[index];
    } else {
      *static_cast<char**>(value) = texts_[index].data();
    }
  }

  void update(const std::uint32_t* in, std::uint32_t* out) {
    const std::lock_guard lock(mutex_);
    const flyback_image frame = {const_cast<std::uint32_t*>(in), size_.width, size_.height, 0,
                                 FLYBACK_RGBA_OVER_BLACK};
    const flyback_image picture = {out, size_.width, size_.height, 0, FLYBACK_RGBA};
    if (!monitor_) open();
    turn_controls();
    if (fps_ == 0) flyback_start_afresh(monitor_->get());
    monitor_->show(frame, fps_ > 0 ? static_cast<double>(frames_shown_) / fps_ : 0, picture);
    ++frames_shown_;
  }

  [[nodiscard]] std::size_t frame_bytes() const {
    return sizeof(std::uint32_t) * size_.width * size_.height;
  }

 private:
  void open() {
    monitor_.emplace(texts_[kMonitorText], flyback_usual_threads(), warn_on_standard_error);
    if (!trim(texts_[kModeText]).empty()) monitor_->apply("mode=" + texts_[kModeText]);
    monitor_->apply_all(texts_[kSetText]);
    fps_ = chosen_fps();
    turned_to_ = {};
    frames_shown_ = 0;
  }

  [[nodiscard]] double chosen_fps() const try {
    const double fps =
        texts_[kFpsText].empty() ? 0 : number_within(texts_[kFpsText], 0, 1000, "fps");
    return fps > 0 ? std::max(fps, 0.1) : 0;
  } catch (const Error& error) {
    complain(error.what(), "using the default");
    return 0;
  }

  // Hosts send each slider's default too, so that value leaves the monitor's own setting alone.
  void turn_controls() {
    for (std::size_t i = 0; i < kParameters.size(); ++i) {
      const std::optional<double>& usual = kParameters[i].usual;
      if (!usual) continue;
      const double setting = std::round(1e4 * numbers_[i]) / 100;
      const std::optional wanted = setting == 100 * *usual ? std::nullopt : std::optional(setting);
      if (wanted == std::exchange(turned_to_[i], wanted)) continue;
      const std::string key = fmt::format("controls.{}", kParameters[i].name);
      wanted ? monitor_->apply(fmt::format("{}={}", key, *wanted)) : put_back(key);
    }
  }

  void put_back(const std::string& key) {
    flyback_reset(monitor_->get(), key.c_str());
    for (const std::string_view word : words_of(texts_[kSetText])) {
      if (lower_case(word).starts_with(key + '=')) monitor_->apply(word);
    }
  }

  std::mutex mutex_;  // MLT may run one instance on several threads.
  Size size_;
  std::array<std::string, kParameters.size()> texts_;
  std::array<double, kParameters.size()> numbers_{};
  std::array<bool, kParameters.size()> has_been_set_{};
  std::array<std::optional<double>, kParameters.size()> turned_to_{};
  double fps_ = 0;
  std::int64_t frames_shown_ = 0;
  std::optional<ForgivingMonitor> monitor_;
};

bool is_parameter(int index) { return index >= 0 && index < std::ssize(kParameters); }

}  // namespace
}  // namespace flyback

using flyback::Filter;

int f0r_init() { return 1; }
void f0r_deinit() {}

void f0r_get_plugin_info(f0r_plugin_info_t* info) {
  *info = {"flyback",
           "The flyback project",
           F0R_PLUGIN_TYPE_FILTER,
           F0R_COLOR_MODEL_RGBA8888,
           FREI0R_MAJOR_VERSION,
           FLYBACK_VERSION_MAJOR,
           FLYBACK_VERSION_MINOR,
           static_cast<int>(flyback::kParameters.size()),
           "A late-1990s multisync CRT monitor"};
}

void f0r_get_param_info(f0r_param_info_t* info, int index) {
  if (!flyback::is_parameter(index)) return;
  const flyback::Parameter& parameter = flyback::kParameters[index];
  *info = {parameter.name, parameter.usual ? F0R_PARAM_DOUBLE : F0R_PARAM_STRING, parameter.help};
}

f0r_instance_t f0r_construct(unsigned width, unsigned height) try {
  return new Filter({static_cast<int>(width), static_cast<int>(height)});
} catch (const std::exception& error) {
  flyback::complain(error.what(), "the filter cannot run");
  return nullptr;
}

void f0r_destruct(f0r_instance_t instance) { delete static_cast<Filter*>(instance); }

void f0r_set_param_value(f0r_instance_t instance, f0r_param_t value, int index) try {
  if (instance != nullptr && value != nullptr)
    static_cast<Filter*>(instance)->set(index, value, __builtin_return_address(0));
} catch (const std::exception&) {
  flyback::complain("a parameter could not be set", "it is left as it was");
}

void f0r_get_param_value(f0r_instance_t instance, f0r_param_t value, int index) {
  if (instance != nullptr && value != nullptr && flyback::is_parameter(index))
    static_cast<Filter*>(instance)->get(index, value);
}

void f0r_update(f0r_instance_t instance, double /*time*/, const uint32_t* in, uint32_t* out) {
  if (instance == nullptr || in == nullptr || out == nullptr) return;
  Filter& filter = *static_cast<Filter*>(instance);
  try {
    filter.update(in, out);
  } catch (const std::exception& error) {
    flyback::complain(error.what(), "the frame is passed through");
    std::memmove(out, in, filter.frame_bytes());
  }
}
