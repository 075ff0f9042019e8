#include "player/window/tracks.h"

#include <algorithm>

#include "pipeline/base/text.h"
#include "player/console.h"
#include "player/window/opening.h"

namespace flyback {

Tracks::Tracks(const Excerpt& excerpt, bool is_muted, Speaker& speaker, Notices& notices,
               FileLedger& files)
    : excerpt_(excerpt),
      speaker_(speaker),
      notices_(notices),
      files_(files),
      is_muted_(is_muted),
      sound_delay_s_(excerpt.sound_delay_s) {}

void Tracks::choose_sound(InputOptions& reading, bool is_the_same) const {
  reading.audio_track =
      is_the_same && chosen_sound_track_ ? chosen_sound_track_ : excerpt_.audio_track;
  reading.sound_delay_s = sound_delay_s_;
}

void Tracks::require_subtitles(const Input& input, FrameBuffer& frames) const {
  if (!excerpt_.subtitles.empty()) frames.set_subtitles(wanted_subtitles(input), warn);
}

void Tracks::take_up(const Input& input, FrameBuffer& frames, bool is_the_same) {
  input_ = &input;
  frames_ = &frames;
  contents_ = contents_of(input.info());
  if (input.info().has_sound()) speaker_.switch_on();
  apply_volume();
  if (!is_the_same) {
    chosen_subtitles_.reset();
    chosen_sound_track_.reset();
  }
  load_subtitles();
}

void Tracks::apply_volume() {
  // Cubed, which sounds even.
  speaker_.set_gain(is_muted_ ? 0 : std::pow(volume_percent_ / 100.0, 3));
}

void Tracks::change_volume(int percent) {
  volume_percent_ = std::clamp(volume_percent_ + percent, 0, 100);
  apply_volume();
  notices_.show(fmt::format("Volume {}%", volume_percent_));
}

void Tracks::toggle_mute() {
  is_muted_ = !is_muted_;
  apply_volume();
  notices_.show(is_muted_ ? "Sound off" : "Sound on");
}

bool Tracks::cycle_sound() {
  const std::vector<std::string>& tracks = contents_.sound_tracks;
  if (tracks.size() < 2) {
    notices_.show(tracks.empty() ? "No sound" : "No other sound track");
    return false;
  }
  check_can_reopen(*input_, "only --audio-track can choose its sound");
  chosen_sound_track_ = wrap(chosen_sound_track_.value_or(contents_.sound_track) + 1,
                             static_cast<int>(tracks.size()));
  notices_.show(tracks[*chosen_sound_track_]);
  return true;
}

bool Tracks::delay_sound(double seconds) {
  if (contents_.sound_tracks.empty()) {
    notices_.show("No sound");
    return false;
  }
  check_can_reopen(*input_, "only --audio-delay can move its sound");
  sound_delay_s_ = std::clamp(std::round(1e3 * (sound_delay_s_ + seconds)) / 1e3,
                              -kLongestSoundDelayS, kLongestSoundDelayS);
  notices_.show(fmt::format("Sound delay {} ms", round_to_int(1e3 * sound_delay_s_)));
  return true;
}

std::optional<Subtitles> Tracks::wanted_subtitles(const Input& input) const {
  if (subtitle_wish_ == SubtitleWish::kOff || input.name() == kNoInput) return std::nullopt;
  std::optional<Subtitles> wanted =
      chosen_subtitles_ ? chosen_subtitles_ : subtitles_for(excerpt_, input);
  if (!wanted)
    wanted = usual_subtitles(
        input, subtitle_wish_ == SubtitleWish::kOn ? OwnTrack::kAny : OwnTrack::kOnlyTheDefault);
  if (!wanted) return std::nullopt;
  if (!wanted->track) note_subtitles(wanted->path, files_);
  wanted->encoding = excerpt_.subtitle_encoding;
  wanted->seeking = Seeking::kQuick;
  return wanted;
}

// One film of a list may well lack the track that the others have.
void Tracks::load_subtitles() try {
  frames_->set_subtitles(wanted_subtitles(*input_), warn);
} catch (const Error& error) {
  frames_->set_subtitles(std::nullopt, warn);
  notices_.warn_once(error.what());
}

void Tracks::toggle_subtitles() {
  const bool were_on = frames_->has_subtitles();
  subtitle_wish_ = were_on ? SubtitleWish::kOff : SubtitleWish::kOn;
  load_subtitles();
  notices_.show(were_on                    ? "Subtitles off"
                : frames_->has_subtitles() ? "Subtitles on"
                                           : "No subtitles");
}

// Through none, a file of subtitles, and the input's own tracks.
void Tracks::cycle_subtitles(int step) {
  const Input& input = *input_;
  std::vector<std::pair<std::optional<Subtitles>, std::string>> offers = {
      {std::nullopt, "Subtitles off"}};
  const std::optional<Subtitles> file = excerpt_.subtitle_file().empty()
                                            ? usual_subtitles(input, OwnTrack::kOnlyTheDefault)
                                            : subtitles_for(excerpt_, input);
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
  load_subtitles();
  notices_.show(!next || frames_->has_subtitles() ? name : name + " cannot be read");
}

std::vector<Argument> Tracks::render_arguments() const {
  std::vector<Argument> arguments;
  if (chosen_sound_track_ || excerpt_.audio_track)
    arguments.push_back({"--audio-track", std::to_string(contents_.sound_track)});
  if (sound_delay_s_ != 0)
    arguments.push_back({"--audio-delay", fmt::format("{}", sound_delay_s_)});
  if (const std::optional<Subtitles>& subtitles = frames_->subtitles()) {
    arguments.push_back({"--sub", subtitles->track
                                      ? std::to_string(*subtitles->track)
                                      : std::filesystem::absolute(subtitles->path).string()});
    if (!subtitles->encoding.empty()) arguments.push_back({"--sub-encoding", subtitles->encoding});
  }
  return arguments;
}

}  // namespace flyback
