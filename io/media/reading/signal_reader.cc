// `cvbs:FILE`: samples of a composite signal. Each of its frames is one field.
#include <mutex>
#include <numeric>
#include <utility>

#include "io/files.h"
#include "io/media/reading/input_bytes.h"
#include "io/media/reading/input_reader.h"

namespace flyback {
namespace {

using television::Field;

// A field is megabytes, so those that have been shown come back, from any thread.
class SpareFields : public std::enable_shared_from_this<SpareFields> {
 public:
  std::shared_ptr<Field> take() {
    const std::lock_guard lock(mutex_);
    if (fields_.empty()) fields_.push_back(std::make_unique<Field>());
    std::unique_ptr<Field> field = std::move(fields_.back());
    fields_.pop_back();
    return {field.release(), [home = shared_from_this()](Field* shown) { home->give_back(shown); }};
  }

 private:
  void give_back(Field* field) {
    const std::lock_guard lock(mutex_);
    fields_.emplace_back(field);
  }

  std::mutex mutex_;
  std::vector<std::unique_ptr<Field>> fields_;
};

class SignalReader final : public InputReader {
 public:
  SignalReader(const std::string& path, const television::CvbsOptions& options,
               InputControls& controls)
      : bytes_(path, &controls.interrupted),
        controls_(controls),
        reader_([this](std::span<std::uint8_t> buffer) { return read(buffer); }, options,
                [this](const std::string& warning) { warnings_.push_back(warning); }) {
    constexpr int kTicksToAField = 1001;  // So that NTSC's rate is exact.
    const television::Format& format = reader_.format();
    info_.recording = format;
    info_.is_still = false;
    info_.is_seekable = path != "-" && bytes_.is_seekable();
    const int ticks_per_s = round_to_int(format.field_hz() * kTicksToAField);
    const int common = std::gcd(ticks_per_s, kTicksToAField);
    info_.rate = info_.frame_rate = {ticks_per_s / common, kTicksToAField / common};
    if (format.interlaced()) info_.frame_rate.denominator *= 2;
    info_.time_base = info_.rate.inverse();
    if (info_.is_seekable) {
      const int sample_bytes = options.format == television::SampleFormat::kS16 ? 2 : 1;
      info_.duration_s =
          static_cast<double>(std::filesystem::file_size(path)) / sample_bytes / reader_.rate_hz();
    }
  }

  [[nodiscard]] InputInfo info() const override { return info_; }

  void begin(const Reading& reading) override {
    from_s_ = reading.from_s;
    has_ended_ = reading.sound_only;
  }

  std::optional<MediaItem> next() override {
    const double field_s = info_.time_base.value();
    const auto time_s = [&](std::int64_t number) { return static_cast<double>(number) * field_s; };
    while (!has_ended_ && !controls_.interrupted && time_s(fields_read_ + 1) <= from_s_) {
      has_ended_ = !reader_.skip();
      ++fields_read_;
    }
    if (has_ended_ || controls_.interrupted) return std::nullopt;
    std::shared_ptr<Field> field = spares_->take();
    has_ended_ = !reader_.next(*field);
    if (has_ended_) return std::nullopt;
    return VideoFrame{.image = nullptr,

                      .time_s = time_s(fields_read_++),
                      .duration_s = field_s,
                      .signal = std::move(field)};
  }

  [[nodiscard]] std::vector<std::string> warnings() const override { return warnings_; }

 private:
  std::size_t read(std::span<std::uint8_t> buffer) {
    const std::int64_t count = bytes_.read({reinterpret_cast<char*>(buffer.data()), buffer.size()});
    if (count < 0) throw Error("{}", cause_of(static_cast<int>(-count)));
    return static_cast<std::size_t>(count);
  }

  InputBytes bytes_;
  const InputControls& controls_;
  std::vector<std::string> warnings_;
  television::CvbsReader reader_;
  InputInfo info_;
  std::shared_ptr<SpareFields> spares_ = std::make_shared<SpareFields>();
  double from_s_ = 0;
  std::int64_t fields_read_ = 0;
  bool has_ended_ = false;
};

}  // namespace

std::unique_ptr<InputReader> new_signal_reader(const std::string& path,
                                               const television::CvbsOptions& options,
                                               InputControls& controls) {
  return std::make_unique<SignalReader>(path, options, controls);
}

}  // namespace flyback
