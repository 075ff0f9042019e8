// For planes and pictures. A strip meets a new 4 kB page in every row, and the address translations
// cost a fifth of a frame, so large blocks ask for huge pages.
#pragma once

#include <cstddef>
#include <type_traits>
#include <vector>

namespace flyback {

// Both are aligned to a cache line at least.
void* allocate_large(std::size_t bytes);
void free_large(void* block, std::size_t bytes);

template <typename T>
struct LargeAllocator {
  using value_type = T;
  using propagate_on_container_move_assignment = std::true_type;

  LargeAllocator() = default;
  template <typename U>
  explicit LargeAllocator(const LargeAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_large(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) { free_large(block, count * sizeof(T)); }
  bool operator==(const LargeAllocator&) const = default;
};

template <typename T>
using LargeVector = std::vector<T, LargeAllocator<T>>;

}  // namespace flyback
