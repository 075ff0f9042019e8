// The player's sound and subtitles.
#include <algorithm>

#include "pipeline/base/text.h"
#include "player/window/player.h"

namespace flyback {

void Player::apply_volume() {
  // Cubed, which sounds even.
  speaker_.set_gain(muted_ ? 0 : std::pow(volume_percent_ / 100.0, 3));
}

void Player::change_volume(int percent) {
  volume_percent_ = std::clamp(volume_percent_ + percent, 0, 100);
  apply_volume();
  notices_.show(fmt::format("Volume {}%", volume_percent_));
}

void Player::toggle_mute() {
  muted_ = !muted_;
  apply_volume();
  notices_.show(muted_ ? "Sound off" : "Sound on");
}

void Player::check_can_reopen(std::string_view for_what) const {
  const Input& input = playback_->input();
  if (!input.info().is_seekable)
    throw Error("{} can be read only once, so {}", shown_path(input.name()), for_what);
}

void Player::cycle_sound_track() {
  const std::vector<std::string>& tracks = contents_.sound_tracks;
  if (tracks.size() < 2) return notices_.show(tracks.empty() ? "No sound" : "No other sound track");
  check_can_reopen("only --audio-track can choose its sound");
  chosen_sound_track_ = wrap(chosen_sound_track_.value_or(contents_.sound_track) + 1,
                             static_cast<int>(tracks.size()));
  notices_.show(tracks[*chosen_sound_track_]);
  seek_to(position_s());
}

void Player::delay_sound(double seconds) {
  if (contents_.sound_tracks.empty()) return notices_.show("No sound");
  check_can_reopen("only --audio-delay can move its sound");
  sound_delay_s_ = std::clamp(std::round(1e3 * (sound_delay_s_ + seconds)) / 1e3,
                              -kLongestSoundDelayS, kLongestSoundDelayS);
  notices_.show(fmt::format("Sound delay {} ms", round_to_int(1e3 * sound_delay_s_)));
  seek_to(position_s());
}

std::optional<Subtitles> Player::wanted_subtitles(const Input& input) const {
  if (subtitle_wish_ == SubtitleWish::kOff || inputs_.empty()) return std::nullopt;
  std::optional<Subtitles> wanted =
      chosen_subtitles_ ? chosen_subtitles_ : subtitles_for(options_.excerpt, input);
  if (!wanted)
    wanted = usual_subtitles(
        input, subtitle_wish_ == SubtitleWish::kOn ? OwnTrack::kAny : OwnTrack::kOnlyTheDefault);
  if (!wanted) return std::nullopt;
  if (!wanted->track) note_subtitles(wanted->path, files_);
  wanted->encoding = options_.excerpt.subtitle_encoding;
  wanted->seeking = Seeking::kQuick;
  return wanted;
}

// One film of a list may well lack the track that the others have.
void Player::load_subtitles(const Input& input) try {
  frames().set_subtitles(wanted_subtitles(input), warn);
} catch (const Error& error) {
  frames().set_subtitles(std::nullopt, warn);
  warn_once(error.what());
}

void Player::toggle_subtitles() {
  const bool were_on = frames().has_subtitles();
  subtitle_wish_ = were_on ? SubtitleWish::kOff : SubtitleWish::kOn;
  load_subtitles(playback_->input());
  notices_.show(were_on                    ? "Subtitles off"
                : frames().has_subtitles() ? "Subtitles on"
                                           : "No subtitles");
}

// Through none, a file of subtitles, and the input's own tracks.
void Player::cycle_subtitles(int step) {
  const Input& input = playback_->input();
  std::vector<std::pair<std::optional<Subtitles>, std::string>> offers = {
      {std::nullopt, "Subtitles off"}};
  const std::optional<Subtitles> file = options_.excerpt.subtitle_file().empty()
                                            ? usual_subtitles(input, OwnTrack::kOnlyTheDefault)
                                            : subtitles_for(options_.excerpt, input);
  if (file && !file->track)
    offers.emplace_back(file, shown_path(std::filesystem::path(file->path).filename()));
  for (int track = 0; input.info().is_seekable && track < std::ssize(contents_.subtitle_tracks);
       ++track)
    offers.emplace_back(Subtitles{input.name(), track, input.info().origin_s},
                        contents_.subtitle_tracks[track]);
  if (offers.size() == 1) return notices_.show("No subtitles");

  // One that could not be read still counts as the present one, so that the key gets past it.
  const std::optional<Subtitles> present = wanted_subtitles(input);
  const auto found = std::find_if(offers.begin(), offers.end(), [&](const auto& offer) {
    return offer.first.has_value() == present.has_value() &&
           (!present || offer.first->track == present->track);
  });
  const auto& [next, name] = offers[wrap(static_cast<int>(found - offers.begin()) + step,
                                         static_cast<int>(offers.size()))];
  chosen_subtitles_ = next;
  subtitle_wish_ = next ? SubtitleWish::kOn : SubtitleWish::kOff;
  load_subtitles(input);
  notices_.show(!next || frames().has_subtitles() ? name : name + " cannot be read");
}

}  // namespace flyback
