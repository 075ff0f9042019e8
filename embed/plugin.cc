// The frei0r filter. Hosts skip and reorder frames, and disagree on the unit of time, so each frame
// stands alone unless the user gives a frame rate.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <mutex>

extern "C" {
#include <frei0r.h>
}

#include "embed/fitted_frames.h"
#include "io/monitor_file.h"
#include "pipeline/base/error.h"
#include "pipeline/base/platform.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

struct Parameter {
  const char* name;
  const char* help;
  double Controls::*control = nullptr;  // Null for text.
};

// Hosts pass these by position, so the order is fixed for good.
constexpr std::array<Parameter, 12> kParameters = {{
    {"monitor", "A preset, such as office-15, or a monitor file"},
    {"contrast", "0.8 leaves the monitor's own setting", &Controls::contrast},
    {"brightness", "0.5 leaves the monitor's own setting", &Controls::brightness},
    {"hsize", "Width", &Controls::hsize},
    {"hpos", "Horizontal position", &Controls::hpos},
    {"vsize", "Height", &Controls::vsize},
    {"vpos", "Vertical position", &Controls::vpos},
    {"pincushion", "Bow of the sides", &Controls::pincushion},
    {"trapezoid", "Width at the top against the bottom", &Controls::trapezoid},
    {"mode", "auto, WxH@HZ or a modeline"},
    {"set", "KEY=VALUE words: any key of a monitor file, or an option such as fit=cover"},
    {"fps", "The clip's frame rate, for afterglow and other slow effects; 0 for none"},
}};
enum TextIndex { kMonitorText = 0, kModeText = 9, kSetText = 10, kFpsText = 11 };

constexpr int kMostThreadsInAHost = 8;  // It has work of its own.

void complain(const char* cause, const char* remedy) {
  std::fprintf(stderr, "flyback: %s; %s\n", cause, remedy);
}

// A parameter that cannot be used gets a message, and leaves its default in force.
template <typename Work>
void or_default(const Work& work) {
  try {
    work();
  } catch (const Error& error) {
    complain(error.what(), "using the default");
  }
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
    texts_[kMonitorText] = kDefaultMonitor;
    texts_[kModeText] = std::string("auto");
    texts_[kFpsText] = std::string("0");
    for (std::size_t i = 0; i < kParameters.size(); ++i) {
      if (kParameters[i].control != nullptr) numbers_[i] = Controls{}.*kParameters[i].control / 100;
    }
  }

  // MLT sets every parameter again for every frame.
  void set(int index, const void* value, const void* calling_code) {
    const std::lock_guard lock(mutex_);
    if (kParameters.at(index).control != nullptr) {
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
      presenter_.reset();
    }
  }

  void get(int index, void* value) {
    const std::lock_guard lock(mutex_);
    if (kParameters.at(index).control != nullptr) {
      *static_cast<double*>(value) = numbers_[index];
    } else {
      *static_cast<char**>(value) = texts_[index].data();
    }
  }

  void update(const std::uint32_t* in, std::uint32_t* out) {
    const std::lock_guard lock(mutex_);
    const flyback_image frame = {const_cast<std::uint32_t*>(in), size_.width, size_.height, 0,
                                 FLYBACK_RGBA};
    const flyback_image picture = {out, size_.width, size_.height, 0, FLYBACK_RGBA};
    if (!presenter_) build({&frame, "the input"});
    presenter_->connect(source_->seen_in({&frame, "the input"}));
    turn_controls();
    presenter_->clock().play_to(time_s());
    presenter_->show([&] {
      frames_.replace({&frame, "the input"}, Alpha::kOverBlack, Framed::kByTheOptions);
    });
    if (fps_ == 0) presenter_->start_afresh();
    ++frames_shown_;
    HostImage(&picture, "the output").draw(*presenter_, spare_);
  }

  [[nodiscard]] std::size_t frame_bytes() const {
    return sizeof(std::uint32_t) * size_.width * size_.height;
  }

 private:
  [[nodiscard]] double time_s() const {
    return fps_ > 0 ? static_cast<double>(frames_shown_) / fps_ : 0;
  }

  [[nodiscard]] Presentation chosen_presentation() const {
    Presentation chosen = {load_monitor(std::string(kDefaultMonitor)), {.size = size_}};
    // Standard input is the host's.
    const std::string name = texts_[kMonitorText] == "-" ? "./-" : texts_[kMonitorText];
    if (!name.empty()) or_default([&] { chosen.settings = load_monitor(name); });
    if (!trim(texts_[kModeText]).empty())
      or_default([&] { set_host_option(chosen.framing, "mode", texts_[kModeText]); });
    for (const std::string_view word : words_of(texts_[kSetText]))
      or_default([&] { apply_word(word, chosen); });
    return chosen;
  }

  // A switch may stand alone.
  static void apply_word(std::string_view word, Presentation& chosen) {
    const std::string_view name = word.substr(0, word.find('='));
    if (find_framing_option(name) == nullptr) {
      chosen.settings = overridden(chosen.settings, {parse_assignment(word)});
    } else {
      set_host_option(chosen.framing, name, name == word ? "true" : word.substr(name.size() + 1));
    }
  }

  void build(const HostImage& first_frame) {
    Presentation chosen = chosen_presentation();
    Settings& settings = chosen.settings;
    source_ = HostSource(size_, {}, settings);
    or_default([&] { source_ = HostSource(size_, chosen.framing, settings); });
    const Source source = source_->seen_in(first_frame);
    fps_ = 0;
    if (!texts_[kFpsText].empty())
      or_default([&] { fps_ = number_within(texts_[kFpsText], 0, 1000, "fps"); });
    if (fps_ > 0) fps_ = std::max(fps_, 0.1);

    if (const auto saved = settings.modes.extract(first_mode(chosen, source).name))
      static_cast<Geometry&>(settings.controls) = saved.mapped();
    own_controls_ = settings.controls;
    settings.controls = wanted_controls();
    presenter_.emplace(std::move(chosen), source, frames_,
                       Resources{std::min(platform::usable_processors(), kMostThreadsInAHost)});
    frames_shown_ = 0;
  }

  // Hosts send each slider's default too, so that value leaves the monitor's own setting alone.
  [[nodiscard]] Controls wanted_controls() const {
    Controls controls = own_controls_;
    for (std::size_t i = 0; i < kParameters.size(); ++i) {
      const auto control = kParameters[i].control;
      const double setting = std::round(1e4 * numbers_[i]) / 100;
      if (control != nullptr && setting != Controls{}.*control) controls.*control = setting;
    }
    return controls;
  }

  void turn_controls() {
    const Controls wanted = wanted_controls();
    for (const Parameter& parameter : kParameters) {
      const auto control = parameter.control;
      if (control != nullptr &&
          presenter_->monitor().settings().controls.*control != wanted.*control)
        presenter_->perform(Assignment{fmt::format("controls.{}", parameter.name),
                                       fmt::format("{}", wanted.*control)});
    }
  }

  std::mutex mutex_;  // MLT may run one instance on several threads.
  Size size_;
  std::array<std::string, kParameters.size()> texts_;
  std::array<double, kParameters.size()> numbers_{};
  std::array<bool, kParameters.size()> has_been_set_{};
  Controls own_controls_;
  double fps_ = 0;
  std::int64_t frames_shown_ = 0;
  std::optional<HostSource> source_;
  FittedFrames frames_;
  std::optional<Presenter> presenter_;
  std::optional<CanvasBuffer> spare_;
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
  *info = {parameter.name, parameter.control != nullptr ? F0R_PARAM_DOUBLE : F0R_PARAM_STRING,
           parameter.help};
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
