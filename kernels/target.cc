#include "kernels/target.h"

#include <hwy/targets.h>

#include <algorithm>
#include <cctype>

namespace flyback::kernels {

std::vector<Target> Target::supported() {
  // Asking takes half a millisecond in a virtual machine.
  static const std::int64_t kOfThisProcessor = HWY_SUPPORTED_TARGETS;
  std::vector<Target> targets;
  // A better target has a lower bit.
  for (std::int64_t bits = kOfThisProcessor & HWY_TARGETS; bits != 0; bits &= bits - 1)
    targets.push_back(Target(bits & -bits));
  return targets;
}

std::string Target::name() const {
  if (highway_bit_ == 0) return "reference";
  if (highway_bit_ == HWY_AVX3) return "avx512";
  if (HWY_ARCH_ARM_A64) return "neon";
  std::string name = hwy::TargetName(highway_bit_);
  std::transform(name.begin(), name.end(), name.begin(),
                 [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  return name;
}

bool Target::has_vectors() const { return (highway_bit_ & ~(HWY_SCALAR | HWY_EMU128)) != 0; }

std::size_t Target::dispatch_index() const {
  hwy::ChosenTarget chosen;
  chosen.Update(highway_bit_);
  return chosen.GetIndex();
}

}  // namespace flyback::kernels
