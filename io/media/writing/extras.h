// Carries an input's tags, chapters and fonts over to the output.
#pragma once

#include "io/media/writing/muxer.h"

namespace flyback {

// Gives a track another's language, title and flags.
void label_like(const AVStream& source, AVStream& stream, OutputFormat format);

// After all other streams.
void add_extras(Muxer& muxer, const Extras& extras);

}  // namespace flyback
