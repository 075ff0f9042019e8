#include "io/media/output.h"

#include "io/files.h"
#include "io/media/movie_file.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

struct Numbering {
  std::size_t at = 0;
  std::size_t length = 0;
  int digits = 0;
};

std::optional<Numbering> numbering_in(const std::string& path) {
  const std::size_t name_at = path.rfind('/') + 1;
  for (std::size_t at = path.find('%', name_at); at != std::string::npos;
       at = path.find('%', at + 1)) {
    const std::size_t end = path.find_first_not_of("0123456789", at + 1);
    if (end == std::string::npos || path[end] != 'd' || end - at > 3) continue;
    // "100%done.png" and "my%20dog.png" are just names.
    if (path[at + 1] == '0' || std::isalpha(static_cast<unsigned char>(path[end + 1])) == 0) {
      return Numbering{at, end + 1 - at, to_integer(path.substr(at + 1, end - at - 1)).value_or(1)};
    }
  }
  return std::nullopt;
}

class NullOutput final : public Output {
 public:
  explicit NullOutput(Size size) : buffer_(size) {}
  Canvas canvas() override { return buffer_.view(); }
  void write_frame(double /*time_s*/, double /*duration_s*/) override {}

 private:
  CanvasBuffer buffer_;
};

// One file a frame, numbered from 1 as FFmpeg does.
class PngFiles final : public Writer {
 public:
  explicit PngFiles(const OutputOptions& options)
      : options_(options), numbering_(numbering_in(options.path)), encoder_(options, false) {
    // A sequence that would run into earlier files is refused now, not half-way.
    for (int number = 1; number == 1 || (numbering_ && number <= 10'000); ++number)
      check_may_write(path_of(number), options.input_path, options.overwrite);
  }

  void write_frame(AVFrame& drawn, double time_s, double duration_s) override {
    encoder_.encode(drawn, time_s, duration_s, [this](AVPacket& packet) { write(packet); });
  }

  void finish() override {
    encoder_.flush([this](AVPacket& packet) { write(packet); });
  }

 private:
  [[nodiscard]] std::string path_of(int number) const {
    if (!numbering_) return options_.path;
    return std::string(options_.path)
        .replace(numbering_->at, numbering_->length,
                 fmt::format("{:0{}d}", number, std::max(numbering_->digits, 1)));
  }

  void write(const AVPacket& packet) {
    const std::string path = path_of(++written_);
    check_may_write(path, options_.input_path, options_.overwrite);
    write_file(path,
               {reinterpret_cast<const char*>(packet.data), static_cast<std::size_t>(packet.size)});
  }

  OutputOptions options_;
  std::optional<Numbering> numbering_;
  VideoEncoder encoder_;
  int written_ = 0;
};

}  // namespace

std::vector<std::string> output_format_names() {
  return {"mp4", "mkv", "mov", "webm", "gif", "y4m", "png", "null"};
}

bool is_numbered(const std::string& path) { return numbering_in(path).has_value(); }

void check_may_write(const std::string& path, const std::string& input_path, bool overwrite) {
  std::error_code ignored;
  if (path == "-" || !std::filesystem::is_regular_file(path, ignored)) return;
  if (std::filesystem::equivalent(path, input_path == "-" ? "/dev/stdin" : input_path, ignored)) {
    throw Error("{} is the input, which is never overwritten", shown_path(path));
  }
  if (!overwrite) throw Error("{} exists; add --overwrite to replace it", shown_path(path));
}

std::unique_ptr<Output> Output::open(const OutputOptions& options) {
  if (options.format == OutputFormat::kNull) return std::make_unique<NullOutput>(options.size);
  std::unique_ptr<Writer> writer;
  if (options.format == OutputFormat::kPng) {
    writer = std::make_unique<PngFiles>(options);
  } else {
    check_may_write(options.path, options.input_path, options.overwrite);
    writer = std::make_unique<MovieFile>(options);
  }
  return std::make_unique<WriteBehind>(std::move(writer), options.size, options.threads > 1);
}

}  // namespace flyback
