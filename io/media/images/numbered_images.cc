// A run of numbered files, each a frame. The frames close up over a gap in the numbers.
#include <algorithm>
#include <map>

#include "io/files.h"
#include "io/media/images/image_run.h"
#include "io/media/reading/input.h"
#include "pipeline/base/error.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

class NumberedImages final : public ImageRun {
 public:
  NumberedImages(NumberedName name, Ratio rate)
      : name_(std::move(name)), numbers_(name_.numbers_present()), rate_(rate) {
    if (numbers_.empty()) throw Error("no such file, and none is numbered like it");
  }

  // The frame before stays on in place of one that cannot be read.
  std::optional<VideoFrame> next() override {
    while (next_ < numbers_.size()) {
      const std::size_t index = next_++;
      try {
        return read(index);
      } catch (const Error& error) {
        faults_[index] = fmt::format("left out {}", error.what());
        if (faults_.size() == numbers_.size()) throw;
      }
    }
    return std::nullopt;
  }

  void seek(double time_s) override {
    next_ = std::min(static_cast<std::size_t>(std::max(time_s * rate_.value(), 0.0)),
                     numbers_.size() - 1);
  }
  [[nodiscard]] std::optional<double> duration_s() const override {
    return static_cast<double>(numbers_.size()) / rate_.value();
  }
  [[nodiscard]] Ratio rate() const override { return rate_; }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    std::vector<std::string> all;
    if (const std::string missing = gaps(); !missing.empty())
      all.push_back("the run has a gap: it lacks " + missing);
    if (!faults_.empty()) {
      all.push_back(
          faults_.begin()->second +
          (faults_.size() > 1 ? fmt::format("; and {} more had faults", faults_.size() - 1) : ""));
    }
    return all;
  }

 private:
  std::optional<VideoFrame> read(std::size_t index) {
    Input image(name_.path_of(numbers_[index]),
                {.interlace = Interlace::kOff, .known_findings = Findings{}});
    image.begin({});
    std::optional<MediaItem> item = image.next();
    if (!item) throw Error("{}: holds no picture", shown_path(image.name()));
    if (const std::vector<std::string> warnings = image.warnings(); !warnings.empty())
      faults_.try_emplace(index, warnings.front());
    VideoFrame frame = std::get<VideoFrame>(std::move(*item));
    frame.time_s = static_cast<double>(index) / rate_.value();
    frame.duration_s = 1 / rate_.value();
    return frame;
  }

  [[nodiscard]] std::string gaps() const {
    constexpr std::size_t kMostNamed = 8;
    const auto shown = [this](std::int64_t number) {
      return shown_path(std::filesystem::path(name_.path_of(number)).filename());
    };
    std::vector<std::string> named;
    std::size_t count = 0;
    for (std::size_t i = 1; i < numbers_.size(); ++i) {
      const std::int64_t first = numbers_[i - 1] + 1;
      const std::int64_t last = numbers_[i] - 1;
      if (first <= last && ++count <= kMostNamed)
        named.push_back(first == last ? shown(first) : shown(first) + " to " + shown(last));
    }
    if (count > kMostNamed)
      named.push_back(fmt::format("and more in {} other places", count - kMostNamed));
    return join(named, ", ");
  }

  NumberedName name_;
  std::vector<std::int64_t> numbers_;
  Ratio rate_;
  std::size_t next_ = 0;
  std::map<std::size_t, std::string> faults_;
};

}  // namespace

std::optional<NumberedName> as_numbered_input(const std::string& name) {
  std::error_code ignored;
  return std::filesystem::exists(name, ignored) ? std::nullopt : NumberedName::parse(name);
}

std::unique_ptr<ImageRun> open_numbered(const NumberedName& name, Ratio rate) {
  return std::make_unique<NumberedImages>(name, rate);
}

}  // namespace flyback
