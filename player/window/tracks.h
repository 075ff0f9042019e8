#pragma once

#include "io/media/frame_buffer.h"
#include "io/media/reading/contents.h"
#include "player/options/excerpt.h"
#include "player/window/notices.h"
#include "player/window/speaker.h"

namespace flyback {

// The user's choice of sound and subtitles, and the volume.
class Tracks {
 public:
  Tracks(const Excerpt& excerpt, bool is_muted, Speaker& speaker, Notices& notices,
         FileLedger& files);

  // How the next input is to be opened, which may be the present one again.
  void choose_sound(InputOptions& reading, bool is_the_same) const;
  // Throws if those that were asked for by name are not there.
  void require_subtitles(const Input& input, FrameBuffer& frames) const;
  // Both must stay until the next call.
  void take_up(const Input& input, FrameBuffer& frames, bool is_the_same);
  [[nodiscard]] const Contents& contents() const { return contents_; }
  [[nodiscard]] bool is_muted() const { return is_muted_; }

  void change_volume(int percent);
  void toggle_mute();
  void toggle_subtitles();
  void cycle_subtitles(int step);
  // These return whether the input has to be opened again.
  bool cycle_sound();
  bool delay_sound(double seconds);

  // Those of `render` that give this sound and these subtitles.
  [[nodiscard]] std::vector<Argument> render_arguments() const;

 private:
  enum class SubtitleWish { kAsUsual, kOn, kOff };

  [[nodiscard]] std::optional<Subtitles> wanted_subtitles(const Input& input) const;
  void load_subtitles();
  void apply_volume();

  const Excerpt& excerpt_;
  Speaker& speaker_;
  Notices& notices_;
  FileLedger& files_;
  bool is_muted_;
  int volume_percent_ = 100;
  double sound_delay_s_;
  SubtitleWish subtitle_wish_ = SubtitleWish::kAsUsual;

  // Of the present input.
  const Input* input_ = nullptr;
  FrameBuffer* frames_ = nullptr;
  Contents contents_;
  std::optional<Subtitles> chosen_subtitles_;
  std::optional<int> chosen_sound_track_;
};

}  // namespace flyback
