// The RetroArch video filter, a client of flyback.h. Each frame is drawn before it is shown.
#include <utility>

#include "embed/forgiving_monitor.h"
#include "embed/retroarch/interface.h"
#include "pipeline/base/text.h"
#include "pipeline/base/worker_pool.h"

namespace flyback::retroarch {
namespace {

class FiltFile {
 public:
  FiltFile(const SettingsReader& reader, void* file) : reader_(reader), file_(file) {}

  // Empty if it is not there.
  [[nodiscard]] std::string text(const char* name) const {
    char* read = nullptr;
    reader_.read_text(file_, name, &read, "");
    const std::unique_ptr<char, void (*)(void*)> owned(read, reader_.release);
    return std::string(trim(owned ? owned.get() : ""));
  }

  [[nodiscard]] int threads() const try {
    const std::string given = text("threads");
    if (given.empty() || lower_case(given) == "auto") return flyback_usual_threads();
    return static_cast<int>(count_within(given, 1, kMostThreads, "threads"));
  } catch (const Error& error) {
    warn_on_standard_error(fmt::format("{}; using the default", error.what()));
    return flyback_usual_threads();
  }

 private:
  const SettingsReader& reader_;
  void* file_;
};

class GameFilter {
 public:
  GameFilter(const FiltFile& file, unsigned format)
      : monitor_(file.text("monitor"), file.threads(), warn_on_standard_error),
        format_(format == kRgb565 ? FLYBACK_RGB565 : FLYBACK_BGRA) {
    monitor_.apply_all(file.text("set"));
    size_ = monitor_.picture_size(file.text("size"), nullptr);
  }

  [[nodiscard]] Size size() const { return size_; }

  void take(const void* frame, Size size, std::size_t stride) {
    frame_ = {const_cast<void*>(frame), size.width, size.height,
              static_cast<std::ptrdiff_t>(stride), format_};
  }
  void aim_at(void* picture, std::size_t stride) {
    picture_ = {picture, size_.width, size_.height, static_cast<std::ptrdiff_t>(stride),
                FLYBACK_BGRA};
  }

  void draw() try {
    // Some cores send an empty frame while they change size. The last picture is still there.
    if (frame_.width == 0 || frame_.height == 0) return;
    monitor_.show(frame_, time_s_, picture_);
    if (time_s_ == 0 && *flyback_note_on_lines(monitor_.get()) != 0)
      warn_on_standard_error(flyback_note_on_lines(monitor_.get()));
    time_s_ += frame_s();
  } catch (const std::exception& error) {
    if (!std::exchange(has_failed_, true))
      warn_on_standard_error(fmt::format("{}; such frames are left out", error.what()));
  }

 private:
  // RetroArch passes no time. A console sends one field for each frame, at about 50 or 60 Hz.
  [[nodiscard]] double frame_s() const {
    flyback_mode mode{};
    flyback_get_mode(monitor_.get(), &mode);
    return mode.field_hz > 48 && mode.field_hz < 62 ? 1 / mode.field_hz : 1.0 / 60;
  }

  ForgivingMonitor monitor_;
  int format_;
  Size size_;
  flyback_image frame_{};
  flyback_image picture_{};
  double time_s_ = 0;
  bool has_failed_ = false;
};

GameFilter& game_filter(void* filter) { return *static_cast<GameFilter*>(filter); }

void* create(const SettingsReader* reader, unsigned format_in, unsigned /*format_out*/,
             unsigned /*most_width*/, unsigned /*most_height*/, unsigned /*processors*/,
             unsigned /*instruction_sets*/, void* file) try {
  return new GameFilter({*reader, file}, format_in);
} catch (const std::exception& error) {
  warn_on_standard_error(fmt::format("{}; the filter cannot run", error.what()));
  return nullptr;
}

void picture_size(void* filter, unsigned* width, unsigned* height, unsigned /*frame_width*/,
                  unsigned /*frame_height*/) {
  *width = static_cast<unsigned>(game_filter(filter).size().width);
  *height = static_cast<unsigned>(game_filter(filter).size().height);
}

// It is one job, since the monitor has threads of its own.
void plan_frame(void* filter, Job* jobs, void* picture, std::size_t picture_stride,
                const void* frame, unsigned width, unsigned height, std::size_t frame_stride) {
  game_filter(filter).take(frame, {static_cast<int>(width), static_cast<int>(height)},
                           frame_stride);
  game_filter(filter).aim_at(picture, picture_stride);
  jobs[0] = {[](void* self, void* /*argument*/) { game_filter(self).draw(); }, nullptr};
}

constexpr VideoFilter kVideoFilter = {
    .formats_in = [] { return kRgb565 | kXrgb8888; },
    .formats_out = [](unsigned /*format_in*/) { return kXrgb8888; },
    .create = create,
    .destroy = [](void* filter) { delete static_cast<GameFilter*>(filter); },
    .jobs_in_a_frame = [](void* /*filter*/) { return 1U; },
    .picture_size = picture_size,
    .plan_frame = plan_frame,
    .interface_version = kInterfaceVersion,
    .title = "flyback CRT",
    .name = "flyback"};

}  // namespace
}  // namespace flyback::retroarch

const flyback::retroarch::VideoFilter* softfilter_get_implementation(
    unsigned /*instruction_sets*/) {
  return &flyback::retroarch::kVideoFilter;
}
