#include "io/media/writing/output.h"

#include "io/media/maker.h"
#include "io/media/writing/gif_file.h"
#include "io/media/writing/left_out.h"
#include "io/media/writing/movie_file.h"

namespace flyback {
namespace {

class NullOutput final : public Output {
 public:
  NullOutput(Size size, Encoding encoding) : buffer_(size, encoding) {}
  Canvas canvas() override { return buffer_.view(); }
  void write_frame(double /*time_s*/, double /*duration_s*/) override {}

 private:
  CanvasBuffer buffer_;
};

// One file a frame, numbered from 1 as FFmpeg does.
class PictureFiles final : public Writer {
 public:
  PictureFiles(const OutputOptions& options, FileLedger& files)
      : encoder_(options, Headers::kInStream),
        maker_(options.format == OutputFormat::kPng ? options.maker : "") {
    if (options.series) {
      series_ = files.claim_series(*options.series, options.claim());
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
    const std::string_view bytes(reinterpret_cast<const char*>(packet.data),
                                 static_cast<std::size_t>(packet.size));
    const OutputFile file = series_ ? series_->file(++written_) : *only_file_;
    maker_.empty() ? file.write(bytes) : file.write(png_with_maker(bytes, maker_));
  }

  std::optional<OutputSeries> series_;
  std::optional<OutputFile> only_file_;
  VideoEncoder encoder_;
  std::string maker_;
  int written_ = 0;
};

}  // namespace

void check_size_so_far(ByteRange range, std::int64_t bytes, double reached_s) {
  constexpr double kTellingLengthS = 2;
  if (bytes > range.most && reached_s > kTellingLengthS) throw WrongSize(bytes, reached_s);
}

void check_final_size(ByteRange range, std::int64_t bytes) {
  const bool was_cut_short = range.signal_number != nullptr && *range.signal_number != 0;
  if ((bytes < range.least && !was_cut_short) || bytes > range.most)
    throw WrongSize(bytes, std::nullopt);
}

void Output::check_possible(OutputOptions options) {
  options.warn = [](const std::string& /*message*/) {};
  options.extras = {};
  const MovieFile trial(options, FileLedger().claim("/dev/null", {}));
}

std::unique_ptr<Output> Output::open(const OutputOptions& options, FileLedger& files) {
  if (options.format == OutputFormat::kNull)
    return std::make_unique<NullOutput>(options.size, options.encoding());
  std::unique_ptr<Writer> writer;
  if (is_a_picture(options.format)) {
    writer = std::make_unique<PictureFiles>(options, files);
  } else if (options.format == OutputFormat::kGif) {
    writer = std::make_unique<GifFile>(options, files.claim(options.path, options.claim()));
  } else {
    writer = std::make_unique<MovieFile>(options, files.claim(options.path, options.claim()));
  }
  if (!is_a_picture(options.format)) warn_of_what_is_left_out(options);
  return std::make_unique<WriteBehind>(std::move(writer), options.size, options.encoding(),
                                       own_thread_if_spare(options.threads));
}

}  // namespace flyback
