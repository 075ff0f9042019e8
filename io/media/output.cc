#include "io/media/output.h"

#include "io/media/movie_file.h"

namespace flyback {
namespace {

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
  PngFiles(const OutputOptions& options, FileLedger& files)
      : encoder_(options, Headers::kInStream) {
    if (const std::optional<NumberedName> name = NumberedName::parse(options.path)) {
      series_ = files.claim_series(*name, options.claim());
    } else {
      only_file_ = files.claim(options.path, options.claim());
    }
  }

  void write_frame(AVFrame& drawn, double time_s, double duration_s) override {
    encoder_.encode(drawn, time_s, duration_s, [this](AVPacket& packet) { write(packet); });
  }

  void finish() override {
    encoder_.flush([this](AVPacket& packet) { write(packet); });
  }

 private:
  void write(const AVPacket& packet) {
    (series_ ? series_->file(++written_) : *only_file_)
        .write({reinterpret_cast<const char*>(packet.data), static_cast<std::size_t>(packet.size)});
  }

  std::optional<OutputSeries> series_;
  std::optional<OutputFile> only_file_;
  VideoEncoder encoder_;
  int written_ = 0;
};

}  // namespace

std::vector<std::string> output_format_names() {
  return {"mp4", "mkv", "mov", "webm", "gif", "y4m", "png", "null"};
}

std::unique_ptr<Output> Output::open(const OutputOptions& options, FileLedger& files) {
  if (options.format == OutputFormat::kNull) return std::make_unique<NullOutput>(options.size);
  std::unique_ptr<Writer> writer;
  if (options.format == OutputFormat::kPng) {
    writer = std::make_unique<PngFiles>(options, files);
  } else {
    writer = std::make_unique<MovieFile>(options, files.claim(options.path, options.claim()));
  }
  return std::make_unique<WriteBehind>(std::move(writer), options.size,
                                       own_thread_if_spare(options.threads));
}

}  // namespace flyback
