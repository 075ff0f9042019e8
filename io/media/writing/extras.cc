#include "io/media/writing/extras.h"

#include <algorithm>

#include "io/media/tracks.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

// These describe the old file, and not the film.
constexpr std::string_view kTagsOfTheFile =
    "encoder major_brand minor_version compatible_brands duration timecode itunsmpb software";
// As FFmpeg's muxer has them.
constexpr std::string_view kMp4Tags =
    "title artist album_artist composer album date comment genre copyright grouping lyrics "
    "description synopsis show "
    "episode_id network keywords episode_sort season_number media_type hd_video gapless_playback "
    "compilation track "
    "disc tmpo location creation_time";
constexpr std::string_view kMovTags =
    "title artist author album date comment description genre copyright make model location "
    "keywords creation_time";

bool is_listed(std::string_view list, const std::string& key) {
  const std::vector<std::string_view> words = words_of(list);
  return std::find(words.begin(), words.end(), key) != words.end();
}

void add_tags(Muxer& muxer, const AVFormatContext& source, LeftOut& left_out) {
  std::vector<std::string> lost;
  for (const AVDictionaryEntry* tag = nullptr;
       (tag = av_dict_get(source.metadata, "", tag, AV_DICT_IGNORE_SUFFIX)) != nullptr;) {
    const std::string key = lower_case(tag->key);
    // FFmpeg gives an MP4's tag again under the name of its language.
    const bool is_a_repeat =
        key.size() > 4 && key[key.size() - 4] == '-' &&
        av_dict_get(source.metadata, key.substr(0, key.size() - 4).c_str(), nullptr, 0) != nullptr;
    if (is_listed(kTagsOfTheFile, key) || is_a_repeat) continue;
    const bool fits = muxer.kind() == OutputFormat::kMp4   ? is_listed(kMp4Tags, key)
                      : muxer.kind() == OutputFormat::kMov ? is_listed(kMovTags, key)
                                                           : true;
    if (fits) av_dict_set(&muxer.format().metadata, tag->key, tag->value, 0);
    if (!fits) lost.push_back(on_one_line(tag->key));
  }
  if (!lost.empty())
    left_out.push_back(fmt::format("the tag{} {}", lost.size() > 1 ? "s" : "", join(lost, ", ")));
}

// The muxer frees them.
void add_chapters(AVFormatContext& format, const Extras& extras) {
  constexpr AVRational kMillisecond = {1, 1000};
  for (const AVChapter* chapter :
       std::span(extras.container->chapters, extras.container->nb_chapters)) {
    const auto in_output = [&](std::int64_t time) {
      const double time_s = static_cast<double>(time) * av_q2d(chapter->time_base) - extras.from_s;
      return std::llround(std::clamp(time_s, 0.0, extras.length_s) / av_q2d(kMillisecond));
    };
    if (in_output(chapter->end) <= in_output(chapter->start)) continue;
    format.chapters = static_cast<AVChapter**>(
        av::allocated(av_realloc_array(format.chapters, format.nb_chapters + 1, sizeof(void*))));
    AVChapter& added = *(format.chapters[format.nb_chapters] =
                             static_cast<AVChapter*>(av::allocated(av_mallocz(sizeof(AVChapter)))));
    added = {++format.nb_chapters, kMillisecond, in_output(chapter->start), in_output(chapter->end),
             nullptr};
    av_dict_copy(&added.metadata, chapter->metadata, 0);
  }
}

void add_attachments(Muxer& muxer, const AVFormatContext& source, LeftOut& left_out) {
  int lost = 0;
  for (const AVStream* attachment : streams_of(source, AVMEDIA_TYPE_ATTACHMENT)) {
    const auto has = [&](const char* key) {
      return av_dict_get(attachment->metadata, key, nullptr, 0) != nullptr;
    };
    if (muxer.kind() != OutputFormat::kMkv || !has("filename") || !has("mimetype")) {
      ++lost;
      continue;
    }
    AVStream& stream = muxer.add_stream();
    muxer.check(avcodec_parameters_copy(stream.codecpar, attachment->codecpar));
    av_dict_copy(&stream.metadata, attachment->metadata, 0);
  }
  if (lost > 0) left_out.push_back(fmt::format("{} attached file{}", lost, lost > 1 ? "s" : ""));
}

// Such as a timecode or a camera's telemetry.
void name_data_tracks(const AVFormatContext& source, LeftOut& left_out) {
  for (const AVStream* data : streams_of(source, AVMEDIA_TYPE_DATA)) {
    const std::uint32_t tag = data->codecpar->codec_tag;
    // These say how to find things in the old file: an MP4's chapters and hints, a DVD's index.
    if (tag == MKTAG('t', 'e', 'x', 't') || tag == MKTAG('r', 't', 'p', ' ') ||
        data->codecpar->codec_id == AV_CODEC_ID_DVD_NAV)
      continue;
    left_out.push_back(tag == MKTAG('t', 'm', 'c', 'd') ? "the timecode"
                                                        : track_name(source, *data));
  }
}

}  // namespace

void label_like(const AVStream& source, AVStream& stream, OutputFormat format) {
  for (const char* key : {"language", "title"}) {
    if (const AVDictionaryEntry* tag = av_dict_get(source.metadata, key, nullptr, 0))
      av_dict_set(&stream.metadata, key, tag->value, 0);
  }
  // Some languages have two codes, and FFmpeg's table for QuickTime only the second of each pair.
  constexpr std::string_view kPairs =
      "deu:ger fre:fra nld:dut ell:gre isl:ice zho:chi sqi:alb rum:ron cze:ces slo:slk mkd:mac "
      "hye:arm kat:geo msa:may cym:wel eus:baq";
  const AVDictionaryEntry* language = av_dict_get(source.metadata, "language", nullptr, 0);
  for (const std::string_view pair : words_of(kPairs)) {
    if (format == OutputFormat::kMov && language != nullptr && pair.substr(0, 3) == language->value)
      av_dict_set(&stream.metadata, "language", std::string(pair.substr(4)).c_str(), 0);
  }
  stream.disposition = source.disposition;
}

void add_extras(Muxer& muxer, const Extras& extras, LeftOut& left_out) {
  const AVFormatContext& source = *extras.container;
  for (const AVStream* other : streams_of(source, AVMEDIA_TYPE_VIDEO)) {
    if (other != &video_stream(source))
      left_out.push_back(is_cover(*other) ? "the cover" : track_name(source, *other));
  }
  name_data_tracks(source, left_out);
  add_attachments(muxer, source, left_out);
  add_chapters(muxer.format(), extras);
  add_tags(muxer, source, left_out);
}

void warn_of(const LeftOut& left_out, const OutputOptions& options) {
  if (left_out.empty()) return;
  options.warn(fmt::format("left out of {}: {}",
                           options.path == "-" ? "the output" : shown_path(options.path),
                           join(left_out, "; ")));
}

void warn_of_all_but_the_picture(const OutputOptions& options) {
  if (options.extras.container == nullptr) return;
  const AVFormatContext& source = *options.extras.container;
  LeftOut left_out;
  for (const AVStream* sound : options.sounds) left_out.push_back(track_name(source, *sound));
  for (int track = 0; const AVStream* subtitles : streams_of(source, AVMEDIA_TYPE_SUBTITLE)) {
    if (track++ != options.extras.drawn_subtitle_track)
      left_out.push_back(track_name(source, *subtitles));
  }
  name_data_tracks(source, left_out);
  if (source.nb_chapters > 0) left_out.emplace_back("the chapters");
  if (av_dict_get(source.metadata, "title", nullptr, 0) != nullptr)
    left_out.emplace_back("the title");
  warn_of(left_out, options);
}

}  // namespace flyback
