#include "embed/forgiving_monitor.h"

#include <array>
#include <cstdio>

#include "pipeline/base/text.h"

namespace flyback {

void warn_on_standard_error(const std::string& message) {
  std::fprintf(stderr, "flyback: %s\n", message.c_str());
}

ForgivingMonitor::ForgivingMonitor(const std::string& name, int threads, Warn warn)
    : warn_(std::move(warn)) {
  std::array<char, 512> error{};
  if (!name.empty()) {
    monitor_.reset(flyback_open_file(name.c_str(), threads, error.data(), error.size()));
    if (!monitor_) use_default(error.data());
  }
  if (!monitor_) monitor_.reset(flyback_open(nullptr, threads, error.data(), error.size()));
  if (!monitor_) throw Error("{}", error.data());
}

void ForgivingMonitor::apply(std::string_view setting) {
  if (flyback_apply(get(), std::string(setting).c_str()) != FLYBACK_OK)
    use_default(flyback_error(get()));
}

void ForgivingMonitor::apply_all(std::string_view settings) {
  for (const std::string_view word : words_of(settings)) apply(word);
}

Size ForgivingMonitor::picture_size(const std::string& size, const flyback_image* frame) {
  Size picture;
  const auto works_out = [&](const char* text, const flyback_image* image) {
    return flyback_picture_size(get(), text, image, &picture.width, &picture.height) == FLYBACK_OK;
  };
  const bool is_given = !trim(size).empty();
  const bool is_valid = is_given && works_out(size.c_str(), nullptr);
  if (is_given && !is_valid) use_default(flyback_error(get()));
  const char* text = is_valid ? size.c_str() : "auto";
  if (works_out(text, frame)) return picture;
  drop_the_cutout();
  if (works_out(text, frame) || works_out(text, nullptr)) return picture;
  throw Error("{}", flyback_error(get()));
}

void ForgivingMonitor::show(const flyback_image& frame, double time_s,
                            const flyback_image& picture) {
  if (flyback_show(get(), &frame, time_s, &picture) == FLYBACK_OK) return;
  drop_the_cutout();
  if (flyback_show(get(), &frame, time_s, &picture) != FLYBACK_OK)
    throw Error("{}", flyback_error(get()));
}

void ForgivingMonitor::use_default(const char* cause) const {
  warn_(fmt::format("{}; using the default", cause));
}

// These two depend on the frame's size, so they are found wrong only when there is one.
void ForgivingMonitor::drop_the_cutout() {
  use_default(flyback_error(get()));
  apply_all("crop=off pixels=off");
}

}  // namespace flyback
