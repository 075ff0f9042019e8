// flyback.h, over a Monitor.
#include <cmath>
#include <cstdio>
#include <memory>

#include "embed/host_image.h"
#include "io/files.h"
#include "io/monitor_file.h"
#include "io/script_file.h"
#include "pipeline/base/error.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

// Nothing in the monitor remembers further back, and a host's clock may jump by years.
constexpr double kLongestStepS = 60;

std::string_view text_of(const char* text, std::string_view what) {
  if (text == nullptr) throw Error("{} is NULL", what);
  return text;
}

// Holds a copy of the host's last frame, for the fields between its calls.
class HostFrames final : public PictureSource {
 public:
  // It is read at the next picture(). Null takes it back.
  void offer(const HostImage* frame) { offered_ = frame; }

  Picture picture(const Mode& mode) override {
    if (codes_.size() != mode.size()) {
      codes_ = PictureBuffer(mode.size());
      ++serial_;
    }
    if (offered_ != nullptr && offered_->size() == mode.size()) {
      std::exchange(offered_, nullptr)->read_into(codes_);
      ++serial_;
    }
    return codes_.view(serial_);
  }

 private:
  const HostImage* offered_ = nullptr;
  PictureBuffer codes_;
  std::uint64_t serial_ = 0;
};

class Embedded {
 public:
  Embedded(Settings settings, int threads)
      : settings_(std::move(settings)),
        mode_(preferred_mode(settings_.deflection)),
        threads_(threads) {
    if (threads < 1 || threads > kMostThreads)
      throw Error("threads must be 1 to {}, not {}", kMostThreads, threads);
  }

  [[nodiscard]] const Mode& mode() const { return mode_; }

  void set_mode(const Mode& mode) {
    const Mode adapted = adapted_to(settings_.deflection, mode);
    if (monitor_ && adapted != mode_) monitor_->perform(adapted);
    mode_ = adapted;
  }

  void choose_mode(Size size) {
    check_output_size(size, "the frame");
    set_mode(mode_of_any_size(settings_.deflection, size));
  }

  void set(const Assignment& assignment) {
    const Settings changed = overridden(settings_, {assignment});
    if (monitor_) monitor_->perform(assignment);
    settings_ = changed;
  }

  I2cResult transfer(const I2cTransfer& messages) {
    monitor().perform(messages);
    return answer_;
  }

  void press(Button button) { monitor().perform(button); }

  void draw(const HostImage& frame, double host_time_s, const HostImage& picture) {
    if (!std::isfinite(host_time_s)) throw Error("the time is not a number");
    if (frame.size() != mode_.size()) {
      throw Error("the frame is {}x{}, but mode {} takes {}x{}", frame.size().width,
                  frame.size().height, mode_.name, mode_.size().width, mode_.size().height);
    }
    if (const std::optional<double> last_s = std::exchange(host_time_s_, host_time_s)) {
      time_s_ += host_time_s < *last_s ? 1 / mode_.field_hz()
                                       : std::min(host_time_s - *last_s, kLongestStepS);
      monitor().run_until(time_s_);
    }
    const std::unique_ptr<HostFrames, void (*)(HostFrames*)> offer(
        &frames_, [](HostFrames* frames) { frames->offer(nullptr); });
    frames_.offer(&frame);
    monitor().expose(time_s_);
    picture.draw(monitor(), spare_);
  }

 private:
  Monitor& monitor() {
    if (monitor_) return *monitor_;
    MonitorOptions options;
    options.threads = threads_;
    options.on_script_transfer = [this](const I2cResult& result, const auto& /*commentary*/) {
      answer_ = result;
    };
    return monitor_.emplace(settings_, mode_, frames_, std::move(options));
  }

  Settings settings_;
  Mode mode_;
  int threads_;
  HostFrames frames_;
  std::optional<Monitor> monitor_;
  std::optional<CanvasBuffer> spare_;
  std::optional<double> host_time_s_;
  double time_s_ = 0;
  I2cResult answer_;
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
      messages.push_back({chip, false, {write, write + write_count}});
    if (read_count > 0) messages.push_back({chip, true, std::vector<std::uint8_t>(read_count)});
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

flyback_status flyback_draw(flyback_monitor* monitor, const flyback_image* frame, double time_s,
                            const flyback_image* picture) {
  return with(monitor, [&](Embedded& self) {
    self.draw({frame, "the frame"}, time_s, {picture, "the picture"});
  });
}
