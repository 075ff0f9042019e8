// Loads and calls the RetroArch filter as RetroArch does, for what cannot be done inside it.
//
//   retroarch_loader PLUGIN cycle COUNT   adds the filter, draws and removes it, so many times
//   retroarch_loader PLUGIN time COUNT    the milliseconds of a frame, in the filter and in the
//   library
#include <dlfcn.h>
#include <flyback.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "embed/retroarch/interface.h"

namespace {

using namespace flyback::retroarch;
using Lines = std::map<std::string, std::string>;

constexpr int kWidth = 256;
constexpr int kHeight = 224;

int read_text(void* file, const char* name, char** text, const char* fallback) {
  const Lines& lines = *static_cast<const Lines*>(file);
  *text = strdup(lines.contains(name) ? lines.at(name).c_str() : fallback);
  return lines.contains(name) ? 1 : 0;
}

class LoadedFilter {
 public:
  LoadedFilter(const char* path, Lines lines) : library_(dlopen(path, RTLD_NOW), dlclose) {
    if (!library_) throw std::runtime_error(dlerror());
    void* entry = dlsym(library_.get(), "softfilter_get_implementation");
    calls_ = reinterpret_cast<decltype(&softfilter_get_implementation)>(entry)(0);
    const SettingsReader reader = {{}, read_text, std::free};
    filter_ = calls_->create(&reader, kXrgb8888, kXrgb8888, kWidth, kHeight, 1, 0, &lines);
    if (filter_ == nullptr) throw std::runtime_error("the filter was not created");
    calls_->picture_size(filter_, &width_, &height_, kWidth, kHeight);
    picture_.resize(std::size_t{width_} * height_);
  }
  ~LoadedFilter() { calls_->destroy(filter_); }
  LoadedFilter(const LoadedFilter&) = delete;
  LoadedFilter& operator=(const LoadedFilter&) = delete;

  void draw(const std::vector<std::uint32_t>& frame) {
    Job job{};
    calls_->plan_frame(filter_, &job, picture_.data(), std::size_t{4} * width_, frame.data(),
                       kWidth, kHeight, std::size_t{4} * kWidth);
    job.run(filter_, job.argument);
    if (picture_[picture_.size() / 2] == 0) throw std::runtime_error("nothing was drawn");
  }

 private:
  std::unique_ptr<void, int (*)(void*)> library_;
  const VideoFilter* calls_ = nullptr;
  void* filter_ = nullptr;
  unsigned width_ = 0;
  unsigned height_ = 0;
  std::vector<std::uint32_t> picture_;
};

template <typename Work>
double milliseconds_of(const Work& work) {
  const std::clock_t start = std::clock();
  work();
  return 1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

double median_of(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

// The two take turns, so that they meet the same machine.
void compare_times(const char* path, int count, std::vector<std::uint32_t>& frame) {
  LoadedFilter filter(path, {{"monitor", "arcade-20"}, {"threads", "1"}});
  const std::unique_ptr<flyback_monitor, decltype(&flyback_close)> monitor(
      flyback_open("arcade-20", 1, nullptr, 0), flyback_close);
  std::vector<std::uint32_t> pixels(std::size_t{1440} * 1080);
  const flyback_image in = {frame.data(), kWidth, kHeight, 0, FLYBACK_BGRA};
  const flyback_image out = {pixels.data(), 1440, 1080, 0, FLYBACK_BGRA};
  std::vector<double> filters;
  std::vector<double> librarys;
  for (int i = 0; i < count; ++i) {
    std::rotate(frame.begin(), frame.begin() + 1, frame.end());
    filters.push_back(milliseconds_of([&] { filter.draw(frame); }));
    librarys.push_back(milliseconds_of([&] { flyback_show(monitor.get(), &in, i / 60.0, &out); }));
  }
  std::printf("%.3f %.3f\n", median_of(filters), median_of(librarys));
}

}  // namespace

int main(int count, char** arguments) try {
  if (count != 4) return 2;
  const int times = std::stoi(arguments[3]);
  std::vector<std::uint32_t> frame(std::size_t{kWidth} * kHeight);
  for (std::uint32_t i = 0; i < frame.size(); ++i) frame[i] = i * 0x9e3779b9U;
  if (std::string(arguments[2]) == "time") {
    compare_times(arguments[1], times, frame);
    return 0;
  }
  for (int i = 0; i < times; ++i) {
    const char* monitor = i % 10 == 0 ? "tv-20" : i % 10 == 1 ? "absent" : "ideal";
    LoadedFilter(arguments[1], {{"monitor", monitor}, {"size", "64x48"}, {"threads", "2"}})
        .draw(frame);
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
