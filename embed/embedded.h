// What flyback.h drives: a Presenter, and all that a host has set on it. It throws an Error where
// the header's functions return one.
#pragma once

#include <map>

#include "embed/fitted_frames.h"
#include "embed/yuv420_picture.h"
#include "pipeline/scope.h"

namespace flyback {

class Embedded {
 public:
  Embedded(Settings settings, int threads);
  [[nodiscard]] const Mode& mode() const { return mode_; }
  void set_mode(const Mode& mode);
  void choose_mode(Size size);
  void set_option(std::string_view name, std::string_view value);
  Size picture_size(std::string_view size, const flyback_image* image);
  void set(const Assignment& assignment);
  void reset(std::string_view key);
  void apply(std::string_view setting);
  void start_afresh() { starts_afresh_ = true; }
  I2cResult transfer(const I2cTransfer& messages);
  void press(Button button) { presenter().perform(button); }
  [[nodiscard]] bool menu_is_open() const;
  void set_frame_rate(double frames_per_s);
  void look_ahead(const HostImage& frame);
  void expose(const HostImage& frame, double time_s, Size size);
  void draw_yuv420(const HostImage& frame, double time_s, Size size, std::uint8_t* planes);
  void draw(const HostImage& frame, Framed framed, double time_s, const HostImage& picture);
  void show(const HostImage& frame, Framed framed, double time_s, Size size, Range range);
  [[nodiscard]] Settings in_effect() const;
  [[nodiscard]] std::string changes() const;
  [[nodiscard]] std::string note_on_lines() const;
  [[nodiscard]] const std::string& commentary() const { return commentary_; }
  [[nodiscard]] int last_written(int address, int subaddress) const;
  [[nodiscard]] std::vector<double> trace(const Probe& probe, int line) const;

 private:
  HostSource& source_of(const HostImage& frame);
  [[nodiscard]] FramingOptions in_the_present_mode() const;
  void follow_host_clock(double time_s);
  Presenter& presenter();
  void switch_on(const FramingOptions& options, const Source& source);
  void note_writes(const I2cTransfer& messages, const I2cResult& result);

  Settings opened_as_;
  Settings settings_;
  FramingOptions options_;
  Mode mode_;
  int threads_;
  std::optional<HostSource> source_;
  double frames_per_s_ = 0;
  FittedFrames frames_;
  std::map<std::pair<int, int>, int> written_;  // By address and subaddress.
  std::optional<Presenter> presenter_;
  bool has_had_a_frame_ = false;
  bool starts_afresh_ = false;
  bool has_drawn_ = false;
  std::optional<CanvasBuffer> spare_;
  std::optional<Yuv420Picture> yuv420_;
  I2cResult answer_;
  std::string commentary_;
};

}  // namespace flyback
