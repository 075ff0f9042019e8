#pragma once

#include "io/media/av.h"
#include "io/media/background_job.h"
#include "io/media/writing/output.h"

namespace flyback {

// An output's slow half: it takes finished frames. They are AV_PIX_FMT_0RGB32, or for linear light
// AV_PIX_FMT_RGBA64 with a half float in each sample.
class Writer {
 public:
  virtual ~Writer() = default;
  virtual void write_frame(AVFrame& drawn, double time_s, double duration_s) = 0;
  [[nodiscard]] virtual std::vector<SoundRequest> sound_requests() const { return {}; }
  virtual void write_sound(MediaItem /*item*/) {}
  virtual void end_pictures() {}
  virtual void finish() = 0;
};

// Lends out frames to draw on, and has each one written while the next is drawn.
class WriteBehind final : public Output {
 public:
  WriteBehind(std::unique_ptr<Writer> writer, Size size, Encoding encoding, RunsOn runs_on);

  Canvas canvas() override;
  void write_frame(double time_s, double duration_s) override;
  [[nodiscard]] std::vector<SoundRequest> sound_requests() const override {
    return writer_->sound_requests();
  }
  void write_sound(MediaItem item) override;
  void end_pictures() override;
  void finish() override;

 private:
  struct Batch {
    std::vector<MediaItem> sound;
    av::Frame picture = av::make_frame();  // Stays, to be written again.
    std::optional<double> time_s;          // Empty for sound alone.
    double duration_s = 0;
  };

  void hand_over(std::optional<double> time_s, double duration_s);
  void write_batch();

  std::unique_ptr<Writer> writer_;
  Size size_;
  Encoding encoding_;
  int stride_bytes_;
  // An encoder may keep a frame for as long as it likes.
  std::unique_ptr<AVBufferPool, av::FreeByAddress<av_buffer_pool_uninit>> pool_;
  av::Frame drawing_ = av::make_frame();
  std::vector<MediaItem> sound_;
  Batch batch_;  // The job's, while it runs.
  RunsOn runs_on_;
  BackgroundJob writing_;
};

}  // namespace flyback
