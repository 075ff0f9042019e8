#include "io/media/writing/left_out.h"

#include <algorithm>

#include "io/media/reading/tracks.h"
#include "io/media/subtitles/subtitle_reader.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

using Names = std::vector<std::string>;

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

void name_subtitles(const OutputOptions& options, Names& names) {
  const Extras& extras = options.extras;
  for (int number = 0;
       const AVStream* track : streams_of(*extras.container, AVMEDIA_TYPE_SUBTITLE)) {
    if (number++ == extras.drawn_subtitle_track) continue;
    const std::string name = track_name(*extras.container, *track);
    if (extras.path.empty()) {
      names.push_back(name + ", which can be read only from a file");
    } else if (subtitle_codec_for(options.format, track->codecpar->codec_id) == AV_CODEC_ID_NONE) {
      names.push_back(name + ", which --sub draws in");
    }
  }
  if (extras.has_captions) names.emplace_back(kCaptionsName);
}

void name_other_pictures(const AVFormatContext& source, Names& names) {
  for (const AVStream* other : streams_of(source, AVMEDIA_TYPE_VIDEO)) {
    if (other != &video_stream(source))
      names.push_back(is_cover(*other) ? "the cover" : track_name(source, *other));
  }
}

// Such as a timecode or a camera's telemetry.
void name_data_tracks(const AVFormatContext& source, Names& names) {
  for (const AVStream* data : streams_of(source, AVMEDIA_TYPE_DATA)) {
    if (is_an_index(*data)) continue;
    const bool is_a_timecode = data->codecpar->codec_tag == MKTAG('t', 'm', 'c', 'd');
    names.push_back(is_a_timecode ? "the timecode" : track_name(source, *data));
  }
}

void name_attachments(const AVFormatContext& source, OutputFormat format, Names& names) {
  const std::vector<const AVStream*> all = streams_of(source, AVMEDIA_TYPE_ATTACHMENT);
  const auto lost = std::count_if(all.begin(), all.end(), [&](const AVStream* each) {
    return !holds_attachment(format, *each);
  });
  if (lost > 0) names.push_back(fmt::format("{} attached file{}", lost, lost > 1 ? "s" : ""));
}

void name_tags(const AVFormatContext& source, OutputFormat format, Names& names) {
  Names lost;
  for (const AVDictionaryEntry* tag : tags_of_the_film(source)) {
    if (!holds_tag(format, *tag)) lost.push_back(on_one_line(tag->key));
  }
  if (!lost.empty())
    names.push_back(fmt::format("the tag{} {}", lost.size() > 1 ? "s" : "", join(lost, ", ")));
}

}  // namespace

std::vector<const AVDictionaryEntry*> tags_of_the_film(const AVFormatContext& source) {
  std::vector<const AVDictionaryEntry*> tags;
  for (const AVDictionaryEntry* tag = nullptr;
       (tag = av_dict_get(source.metadata, "", tag, AV_DICT_IGNORE_SUFFIX)) != nullptr;) {
    const std::string key = lower_case(tag->key);
    // FFmpeg gives an MP4's tag again under the name of its language.
    const bool is_a_repeat =
        key.size() > 4 && key[key.size() - 4] == '-' &&
        av_dict_get(source.metadata, key.substr(0, key.size() - 4).c_str(), nullptr, 0) != nullptr;
    if (!is_listed(kTagsOfTheFile, key) && !is_a_repeat) tags.push_back(tag);
  }
  return tags;
}

bool holds_tag(OutputFormat format, const AVDictionaryEntry& tag) {
  if (!is_mp4_or_mov(format)) return is_a_film(format);
  return is_listed(format == OutputFormat::kMp4 ? kMp4Tags : kMovTags, lower_case(tag.key));
}

bool holds_attachment(OutputFormat format, const AVStream& attachment) {
  const auto has = [&](const char* key) {
    return av_dict_get(attachment.metadata, key, nullptr, 0) != nullptr;
  };
  return format == OutputFormat::kMkv && has("filename") && has("mimetype");
}

AVCodecID subtitle_codec_for(OutputFormat format, AVCodecID own) {
  constexpr std::array kInMatroska = {AV_CODEC_ID_SUBRIP,       AV_CODEC_ID_ASS,
                                      AV_CODEC_ID_WEBVTT,       AV_CODEC_ID_HDMV_PGS_SUBTITLE,
                                      AV_CODEC_ID_DVD_SUBTITLE, AV_CODEC_ID_DVB_SUBTITLE};
  if (format == OutputFormat::kMkv &&
      std::find(kInMatroska.begin(), kInMatroska.end(), own) != kInMatroska.end())
    return own;
  if (!is_a_film(format) || !is_text_subtitle(own) || avcodec_find_decoder(own) == nullptr)
    return AV_CODEC_ID_NONE;
  return format == OutputFormat::kMkv    ? AV_CODEC_ID_SUBRIP
         : format == OutputFormat::kWebm ? AV_CODEC_ID_WEBVTT
                                         : AV_CODEC_ID_MOV_TEXT;
}

void warn_of_what_is_left_out(const OutputOptions& options) {
  if (options.extras.container == nullptr) return;
  const AVFormatContext& source = *options.extras.container;
  const bool is_picture_alone = !is_a_film(options.format);
  Names names;
  for (const SoundTrack& sound : options.sounds) {
    if (is_picture_alone) names.push_back(track_name(source, *sound.stream));
  }
  name_subtitles(options, names);
  name_other_pictures(source, names);
  name_data_tracks(source, names);
  name_attachments(source, options.format, names);
  if (is_picture_alone && source.nb_chapters > 0) names.emplace_back("the chapters");
  name_tags(source, options.format, names);
  if (names.empty()) return;
  options.warn(fmt::format("left out of {}: {}",
                           options.path == "-" ? "the output" : shown_path(options.path),
                           join(names, "; ")));
}

}  // namespace flyback
