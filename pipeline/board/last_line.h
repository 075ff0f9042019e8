// Black bars, blank lines and a game's doubled rows are each the same as the line before, and so
// need not go through the video chain again.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "pipeline/board/chain_stages.h"

namespace flyback {

// All that decided the currents of the last line, if that was in fixed point.
class LastLine {
 public:
  explicit LastLine(int samples) {
    for (std::vector<std::uint8_t>& row : codes_) row.resize(static_cast<std::size_t>(samples));
  }

  // Returns whether the new line differs.
  bool replace(const ChainLine& line, const CodedLine& input) {
    bool differs = update_if_changed(
        stages_, std::optional(Stages{input.levels, input.picture_begin, input.picture_end,
                                      line.preamp, line.output_stage, line.guns}));
    for (int c = 0; c < 3; ++c) {
      differs = differs || !std::equal(codes_[c].begin(), codes_[c].end(), input.codes[c]);
      if (differs) std::copy_n(input.codes[c], codes_[c].size(), codes_[c].begin());
    }
    return differs;
  }
  void forget() { stages_.reset(); }

 private:
  struct Stages {
    kernels::DacParams card;
    int picture_begin = 0;
    int picture_end = 0;
    Rgb<kernels::PreampParams> preamp;
    Rgb<kernels::Scaling> output_stage;
    Rgb<kernels::GunParams> guns;

    bool operator==(const Stages&) const = default;
  };

  std::optional<Stages> stages_;
  Rgb<std::vector<std::uint8_t>> codes_;
};

}  // namespace flyback
