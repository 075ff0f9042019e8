// A monitor of flyback.h for a filter, which must go on whatever its settings say. One that cannot
// be used gets a message, and leaves its default in force.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "embed/include/flyback.h"
#include "pipeline/base/error.h"
#include "pipeline/base/image.h"

namespace flyback {

// For hosts that have no log of their own.
void warn_on_standard_error(const std::string& message);

// What throws here does so only where the defaults fail too, as when memory runs out.
class ForgivingMonitor {
 public:
  // `name` is a preset or a monitor file. Empty is the default.
  ForgivingMonitor(const std::string& name, int threads, Warn warn);

  [[nodiscard]] flyback_monitor* get() const { return monitor_.get(); }

  // A key or an option, as flyback_apply() takes it.
  void apply(std::string_view setting);
  // Several of them, with spaces between.
  void apply_all(std::string_view settings);
  // `frame` may be null.
  Size picture_size(const std::string& size, const flyback_image* frame);
  void show(const flyback_image& frame, double time_s, const flyback_image& picture);

 private:
  void use_default(const char* cause) const;
  void drop_the_cutout();

  Warn warn_;
  std::unique_ptr<flyback_monitor, decltype(&flyback_close)> monitor_{nullptr, flyback_close};
};

}  // namespace flyback
