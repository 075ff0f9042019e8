// The oscilloscope's probes inside the decoder, and the vectorscope. They go by the signal's own
// lines, of which a doubler makes two each.
#pragma once

#include "pipeline/scope.h"

namespace flyback {

bool probes_the_decoder(std::span<const Probe> probes);
// The mode in which their lines are counted. Like the rest, it throws an Error on an RGB link.
const Mode& decoded_mode_of(const Monitor& monitor);

// As capture_line() and capture_field(), which call them. Other probes may be among these.
Capture capture_decoder_line(const Monitor& monitor, const CapturedField& field,
                             std::span<const Probe> probes, int line,
                             std::optional<double> step_ns);
Capture capture_decoder_field(const Monitor& monitor, const CapturedField& field,
                              std::span<const Probe> probes);

struct VectorCapture {
  bool is_pal = false;
  double black_to_white_v = 0;
  std::vector<Point> uv_v;  // The subcarrier's amplitude along each axis.
};

// Of one line of the last field, counted as for capture_line(); or of lines from all over it.
VectorCapture capture_vectors(const Monitor& monitor, std::optional<int> line);

}  // namespace flyback
