#include "player/excerpt.h"

#include "pipeline/base/text.h"
#include "player/values.h"

namespace flyback {
namespace {

std::optional<int> subtitle_track(const Excerpt& excerpt) {
  return excerpt.subtitles == "embedded" ? 0 : to_integer(excerpt.subtitles);
}

}  // namespace

std::string Excerpt::subtitle_file() const { return subtitle_track(*this) ? "" : subtitles; }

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
  flags.text("--sub", "FILE|N", "Subtitles from a file, or the input's own track N",
             excerpt.subtitles);
}

std::optional<Subtitles> subtitles_for(const Excerpt& excerpt, const Input& input) {
  if (excerpt.subtitles.empty()) return std::nullopt;
  const std::optional<int> track = subtitle_track(excerpt);
  if (!track)
    return Subtitles{excerpt.subtitles, std::nullopt,
                     excerpt.subtitles == input.name() ? input.info().origin_s : 0};
  if (!input.info().shape || !input.info().is_seekable)
    throw Error("{}: its own subtitles can be read only from a file", shown_path(input.name()));
  return Subtitles{input.name(), track, input.info().origin_s};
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
