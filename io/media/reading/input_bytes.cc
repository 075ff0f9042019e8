#include "io/media/reading/input_bytes.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "io/files.h"
#include "pipeline/base/error.h"

namespace flyback {

// A named pipe would otherwise keep open() waiting for its writer, where nothing can interrupt it.
InputBytes::InputBytes(const std::string& path, const std::atomic<bool>* interrupted)
    : descriptor_(path == "-" ? dup(STDIN_FILENO)
                              : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)),
      interrupted_(interrupted) {
  if (descriptor_ < 0) throw Error("{}", cause_of(errno));
  struct stat status {};
  fstat(descriptor_, &status);
  is_seekable_ = S_ISREG(status.st_mode);
  if (!S_ISDIR(status.st_mode)) return;
  close(descriptor_);
  throw Error("is a directory");
}

InputBytes::~InputBytes() {
  if (descriptor_ >= 0) close(descriptor_);
}

bool InputBytes::has_bytes_within(int wait_ms) const {
  pollfd waiting = {descriptor_, POLLIN, 0};
  return is_seekable_ || descriptor_ < 0 || poll(&waiting, 1, wait_ms) > 0;
}

std::int64_t InputBytes::read_descriptor(std::span<char> buffer) const {
  while (descriptor_ >= 0 && (is_seekable_ || !is_interrupted())) {
    if (!has_bytes_within(50)) continue;
    const ssize_t count = ::read(descriptor_, buffer.data(), buffer.size());
    if (count >= 0) return count;
    if (errno != EINTR && errno != EAGAIN) return -errno;
  }
  return 0;
}

std::string InputBytes::peek(std::size_t count) {
  std::string bytes(count, '\0');
  std::size_t filled = 0;
  for (std::int64_t got = 0;
       filled < count && (got = read_descriptor(std::span(bytes).subspan(filled))) > 0;)
    filled += got;
  bytes.resize(filled);
  if (is_seekable_) lseek(descriptor_, -static_cast<off_t>(filled), SEEK_CUR);
  if (!is_seekable_) peeked_ = bytes;
  return bytes;
}

std::int64_t InputBytes::read(std::span<char> buffer) {
  if (peeked_read_ == peeked_.size()) return read_descriptor(buffer);
  const std::size_t count = peeked_.copy(buffer.data(), buffer.size(), peeked_read_);
  peeked_read_ += count;
  return static_cast<std::int64_t>(count);
}

std::string InputBytes::read_all(std::size_t most_bytes) {
  const auto check_length = [most_bytes](std::size_t length) {
    if (length > most_bytes) throw Error("is larger than the limit of {} MB", most_bytes >> 20U);
  };
  if (struct stat status{}; is_seekable_ && fstat(descriptor_, &status) == 0)
    check_length(status.st_size);
  std::string bytes;
  std::array<char, 1U << 16U> block{};
  while (const std::int64_t count = read(block)) {
    if (count < 0) throw Error("{}", cause_of(static_cast<int>(-count)));
    bytes.append(block.data(), count);
    check_length(bytes.size());
  }
  return bytes;
}

}  // namespace flyback
