#include "io/media/writing/extras.h"

#include <algorithm>

#include "io/media/reading/tracks.h"
#include "io/media/writing/left_out.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

void add_chapters(AVFormatContext& format, const Extras& extras) {
  constexpr AVRational kMillisecond = {1, 1000};
  constexpr double kSameMomentS = 0.1;
  for (const AVChapter* chapter :
       std::span(extras.container->chapters, extras.container->nb_chapters)) {
    const auto seconds = [&](std::int64_t time) {
      return static_cast<double>(time) * av_q2d(chapter->time_base) - extras.from_s;
    };
    const auto in_output = [&](std::int64_t time) {
      return std::llround(std::clamp(seconds(time), 0.0, extras.length_s) / av_q2d(kMillisecond));
    };
    const std::int64_t start = in_output(chapter->start);
    const std::int64_t end = std::max<std::int64_t>(in_output(chapter->end), start);
    // One of no length is a marker. The file's own 0 may lie a little before its first picture.
    const bool starts_within =
        seconds(chapter->start) > -kSameMomentS && seconds(chapter->start) < extras.length_s;
    if (end == start && !starts_within) continue;
    add_chapter(format, {0, kMillisecond, start, end, chapter->metadata});
  }
}

void add_attachments(Muxer& muxer, const AVFormatContext& source) {
  for (const AVStream* attachment : streams_of(source, AVMEDIA_TYPE_ATTACHMENT)) {
    if (!holds_attachment(muxer.kind(), *attachment)) continue;
    AVStream& stream = muxer.add_stream();
    muxer.check(avcodec_parameters_copy(stream.codecpar, attachment->codecpar));
    av_dict_copy(&stream.metadata, attachment->metadata, 0);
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

void add_extras(Muxer& muxer, const Extras& extras) {
  add_attachments(muxer, *extras.container);
  add_chapters(muxer.format(), extras);
  for (const AVDictionaryEntry* tag : tags_of_the_film(*extras.container)) {
    if (holds_tag(muxer.kind(), *tag))
      av_dict_set(&muxer.format().metadata, tag->key, tag->value, 0);
  }
}

}  // namespace flyback
