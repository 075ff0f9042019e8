// flyback.h, as calls of an Embedded that let no exception out.
#include <cstdio>

#include "embed/embedded.h"
#include "io/files.h"
#include "io/monitor_file.h"
#include "io/script_file.h"
#include "pipeline/base/error.h"
#include "pipeline/base/platform.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

std::string_view text_of(const char* text, std::string_view what) {
  if (text == nullptr) throw Error("{} is NULL", what);
  return text;
}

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
