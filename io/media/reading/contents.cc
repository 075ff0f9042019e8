#include "io/media/reading/contents.h"

#include "io/files.h"
#include "io/media/reading/input.h"
#include "io/media/reading/tracks.h"

namespace flyback {

Contents contents_of(const InputInfo& info) {
  Contents contents;
  if (info.container == nullptr) return contents;
  const AVFormatContext& format = *info.container;
  for (const AVChapter* chapter : std::span(format.chapters, format.nb_chapters)) {
    const AVDictionaryEntry* title = av_dict_get(chapter->metadata, "title", nullptr, 0);
    const double start_s = static_cast<double>(chapter->start) * av_q2d(chapter->time_base);
    contents.chapters.push_back({std::max(start_s - info.origin_s, 0.0),
                                 title == nullptr ? "" : on_one_line(title->value)});
  }
  std::sort(contents.chapters.begin(), contents.chapters.end(),
            [](const Chapter& a, const Chapter& b) { return a.start_s < b.start_s; });
  for (const AVStream* track : streams_of(format, AVMEDIA_TYPE_AUDIO)) {
    if (track->index == info.sound_stream)
      contents.sound_track = static_cast<int>(contents.sound_tracks.size());
    contents.sound_tracks.push_back(track_name(format, *track));
  }
  for (const AVStream* track : streams_of(format, AVMEDIA_TYPE_SUBTITLE))
    contents.subtitle_tracks.push_back(track_name(format, *track));
  return contents;
}

}  // namespace flyback
