// The instruction sets that the kernels are built for. A choice is a value, not process-wide
// state, so two monitors in one program can differ.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace flyback::kernels {

class Target {
 public:
  // What this processor can run, fastest first.
  static std::vector<Target> supported();
  static Target best() { return supported().front(); }
  // The plain scalar loops that the tests and benchmarks compare with.
  static Target reference() { return Target(0); }

  [[nodiscard]] std::string name() const;
  [[nodiscard]] bool has_vectors() const;

  // This target's entry in a table made by HWY_EXPORT.
  template <typename Kernel, typename Table>
  Kernel choose(const Table& table, Kernel reference_kernel) const {
    if (highway_bit_ == 0) return reference_kernel;
    return table[std::size(table) == 1 ? 0 : dispatch_index()];
  }

 private:
  explicit Target(std::int64_t highway_bit) : highway_bit_(highway_bit) {}
  [[nodiscard]] std::size_t dispatch_index() const;

  std::int64_t highway_bit_;
};

}  // namespace flyback::kernels
