#include "pipeline/base/large_allocator.h"

#include <new>

#include "pipeline/base/platform.h"

namespace flyback {
namespace {

constexpr std::size_t kCacheLine = 64;
constexpr std::size_t kHugePage = 2U << 20U;

std::size_t alignment_for(std::size_t bytes) {
  return bytes >= kHugePage / 2 ? kHugePage : kCacheLine;
}

}  // namespace

void* allocate_large(std::size_t bytes) {
  const std::size_t alignment = alignment_for(bytes);
  const std::size_t whole = (bytes + alignment - 1) / alignment * alignment;
  void* block = operator new (whole, std::align_val_t{alignment});
  if (alignment == kHugePage) platform::prefer_huge_pages(block, whole);
  return block;
}

void free_large(void* block, std::size_t bytes) {
  operator delete (block, std::align_val_t{alignment_for(bytes)});
}

}  // namespace flyback
