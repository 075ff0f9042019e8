// A GIF that lasts as long as its source. Its clock counts hundredths of a second, and browsers
// slow down a frame of only one, so a frame that would come so soon is dropped.
#pragma once

#include "io/media/writing/gif_frames.h"
#include "io/media/writing/write_behind.h"

struct GifFileType;

namespace flyback {

class GifFile final : public Writer {
 public:
  GifFile(const OutputOptions& options, const OutputFile& file);

  void write_frame(AVFrame& drawn, double time_s, double duration_s) override;
  void finish() override;

 private:
  struct CloseGif {
    void operator()(GifFileType* gif) const;
  };
  // In hundredths.
  struct Held {
    GifPatch patch;
    std::int64_t start = 0;
  };

  static int take_bytes(GifFileType* gif, const std::uint8_t* bytes, int count);
  void write_header();
  void write_patch(Held& held, std::int64_t until);
  void pass_on_bytes();

  Size size_;
  std::string path_;
  Warn warn_;
  ByteRange range_;
  PendingFile file_;
  std::string bytes_;  // Outlives the encoder, which writes its end on closing.
  std::int64_t bytes_written_ = 0;
  std::unique_ptr<GifFileType, CloseGif> gif_;
  GifFrames frames_;
  std::optional<GifPalette> global_palette_;
  // A frame's length is known from the next, and the last may turn out too short to keep.
  std::array<Held, 2> held_;
  int held_count_ = 0;
  std::int64_t end_ = 0;
};

}  // namespace flyback
