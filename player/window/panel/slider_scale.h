#pragma once

#include "pipeline/base/keys.h"

namespace flyback {

// Between a number key's values and the shares of its slider's length.
class SliderScale {
 public:
  explicit SliderScale(const Key& key);

  [[nodiscard]] double share_of(double value) const;
  // A round number, within the key's range.
  [[nodiscard]] double value_at(double share) const;

 private:
  [[nodiscard]] double spread(double value) const;

  double lowest_;
  double highest_;
  Steps steps_;
  double offset_;  // Ratios cannot start from 0, so they are of the value plus this.
};

}  // namespace flyback
