// Carries an input's tags, chapters and fonts over to the output.
#pragma once

#include "io/media/writing/muxer.h"

namespace flyback {

// The names of what the output cannot hold.
using LeftOut = std::vector<std::string>;

// Gives a track another's language, title and flags.
void label_like(const AVStream& source, AVStream& stream, OutputFormat format);

// After all other streams.
void add_extras(Muxer& muxer, const Extras& extras, LeftOut& left_out);

// In one line, if there is anything.
void warn_of(const LeftOut& left_out, const OutputOptions& options);
// For a format that holds nothing else.
void warn_of_all_but_the_picture(const OutputOptions& options);

}  // namespace flyback
