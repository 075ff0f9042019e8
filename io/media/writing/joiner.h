// Puts rendered segments end to end, without encoding their pictures again.
#pragma once

#include "io/media/reading/input.h"
#include "io/media/writing/output.h"

namespace flyback {

struct SegmentFile {
  std::string path;
  double first_s = 0;  // In the whole output.
};

// `sound`, if there is one, is read as `reading` says and added.
void join_segments(const std::vector<SegmentFile>& segments, const OutputOptions& output,
                   const OutputFile& file, Input* sound, const Reading& reading);

}  // namespace flyback
