// The bytes of a file, a pipe or a text in memory. Errors do not name the file; the caller does.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <string>

namespace flyback {

class InputBytes {
 public:
  struct InMemory {
    std::string bytes;
  };

  // "-" is standard input. Once any thread has set `interrupted`, a pipe has ended, even for a read
  // that is waiting on it.
  InputBytes(const std::string& path, const std::atomic<bool>* interrupted);
  explicit InputBytes(InMemory memory) : peeked_(std::move(memory.bytes)) {}
  ~InputBytes();
  InputBytes(const InputBytes&) = delete;
  InputBytes& operator=(const InputBytes&) = delete;

  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] bool is_seekable() const { return is_seekable_; }
  [[nodiscard]] bool is_interrupted() const { return interrupted_ != nullptr && *interrupted_; }
  [[nodiscard]] bool has_bytes_within(int wait_ms) const;

  // Before any read: the first bytes, or as many as there are. They are still to be read.
  std::string peek(std::size_t count);
  // How many it read; 0 at the end, and an error's number, negated.
  std::int64_t read(std::span<char> buffer);
  // All that is left. Throws an Error past the limit.
  std::string read_all(std::size_t most_bytes);

 private:
  std::int64_t read_descriptor(std::span<char> buffer) const;

  int descriptor_ = -1;
  bool is_seekable_ = false;
  const std::atomic<bool>* interrupted_ = nullptr;
  std::string peeked_;
  std::size_t peeked_read_ = 0;
};

}  // namespace flyback
