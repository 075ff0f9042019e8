// Holds the packets that have been read and are not yet wanted. A container may have any amount of
// one track before another's, so past a limit their bytes wait in a nameless temporary file.
#pragma once

#include "io/files.h"
#include "io/media/av.h"

namespace flyback {

struct StoredPacket {
  av::Packet packet;  // Its times and flags can always be read.
  int bytes = 0;
  std::optional<std::int64_t> place_in_file{};
};

class PacketStore {
 public:
  StoredPacket put(av::Packet packet);
  av::Packet take(StoredPacket stored);
  void forget(const StoredPacket& stored);
  [[nodiscard]] std::int64_t bytes() const { return bytes_in_memory_ + bytes_in_file_; }

 private:
  bool write_to_file(const AVPacket& packet);

  std::int64_t bytes_in_memory_ = 0;
  std::int64_t bytes_in_file_ = 0;
  std::int64_t end_of_file_ = 0;
  File file_;
};

}  // namespace flyback
