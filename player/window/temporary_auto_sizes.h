#pragma once

#include <vector>

#include "pipeline/base/settings.h"

namespace flyback {

// Auto sizes that enlarged a picture with dark edges. They would crop any other film, so they last
// for one input, and are never saved.
class TemporaryAutoSizes {
 public:
  // Returns whether it is a new one of those.
  bool note(const AutoSizing* sizing);
  [[nodiscard]] bool empty() const { return passing_.empty(); }
  // For a monitor that is built afresh.
  void clear() { *this = {}; }
  // With each control put back that is still as one of them left it.
  [[nodiscard]] Settings undone(Settings settings) const;

 private:
  AutoSizing last_;
  std::vector<AutoSizing> passing_;
};

}  // namespace flyback
