// Each target defines try_input(). An Error is a proper refusal; anything else is a fault.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <string_view>

#include "io/monitor_file.h"
#include "pipeline/base/error.h"
#include "pipeline/monitor.h"

namespace flyback {

void try_input(std::string_view input);

inline void insist(bool holds) {
  if (!holds) std::abort();
}

class Stripes final : public PictureSource {
 public:
  Picture picture(const Mode& mode) override {
    row_.resize(static_cast<std::size_t>(mode.size().width));
    for (std::size_t x = 0; x < row_.size(); ++x) row_[x] = x % 3 == 0 ? 255 : 0;
    return {mode.size(), {row_.data(), row_.data(), row_.data()}, {}, row_.size()};
  }

 private:
  std::vector<std::uint8_t> row_;
};

// Whatever a parser lets through must run. Large modes are left out, to keep the pace up.
void run_briefly(const Settings& settings, const Mode& mode, MonitorOptions options = {}) {
  if (mode.line_pixels() * mode.field_lines() > 500'000) return;
  Stripes source;
  Monitor monitor(settings, mode, source, std::move(options));
  CanvasBuffer buffer({40, 30});
  monitor.expose(0.04);
  monitor.draw(buffer.view());
}

// VGA's rates, with few pixels.
inline Mode narrow_mode() { return parse_mode("1.259 32 33 38 40 480 490 492 525"); }

}  // namespace flyback

// NOLINTNEXTLINE(misc-definitions-in-headers): each target is one file.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    flyback::try_input({reinterpret_cast<const char*>(data), size});
  } catch (const flyback::Error& error) {
    const std::string_view message = error.what();
    flyback::insist(!message.empty() && message.find('\n') == std::string_view::npos);
  }
  return 0;
}
