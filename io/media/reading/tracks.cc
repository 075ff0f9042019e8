#include "io/media/reading/tracks.h"

#include <algorithm>

#include "io/files.h"

namespace flyback {

std::vector<const AVStream*> streams_of(const AVFormatContext& format, AVMediaType type) {
  std::vector<const AVStream*> streams;
  for (unsigned i = 0; i < format.nb_streams; ++i) {
    if (format.streams[i]->codecpar->codec_type == type) streams.push_back(format.streams[i]);
  }
  return streams;
}

const AVStream& video_stream(const AVFormatContext& format) {
  const std::vector<const AVStream*> streams = streams_of(format, AVMEDIA_TYPE_VIDEO);
  if (streams.empty()) throw Error("has no video");
  const auto merit = [](const AVStream* stream) {
    return std::tuple(!is_cover(*stream), is_default(*stream),
                      std::int64_t{stream->codecpar->width} * stream->codecpar->height);
  };
  return **std::max_element(streams.begin(), streams.end(),
                            [&](auto* a, auto* b) { return merit(a) < merit(b); });
}

const AVStream* sound_stream(const AVFormatContext& format, std::optional<int> track) {
  std::vector<const AVStream*> streams = streams_of(format, AVMEDIA_TYPE_AUDIO);
  if (track) {
    if (*track < std::ssize(streams)) return streams[*track];
    throw Error("has no audio track {}: it has {}, counted from 0", *track, streams.size());
  }
  std::erase_if(streams, [](const AVStream* stream) { return !can_decode(*stream); });
  if (streams.empty()) return nullptr;
  // A stream that has been announced but not yet heard may still begin later.
  const auto merit = [](const AVStream* stream) {
    return std::pair(
        stream->codecpar->sample_rate > 0 && stream->codecpar->ch_layout.nb_channels > 0,
        is_default(*stream));
  };
  return *std::max_element(streams.begin(), streams.end(),
                           [&](auto* a, auto* b) { return merit(a) < merit(b); });
}

// An MP4's chapters and hints, and a DVD's navigation.
bool is_an_index(const AVStream& data) {
  const std::uint32_t tag = data.codecpar->codec_tag;
  return tag == MKTAG('t', 'e', 'x', 't') || tag == MKTAG('r', 't', 'p', ' ') ||
         data.codecpar->codec_id == AV_CODEC_ID_DVD_NAV;
}

std::string track_name(const AVFormatContext& format, const AVStream& stream) {
  const AVMediaType type = stream.codecpar->codec_type;
  const std::vector<const AVStream*> alike = streams_of(format, type);
  const AVDictionaryEntry* language = av_dict_get(stream.metadata, "language", nullptr, 0);
  const bool has_language = language != nullptr && std::string_view(language->value) != "und";
  return fmt::format("{} track {} ({}{})",
                     type == AVMEDIA_TYPE_AUDIO ? "sound" : av_get_media_type_string(type),
                     std::find(alike.begin(), alike.end(), &stream) - alike.begin(),
                     has_language ? on_one_line(language->value) + ", " : "",
                     avcodec_get_name(stream.codecpar->codec_id));
}

// The context frees it.
void add_chapter(AVFormatContext& format, const AVChapter& like) {
  format.chapters = static_cast<AVChapter**>(
      av::allocated(av_realloc_array(format.chapters, format.nb_chapters + 1, sizeof(void*))));
  AVChapter& added = *(format.chapters[format.nb_chapters] =
                           static_cast<AVChapter*>(av::allocated(av_mallocz(sizeof(AVChapter)))));
  added = {++format.nb_chapters, like.time_base, like.start, like.end, nullptr};
  av_dict_copy(&added.metadata, like.metadata, 0);
}

std::shared_ptr<const AVFormatContext> description_of(const AVFormatContext& file) {
  std::shared_ptr<AVFormatContext> copy(av::allocated(avformat_alloc_context()),
                                        avformat_free_context);
  for (const AVStream* own : std::span(file.streams, file.nb_streams)) {
    AVStream& stream = *av::allocated(avformat_new_stream(copy.get(), nullptr));
    av::check(avcodec_parameters_copy(stream.codecpar, own->codecpar), "cannot describe a track");
    av_dict_copy(&stream.metadata, own->metadata, 0);
    stream.time_base = own->time_base;
    stream.disposition = own->disposition;
  }
  for (const AVChapter* chapter : std::span(file.chapters, file.nb_chapters))
    add_chapter(*copy, *chapter);
  av_dict_copy(&copy->metadata, file.metadata, 0);
  return copy;
}

HiddenSound hidden_sound(const AVStream& stream) {
  constexpr double kLongestRunInSamples = 2112;    // Apple's AAC.
  auto* indexed = const_cast<AVStream*>(&stream);  // It is only read.
  const int entries = avformat_index_get_entries_count(indexed);
  const auto is_hidden = [&](int i) {
    return (avformat_index_get_entry(indexed, i)->flags & AVINDEX_DISCARD_FRAME) != 0;
  };
  int at = 0;
  while (at < entries && is_hidden(at)) ++at;
  int further_on = 0;
  for (; at < entries; ++at) further_on += is_hidden(at) ? 1 : 0;
  if (further_on > 2) return HiddenSound::kFurtherOn;
  const double first_s =
      entries == 0 ? 0
                   : static_cast<double>(avformat_index_get_entry(indexed, 0)->timestamp) *
                         av_q2d(stream.time_base);
  return -first_s * stream.codecpar->sample_rate > kLongestRunInSamples + 0.5
             ? HiddenSound::kAtTheStart
             : HiddenSound::kNone;
}

}  // namespace flyback
