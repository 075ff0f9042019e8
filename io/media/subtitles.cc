#include "io/media/subtitles.h"

#include <filesystem>

#include "io/files.h"
#include "io/media/demuxer.h"
#include "io/media/filter_chain.h"

namespace flyback {
namespace {

// Old subtitle files are in a code page, and FFmpeg drops each line that is not UTF-8.
bool is_in_a_code_page(const std::string& path) try {
  if (std::filesystem::file_size(path) > kLargestTextFileBytes) return false;
  const std::string text = read_text_file(path);
  return as_utf8(text) != text;
} catch (const Error&) {
  return false;  // Not text at all, but a container.
}

}  // namespace

void check_readable(const Subtitles& subtitles) try {
  std::error_code ignored;
  if (subtitles.path == "-" || std::filesystem::is_other(subtitles.path, ignored))
    throw Error("subtitles can be read only from a file");
  const Demuxer demuxer(subtitles.path);
  std::vector<AVCodecID> tracks;
  for (unsigned i = 0; i < demuxer.format().nb_streams; ++i) {
    const AVCodecParameters& stream = *demuxer.format().streams[i]->codecpar;
    if (stream.codec_type == AVMEDIA_TYPE_SUBTITLE) tracks.push_back(stream.codec_id);
  }
  if (tracks.empty()) throw Error("has no subtitles");
  const int track = subtitles.track.value_or(0);
  if (track < 0 || track >= std::ssize(tracks))
    throw Error("has no subtitle track {}: it has {}, counted from 0", track, tracks.size());
  const AVCodecDescriptor* codec = avcodec_descriptor_get(tracks[track]);
  if (codec == nullptr || (codec->props & AV_CODEC_PROP_TEXT_SUB) == 0)
    throw Error("its subtitles are {}, and only text can be shown",
                avcodec_get_name(tracks[track]));
} catch (const Error& error) {
  throw Error("{}: {}", shown_path(subtitles.path), error.what());
}

void add_subtitles(FilterChain& chain, const Subtitles& subtitles) try {
  av::Options options = {{"filename", "file:" + subtitles.path},
                         {"stream_index", std::to_string(subtitles.track.value_or(0))}};
  if (is_in_a_code_page(subtitles.path)) options.emplace_back("charenc", "CP1252");
  chain.add("subtitles", options);
} catch (const Error& error) {
  throw Error("{}: {}", shown_path(subtitles.path), error.what());
}

}  // namespace flyback
