#include "player/options/excerpt.h"

#include "pipeline/base/text.h"
#include "player/options/values.h"

namespace flyback {

std::optional<int> Excerpt::subtitle_track() const {
  return subtitles == "embedded" ? 0 : to_integer(subtitles);
}

std::string Excerpt::subtitle_file() const { return subtitle_track() ? "" : subtitles; }

void add_excerpt_flags(Flags& flags, Excerpt& excerpt) {
  using Value = const std::string&;
  flags.value("--start", "T", "Seconds or [hh:]mm:ss[.ms]",
              [&](Value v) { excerpt.start_s = parse_time(v, "--start"); });
  flags.value("--duration", "T", "Stop after this long", [&](Value v) {
    excerpt.duration_s = parse_time(v, "--duration");
    if (excerpt.duration_s == 0) throw Error("--duration must be more than 0");
  });
  flags.value("--audio-track", "N", "Counted from 0", [&](Value v) {
    excerpt.audio_track = static_cast<int>(count_within(v, 0, 999, "--audio-track"));
  });
  flags.value("--audio-delay", "SECONDS", "Make the sound later, or earlier if negative",
              [&](Value v) {
                excerpt.sound_delay_s =
                    number_within(v, -kLongestSoundDelayS, kLongestSoundDelayS, "--audio-delay");
              });
  flags.text("--sub", "FILE|N", "Subtitles from a file, or the input's own track N",
             excerpt.subtitles);
  flags.value("--sub-encoding", "NAME", "Of their text, such as CP1251; default detected",
              [&](Value v) {
                excerpt.subtitle_encoding = lower_case(v) == "auto" ? "" : v;
                if (!excerpt.subtitle_encoding.empty() && !is_known_encoding(v))
                  throw Error("--sub-encoding must be one of those that `iconv -l` lists, not {}",
                              in_quotes(v));
              });
}

// A DVD's index has its pictures in a second file.
void note_subtitles(const std::string& path, FileLedger& files) {
  files.reads(path, role::kSubtitles);
  if (extension_of(path) == "idx")
    files.reads(std::filesystem::path(path).replace_extension(".sub"), role::kSubtitles);
}

std::optional<Subtitles> subtitles_for(const Excerpt& excerpt, const Input& input) {
  if (excerpt.subtitles.empty()) return std::nullopt;
  if (input.info().recording)
    throw Error("{}: subtitles cannot be drawn into a composite signal", shown_path(input.name()));
  const std::optional<int> track = excerpt.subtitle_track();
  if (!track)
    return Subtitles{.path = excerpt.subtitles,
                     .origin_s = excerpt.subtitles == input.name() ? input.info().origin_s : 0,
                     .encoding = excerpt.subtitle_encoding,
                     .film_rate = input.info().frame_rate};
  if (input.info().shape && input.info().container == nullptr)
    throw Error("{}: has no subtitles", shown_path(input.name()));
  if (!input.info().shape || !input.info().is_seekable)
    throw Error("{}: its own subtitles can be read only from a file", shown_path(input.name()));
  return Subtitles{input.name(), track, input.info().origin_s, excerpt.subtitle_encoding};
}

VideoFrame frame_at(Input& input, double time_s) {
  input.begin({.from_s = time_s});
  std::optional<MediaItem> item = input.next();
  if (!item) throw Error("{}: has no picture at {} s", shown_path(input.name()), time_s);
  VideoFrame frame = std::get<VideoFrame>(std::move(*item));
  while (frame.time_s < time_s && (item = input.next()) &&
         std::get<VideoFrame>(*item).time_s <= time_s + 1e-6) {
    frame = std::get<VideoFrame>(std::move(*item));
  }
  return frame;
}

}  // namespace flyback
