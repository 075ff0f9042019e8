// What each format keeps of an input besides its picture, and the names of the rest.
#pragma once

#include "io/media/av.h"
#include "io/media/writing/output.h"

namespace flyback {

// Those that describe the film, and not the old file.
std::vector<const AVDictionaryEntry*> tags_of_the_film(const AVFormatContext& source);
bool holds_tag(OutputFormat format, const AVDictionaryEntry& tag);
bool holds_attachment(OutputFormat format, const AVStream& attachment);
// What a subtitle track becomes. None if it cannot go there.
AVCodecID subtitle_codec_for(OutputFormat format, AVCodecID own);

// In one line, if there is anything.
void warn_of_what_is_left_out(const OutputOptions& options);

}  // namespace flyback
