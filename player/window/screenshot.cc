#include "player/window/screenshot.h"

#include "io/media/writing/output.h"

namespace flyback {

std::string save_screenshot(Viewer& viewer, Size size, FileLedger& files) {
  OutputOptions png;
  png.format = OutputFormat::kPng;
  png.size = size;
  std::error_code ignored;
  for (int number = 1; png.path.empty() || std::filesystem::exists(png.path, ignored); ++number)
    png.path = fmt::format("flyback-shot{:04}.png", number);
  const std::unique_ptr<Output> output = Output::open(png, files);
  viewer.draw_monitor(output->canvas());
  output->write_frame(0, 1);
  output->finish();
  return png.path;
}

}  // namespace flyback
