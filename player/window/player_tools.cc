// What the player offers beside playing: the panel, a screenshot and an export.
#include <algorithm>
#include <utility>

#include "io/media/writing/output.h"
#include "player/window/player.h"

namespace flyback {

// ---- The panel

void Player::toggle_panel() {
  if (!panel_)
    panel_.emplace(*tuning_, notices_, [this](const std::string& value) { set_pixels(value); });
  shows_panel_ = !shows_panel_;
  lay_out_panel();
}

// What one layout changes, the next shows; and a new window or list first has to measure itself.
void Player::lay_out_panel() {
  for (int pass = 0; shows_panel_ && pass < 2; ++pass)
    panel_->lay_out(window_->size(), wall_s(), playback_->input().info().cutout);
}

bool Player::panel_takes(const WindowEvent& event) {
  using enum WindowEvent::Kind;
  if (event.kind == kPress && shows_panel_) panel_->take({.kind = kPointer, .pixel = event.pixel});
  lay_out_panel();
  const bool takes =
      event.kind == kRelease
          ? std::exchange(panel_has_the_press_, false)
          : shows_panel_ && (event.kind == kKey ? panel_->wants_keys() : panel_->wants_pointer());
  if (event.kind == kPress) panel_has_the_press_ = takes;
  if (!takes) return false;
  panel_->take(event);
  lay_out_panel();
  return true;
}

void Player::set_pixels(const std::string& value) {
  const Input& input = playback_->input();
  if (!input.info().shape) throw Error("a pattern has no pixel grid");
  if (!input.info().is_live) check_can_reopen("only --pixels can choose its grid");
  FramingOptions trial = tuning_->choice().framing;
  find_framing_option("pixels")->set(trial, value, "the grid");
  // It refuses a grid that is larger than the picture.
  const Survey survey(*input.info().shape, trial, presenter().presentation().settings);
  tuning_->set_option("pixels", value);
  // It arrives later, since this may be in the midst of showing a frame.
  begin_opening({.reason = Destination::kSeek,
                 .name = input.name(),
                 .index = index_,
                 .start_s = input.info().is_live ? 0 : position_s(),
                 .looks_again = true},
                presenter().presentation().settings);
}

// ---- Keeping what it shows

void Player::take_screenshot() {
  OutputOptions png;
  png.format = OutputFormat::kPng;
  png.size = window_->size();
  std::error_code ignored;
  for (int number = 1; png.path.empty() || std::filesystem::exists(png.path, ignored); ++number)
    png.path = fmt::format("flyback-shot{:04}.png", number);
  const std::unique_ptr<Output> output = Output::open(png, files_);
  viewer_->draw_monitor(output->canvas());
  output->write_frame(0, 1);
  output->finish();
  notices_.show(png.path);
}

std::vector<Argument> Player::export_arguments() {
  std::vector<Argument> arguments = tuning_->render_arguments();
  const auto add = [&](const char* flag, const auto& value) {
    arguments.push_back({flag, fmt::format("{}", value)});
  };
  const InputInfo& info = playback_->input().info();
  const FramingOptions& framing = tuning_->choice().framing;
  // The default goes by the monitor and the mode, which may have changed since the file was opened.
  if (info.shape && framing.pixels.kind == PixelsOption::kUnsaid)
    add("--pixels", info.cutout.grid ? "auto" : "off");
  // The tube of --fill has the window's shape.
  if (const Size window = window_->size(); framing.fills && !framing.size) {
    const double scale = 1.0 * kDefaultOutputSize.height / std::min(window.width, window.height);
    add("--size", fmt::format("{}x{}", 2 * round_to_int(scale * window.width / 2),
                              2 * round_to_int(scale * window.height / 2)));
  }

  const Excerpt& excerpt = options_.excerpt;
  if (excerpt.start_s > 0) add("--start", excerpt.start_s);
  if (excerpt.duration_s) add("--duration", *excerpt.duration_s);
  if (chosen_sound_track_ || excerpt.audio_track) add("--audio-track", contents_.sound_track);
  if (sound_delay_s_ != 0) add("--audio-delay", sound_delay_s_);
  if (const std::optional<Subtitles>& subtitles = frames().subtitles()) {
    add("--sub", subtitles->track ? std::to_string(*subtitles->track)
                                  : std::filesystem::absolute(subtitles->path).string());
    if (!subtitles->encoding.empty()) add("--sub-encoding", subtitles->encoding);
  }
  return arguments;
}

void Player::toggle_export() {
  while (export_ && export_->has_written_its_file()) follow_export(1);
  if (export_) return export_->stop();
  if (inputs_.empty()) return notices_.show("There is nothing to export");
  check_can_reopen("it cannot be exported; `flyback render` records it");
  export_.emplace(playback_->input().name(), export_arguments());
}

void Player::follow_export(double wait_s) {
  if (!export_) return;
  if (!export_->follow(wait_s)) {
    dirty_ |= update_if_changed(notices_.progress, export_->state());
    return;
  }
  export_->has_failed() ? warn(export_->state()) : tell(export_->state());
  notices_.progress.clear();
  notices_.show(export_->state());
  dirty_ = true;
  export_.reset();
}

void Player::finish_export() {
  if (export_) export_->stop();
  while (export_) follow_export(1);
}

}  // namespace flyback
