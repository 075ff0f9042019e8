// Which of a file's tracks are which.
#pragma once

#include "io/media/av.h"
#include "io/media/sound/sound_track.h"

namespace flyback {

std::vector<const AVStream*> streams_of(const AVFormatContext& format, AVMediaType type);

inline bool is_cover(const AVStream& stream) {
  return (stream.disposition & AV_DISPOSITION_ATTACHED_PIC) != 0;
}
inline bool is_default(const AVStream& stream) {
  return (stream.disposition & AV_DISPOSITION_DEFAULT) != 0;
}
inline bool can_decode(const AVStream& stream) {
  return avcodec_find_decoder(stream.codecpar->codec_id) != nullptr;
}

// As players choose: a film before a cover, the default track before others, then the largest.
// Throws an Error if there is none.
const AVStream& video_stream(const AVFormatContext& format);
// This track, counted from 0, or the default one. Null if there is none that can be decoded.
const AVStream* sound_stream(const AVFormatContext& format, std::optional<int> track);

// Whether a data track only says how to find things in the file.
bool is_an_index(const AVStream& data);

inline constexpr std::string_view kCaptionsName = "the closed captions";
// Such as "subtitle track 1 (deu, subrip)", for a message.
std::string track_name(const AVFormatContext& format, const AVStream& stream);

HiddenSound hidden_sound(const AVStream& stream);

// A copy of its tracks, chapters and tags, which does not change and outlives the file.
std::shared_ptr<const AVFormatContext> description_of(const AVFormatContext& file);
// At the end of the list.
void add_chapter(AVFormatContext& format, const AVChapter& like);

}  // namespace flyback
