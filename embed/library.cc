// flyback.h, over a Presenter.
#include <cmath>
#include <cstdio>
#include <map>
#include <memory>

#include "embed/fitted_frames.h"
#include "embed/yuv420_picture.h"
#include "io/files.h"
#include "io/monitor_file.h"
#include "io/script_file.h"
#include "pipeline/base/error.h"
#include "pipeline/base/platform.h"
#include "pipeline/base/text.h"
#include "pipeline/scope.h"

namespace flyback {
namespace {

std::string_view text_of(const char* text, std::string_view what) {
  if (text == nullptr) throw Error("{} is NULL", what);
  return text;
}

class Embedded {
 public:
  Embedded(Settings settings, int threads)
      : opened_as_(settings),
        settings_(std::move(settings)),
        mode_(preferred_mode(settings_.deflection)),
        threads_(threads) {
    if (threads < 1 || threads > kMostThreads)
      throw Error("threads must be 1 to {}, not {}", kMostThreads, threads);
  }

  [[nodiscard]] const Mode& mode() const { return mode_; }

  void set_mode(const Mode& mode) {
    options_.mode = mode;
    mode_ = adapted_to(settings_.deflection, mode);
    has_drawn_ = false;
    if (presenter_) presenter_->reframe(source_ ? options_ : in_the_present_mode());
  }

  void choose_mode(Size size) {
    check_output_size(size, "the frame");
    set_mode(mode_for_unscaled(size, settings_));
  }

  void set_option(std::string_view name, std::string_view value) {
    const std::optional<Mode> before = options_.mode;
    set_host_option(options_, name, value);
    // A loupe that moves need not look for the grid again.
    if (find_framing_option(name)->name != "zoom") source_.reset();
    if (options_.mode && options_.mode != before) set_mode(Mode(*options_.mode));
  }

  Size picture_size(std::string_view size, const flyback_image* image) {
    FramingOptions options = options_;
    options.size.reset();
    if (lower_case(trim(size)) != "auto") find_framing_option("size")->set(options, size, "size");
    if (image == nullptr)
      return Framing(source_ ? source_->source() : Source{}, options, settings_).output_size();
    const HostImage frame(image, HostImage::kFrame);
    if (!source_) source_ = HostSource(frame.size(), options_, settings_);
    return Framing(source_->seen_in(frame), options, settings_).output_size();
  }

  void set(const Assignment& assignment) {
    const Settings changed = overridden(settings_, {assignment});
    if (presenter_) presenter_->perform(assignment);
    settings_ = changed;
  }

  void reset(std::string_view key) {
    Settings opened = in_mode(opened_as_, mode_.name);
    const std::vector<Key> keys = keys_of(opened);
    const Key& found = find_key(keys, key);
    set({std::string(found.name), found.text()});
  }

  void apply(std::string_view setting) {
    const std::string_view name = setting.substr(0, setting.find('='));
    if (find_framing_option(name) == nullptr) return set(parse_assignment(setting));
    set_option(name, name == setting ? "true" : setting.substr(name.size() + 1));
  }

  void start_afresh() { starts_afresh_ = true; }

  I2cResult transfer(const I2cTransfer& messages) {
    presenter().perform(messages);
    note_writes(messages, answer_);
    return answer_;
  }

  void press(Button button) { presenter().perform(button); }

  [[nodiscard]] bool menu_is_open() const {
    return presenter_ && presenter_->monitor().circuit().open_menu() != nullptr;
  }

  void set_frame_rate(double frames_per_s) {
    if (!std::isfinite(frames_per_s) || frames_per_s < 0)
      throw Error("a frame rate must be 0 or more, not {}", frames_per_s);
    frames_per_s_ = frames_per_s;
  }

  void look_ahead(const HostImage& frame) {
    if (!source_) source_ = HostSource(frame.size(), options_, settings_);
    source_->look_ahead_at(frame);
  }

  void expose(const HostImage& frame, double time_s, Size size) {
    check_output_size(size, "the picture");
    show(frame, Framed::kByTheOptions, time_s, size, Range::kSrgb);
    presenter_->expose();
    has_drawn_ = true;
  }

  void draw_yuv420(const HostImage& frame, double time_s, Size size, std::uint8_t* planes) {
    if (planes == nullptr) throw Error("the picture has no planes");
    if (!yuv420_ || yuv420_->size() != size) yuv420_.emplace(size);
    draw(frame, Framed::kByTheOptions, time_s, yuv420_->image());
    yuv420_->write(planes);
  }

  void draw(const HostImage& frame, Framed framed, double time_s, const HostImage& picture) {
    show(frame, framed, time_s, picture.size(),
         picture.is_linear() ? Range::kLinear : Range::kSrgb);
    picture.draw(*presenter_, spare_);
    has_drawn_ = true;
  }

  void show(const HostImage& frame, Framed framed, double time_s, Size size, Range range) {
    if (!std::isfinite(time_s)) throw Error("the time is not a number");
    if (framed == Framed::kAsItIs && frame.size() != mode_.size()) {
      throw Error("the frame is {}x{}, but mode {} takes {}x{}", frame.size().width,
                  frame.size().height, mode_.name, mode_.size().width, mode_.size().height);
    }
    options_.size = size;
    options_.range = range;
    const FramingOptions options = framed == Framed::kAsItIs ? in_the_present_mode() : options_;
    // Later frames may have other sizes, as in a file.
    if (framed == Framed::kByTheOptions && !source_)
      source_ = HostSource(frame.size(), options_, settings_);
    Source source = framed == Framed::kAsItIs ? Source{} : source_->seen_in(frame);
    source.frames_per_s = frames_per_s_;
    has_drawn_ = false;
    frames_.set_scales_every_frame(has_decoder(settings_));
    if (!presenter_) switch_on(options, source);
    follow_host_clock(time_s);
    presenter_->show([&] { frames_.replace(frame, framed); });
    presenter_->connect(source, options);
    if (std::exchange(starts_afresh_, false)) presenter_->start_afresh();
    // An encoder takes the frames of any mode, and scales them if it must.
    if (framed == Framed::kByTheOptions || !has_decoder(settings_))
      mode_ = presenter_->monitor().mode();
  }

  [[nodiscard]] Settings in_effect() const {
    return in_mode(presenter_ ? presenter_->settings_to_save() : settings_, mode_.name);
  }

  [[nodiscard]] std::string changes() const {
    std::string text;
    for (const auto& [key, value] : differences(in_mode(opened_as_, mode_.name), in_effect()))
      text += fmt::format("{}={}\n", key, on_one_line(value));
    return text;
  }

  [[nodiscard]] std::string note_on_lines() const {
    return has_drawn_ ? presenter_->note_on_lines().value_or("") : "";
  }

  [[nodiscard]] const std::string& commentary() const { return commentary_; }

  [[nodiscard]] int last_written(int address, int subaddress) const {
    const auto found = written_.find({address, subaddress});
    return found == written_.end() ? -1 : found->second;
  }

  [[nodiscard]] std::vector<double> trace(const Probe& probe, int line) const {
    if (!has_drawn_) throw Error("nothing has been drawn in this mode yet");
    if (line < 0) throw Error("a line counts from 0, not {}", line);
    const Monitor& monitor = presenter_->monitor();
    return capture_line(monitor, monitor.last_field(), {&probe, 1}, line, std::nullopt)
        .traces.front()
        .values;
  }

 private:
  [[nodiscard]] FramingOptions in_the_present_mode() const {
    FramingOptions options = options_;
    options.mode = mode_;
    options.stance = Stance::kUpright;
    return options;
  }

  // It may start anywhere, and jump either way.
  void follow_host_clock(double time_s) {
    // Nothing in the monitor remembers further back, and a host's clock may jump by years.
    constexpr double kLongestStepS = 60;
    SourceClock& clock = presenter_->clock();
    if (!std::exchange(has_had_a_frame_, true)) return clock.jump_to(time_s, 0);
    if (time_s > clock.source_s() + kLongestStepS) return clock.jump_to(time_s, kLongestStepS);
    if (time_s < clock.source_s())
      return clock.jump_to(time_s, 1 / presenter_->monitor().mode().field_hz());
    clock.play_to(time_s);
  }

  Presenter& presenter() {
    if (!presenter_) switch_on(in_the_present_mode(), {});
    return *presenter_;
  }

  void switch_on(const FramingOptions& options, const Source& source) {
    const auto hear = [this](const I2cResult& result, const std::vector<std::string>& commentary) {
      answer_ = result;
      commentary_ = join(commentary, "\n");
    };
    const auto overhear = [this](std::int64_t /*line*/, const I2cTransfer& messages,
                                 const I2cResult& result) { note_writes(messages, result); };
    presenter_.emplace(
        Presentation{settings_, options}, source, frames_,
        Resources{
            .threads = threads_, .on_firmware_transfer = overhear, .on_script_transfer = hear});
  }

  void note_writes(const I2cTransfer& messages, const I2cResult& result) {
    for (const I2cMessage& message : messages) {
      if (!message.read && message.bytes.size() == 2 && !result.refused_byte)
        written_[{message.address, WriteBuffer::register_of(message.bytes[0])}] = message.bytes[1];
    }
  }

  Settings opened_as_;
  Settings settings_;
  FramingOptions options_;
  Mode mode_;
  int threads_;
  std::optional<HostSource> source_;
  double frames_per_s_ = 0;
  FittedFrames frames_;
  std::map<std::pair<int, int>, int> written_;  // By address and subaddress.
  std::optional<Presenter> presenter_;
  bool has_had_a_frame_ = false;
  bool starts_afresh_ = false;
  bool has_drawn_ = false;
  std::optional<CanvasBuffer> spare_;
  std::optional<Yuv420Picture> yuv420_;
  I2cResult answer_;
  std::string commentary_;
};

// Runs `work`, and turns whatever it throws into a message. Returns whether it threw nothing.
template <typename Work>
bool succeeds(char* message, std::size_t size, const Work& work) noexcept {
  const auto report = [&](const char* cause) {
    if (message != nullptr) std::snprintf(message, size, "%s", cause);
  };
  try {
    work();
    return true;
  } catch (const std::bad_alloc&) {
    report("out of memory");
  } catch (const std::exception& error) {
    report(error.what());
  } catch (...) {
    report("unknown failure");
  }
  return false;
}

}  // namespace
}  // namespace flyback

using namespace flyback;

struct flyback_monitor {
  Embedded embedded;
  std::array<char, 512> error{};
  std::string text{};  // The last that was handed out.
};

namespace {

template <typename Load>
flyback_monitor* open_with(const Load& load, int threads, char* error, size_t error_size) {
  flyback_monitor* monitor = nullptr;
  succeeds(error, error_size, [&] { monitor = new flyback_monitor{{load(), threads}}; });
  return monitor;
}

template <typename Work>
flyback_status with(flyback_monitor* monitor, const Work& work) {
  return monitor != nullptr && succeeds(monitor->error.data(), monitor->error.size(),
                                        [&] { work(monitor->embedded); })
             ? FLYBACK_OK
             : FLYBACK_ERROR;
}

}  // namespace

const char* flyback_version() { return FLYBACK_VERSION; }

flyback_monitor* flyback_open(const char* preset, int threads, char* error, size_t error_size) {
  const auto load = [preset] {
    const std::vector<std::string> names = preset_names();
    return load_monitor(names[preset == nullptr ? 0 : choose_name(preset, names, "the preset")]);
  };
  return open_with(load, threads, error, error_size);
}

flyback_monitor* flyback_open_toml(const char* toml, int threads, char* error, size_t error_size) {
  const auto load = [toml] {
    return parse_monitor(normalised_text(text_of(toml, "the text")), "TOML");
  };
  return open_with(load, threads, error, error_size);
}

flyback_monitor* flyback_open_file(const char* path, int threads, char* error, size_t error_size) {
  const auto load = [path] {
    const std::string name(text_of(path, "the path"));
    return load_monitor(name == "-" ? "./-" : name);  // Standard input is the host's.
  };
  return open_with(load, threads, error, error_size);
}

int flyback_usual_threads() {
  constexpr int kMostThreadsInAHost = 8;
  int threads = 1;
  succeeds(nullptr, 0, [&] { threads = platform::usable_processors(); });
  return std::min(threads, kMostThreadsInAHost);
}

void flyback_close(flyback_monitor* monitor) { delete monitor; }

const char* flyback_error(const flyback_monitor* monitor) {
  return monitor == nullptr ? "the monitor is NULL" : monitor->error.data();
}

flyback_status flyback_set_mode(flyback_monitor* monitor, const char* mode) {
  return with(monitor,
              [&](Embedded& self) { self.set_mode(parse_mode(text_of(mode, "the mode"))); });
}

flyback_status flyback_choose_mode(flyback_monitor* monitor, int width, int height) {
  return with(monitor, [&](Embedded& self) { self.choose_mode({width, height}); });
}

flyback_status flyback_get_mode(flyback_monitor* monitor, flyback_mode* mode) {
  return with(monitor, [&](const Embedded& self) {
    if (mode == nullptr) throw Error("the place for the mode is NULL");
    const Mode& now = self.mode();
    *mode = {now.size().width, now.size().height, now.field_hz(), now.line_khz(),
             now.interlaced() ? 1 : 0};
  });
}

flyback_status flyback_set(flyback_monitor* monitor, const char* key, const char* value) {
  return with(monitor, [&](Embedded& self) {
    self.set(parse_assignment(
        fmt::format("{}={}", text_of(key, "the key"), text_of(value, "the value"))));
  });
}

flyback_status flyback_reset(flyback_monitor* monitor, const char* key) {
  return with(monitor, [&](Embedded& self) { self.reset(text_of(key, "the key")); });
}

flyback_status flyback_apply(flyback_monitor* monitor, const char* setting) {
  return with(monitor, [&](Embedded& self) { self.apply(text_of(setting, "the setting")); });
}

flyback_status flyback_start_afresh(flyback_monitor* monitor) {
  return with(monitor, [](Embedded& self) { self.start_afresh(); });
}

flyback_status flyback_i2c(flyback_monitor* monitor, int address, const uint8_t* write,
                           size_t write_count, uint8_t* read, size_t read_count) {
  bool refused = false;
  const flyback_status status = with(monitor, [&](Embedded& self) {
    if (address < 0 || address > 0x7f)
      throw Error("an address must be 0 to 0x7f, not {:#x}", address);
    if (std::max(write_count, read_count) > kLongestMessage)
      throw Error("a message may have at most {} bytes", kLongestMessage);
    if ((write == nullptr && write_count > 0) || (read == nullptr && read_count > 0))
      throw Error("the bytes are NULL");
    const auto chip = static_cast<std::uint8_t>(address);
    I2cTransfer messages;
    if (write_count > 0 || read_count == 0)
      messages.push_back(I2cMessage::writing(chip, {write, write + write_count}));
    if (read_count > 0) messages.push_back(I2cMessage::reading(chip, read_count));
    const I2cResult result = self.transfer(messages);
    std::copy(result.bytes_read.begin(), result.bytes_read.end(), read);
    refused = result.refused_byte.has_value();
  });
  return refused ? FLYBACK_NACK : status;
}

flyback_status flyback_press(flyback_monitor* monitor, const char* button) {
  return with(monitor, [&](Embedded& self) {
    self.press(static_cast<Button>(
        choose_name(text_of(button, "the button"), button_names(), "a button")));
  });
}

int flyback_menu_is_open(const flyback_monitor* monitor) {
  return monitor != nullptr && monitor->embedded.menu_is_open() ? 1 : 0;
}

flyback_status flyback_draw(flyback_monitor* monitor, const flyback_image* frame, double time_s,
                            const flyback_image* picture) {
  return with(monitor, [&](Embedded& self) {
    self.draw({frame, HostImage::kFrame}, Framed::kAsItIs, time_s, {picture, HostImage::kPicture});
  });
}

flyback_status flyback_picture_size(flyback_monitor* monitor, const char* size,
                                    const flyback_image* frame, int* width, int* height) {
  return with(monitor, [&](Embedded& self) {
    if (width == nullptr || height == nullptr) throw Error("the place for the size is NULL");
    const Size picture = self.picture_size(text_of(size, "the size"), frame);
    *width = picture.width;
    *height = picture.height;
  });
}

flyback_status flyback_set_option(flyback_monitor* monitor, const char* name, const char* value) {
  return with(monitor, [&](Embedded& self) {
    self.set_option(text_of(name, "the option"), text_of(value, "the value"));
  });
}

flyback_status flyback_show(flyback_monitor* monitor, const flyback_image* frame, double time_s,
                            const flyback_image* picture) {
  return with(monitor, [&](Embedded& self) {
    self.draw({frame, HostImage::kFrame}, Framed::kByTheOptions, time_s,
              {picture, HostImage::kPicture});
  });
}

flyback_status flyback_set_frame_rate(flyback_monitor* monitor, double frames_per_s) {
  return with(monitor, [&](Embedded& self) { self.set_frame_rate(frames_per_s); });
}

flyback_status flyback_look_ahead(flyback_monitor* monitor, const flyback_image* frame) {
  return with(monitor, [&](Embedded& self) { self.look_ahead({frame, HostImage::kFrame}); });
}

flyback_status flyback_expose(flyback_monitor* monitor, const flyback_image* frame, double time_s,
                              int width, int height) {
  return with(monitor, [&](Embedded& self) {
    self.expose({frame, HostImage::kFrame}, time_s, {width, height});
  });
}

flyback_status flyback_show_yuv420(flyback_monitor* monitor, const flyback_image* frame,
                                   double time_s, int width, int height, uint8_t* planes) {
  return with(monitor, [&](Embedded& self) {
    self.draw_yuv420({frame, HostImage::kFrame}, time_s, {width, height}, planes);
  });
}

const char* flyback_preset(int index) {
  const char* name = nullptr;
  succeeds(nullptr, 0, [&] {
    static const std::vector<std::string> kNames = preset_names();
    if (index >= 0 && index < std::ssize(kNames)) name = kNames[index].c_str();
  });
  return name;
}

const char* flyback_get(flyback_monitor* monitor, const char* key) {
  const flyback_status status = with(monitor, [&](const Embedded& self) {
    Settings now = self.in_effect();
    monitor->text = find_key(keys_of(now), text_of(key, "the key")).text();
  });
  return status == FLYBACK_OK ? monitor->text.c_str() : nullptr;
}

const char* flyback_changes(flyback_monitor* monitor) {
  const flyback_status status =
      with(monitor, [&](const Embedded& self) { monitor->text = self.changes(); });
  return status == FLYBACK_OK ? monitor->text.c_str() : "";
}

const char* flyback_note_on_lines(flyback_monitor* monitor) {
  const flyback_status status =
      with(monitor, [&](const Embedded& self) { monitor->text = self.note_on_lines(); });
  return status == FLYBACK_OK ? monitor->text.c_str() : "";
}

const char* flyback_i2c_commentary(const flyback_monitor* monitor) {
  return monitor == nullptr ? "" : monitor->embedded.commentary().c_str();
}

int flyback_last_written(const flyback_monitor* monitor, int address, int subaddress) {
  return monitor == nullptr ? -1 : monitor->embedded.last_written(address, subaddress);
}

flyback_status flyback_scope(flyback_monitor* monitor, const char* probe, int line, float* values,
                             size_t capacity, size_t* count) {
  return with(monitor, [&](const Embedded& self) {
    if (count == nullptr || (values == nullptr && capacity > 0))
      throw Error("the place for the trace is NULL");
    const std::vector<double> trace = self.trace(find_probe(text_of(probe, "the probe")), line);
    *count = trace.size();
    for (std::size_t i = 0; i < std::min(capacity, trace.size()); ++i)
      values[i] = as_float(trace[i]);
  });
}
