#include "io/media/reading/packet_store.h"

#include <unistd.h>

#include <cstdlib>

namespace flyback {
namespace {

constexpr std::int64_t kMostBytesInMemory = 32 << 20;

// Null if there is nowhere to put one.
File nameless_file() {
  std::error_code error;
  std::string name = std::filesystem::temp_directory_path(error) / "flyback-XXXXXX";
  const int descriptor = error ? -1 : mkstemp(name.data());
  if (descriptor < 0) return nullptr;
  unlink(name.c_str());
  return File(fdopen(descriptor, "w+b"));
}

}  // namespace

bool PacketStore::write_to_file(const AVPacket& packet) {
  if (!file_) file_ = nameless_file();
  return file_ &&
         pwrite(fileno(file_.get()), packet.data, packet.size, end_of_file_) == packet.size;
}

// Without room on the disk, memory has to do.
StoredPacket PacketStore::put(av::Packet packet) {
  const int bytes = packet->size;
  if (bytes_in_memory_ < kMostBytesInMemory || bytes == 0 || !write_to_file(*packet)) {
    bytes_in_memory_ += bytes;
    return {std::move(packet), bytes};
  }
  av_buffer_unref(&packet->buf);
  packet->data = nullptr;
  packet->size = 0;
  bytes_in_file_ += bytes;
  end_of_file_ += bytes;
  return {std::move(packet), bytes, end_of_file_ - bytes};
}

av::Packet PacketStore::take(StoredPacket stored) {
  if (stored.place_in_file) {
    av::check(av_grow_packet(stored.packet.get(), stored.bytes), "cannot hold a packet");
    if (pread(fileno(file_.get()), stored.packet->data, stored.bytes, *stored.place_in_file) !=
        stored.bytes)
      throw Error("cannot read back a temporary file: {}", cause_of(errno));
  }
  forget(stored);
  return std::move(stored.packet);
}

void PacketStore::forget(const StoredPacket& stored) {
  (stored.place_in_file ? bytes_in_file_ : bytes_in_memory_) -= stored.bytes;
  if (bytes_in_file_ == 0) end_of_file_ = 0;
}

}  // namespace flyback
