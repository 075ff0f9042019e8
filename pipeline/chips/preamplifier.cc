#include "pipeline/chips/preamplifier.h"

#include "pipeline/chips/tda4886.h"
#include "pipeline/chips/tda4887.h"
#include "pipeline/chips/tda9206.h"

namespace flyback {

std::unique_ptr<Preamplifier> Preamplifier::make(PreampChip chip) {
  if (chip == PreampChip::kTda4886) return std::make_unique<Tda4886>();
  if (chip == PreampChip::kTda9206) return std::make_unique<Tda9206>();
  return std::make_unique<Tda4887>();
}

}  // namespace flyback
