// What lies between a source and the board on any link but RGB:
//
//   picture or recording -> Television -> [line doubler] -> codes, and each line's sync
#pragma once

#include "pipeline/signal/graphics_card.h"
#include "pipeline/signal/link.h"
#include "pipeline/television/television.h"
#include "pipeline/television_modes.h"

namespace flyback {

// All that a receiver is built for. television_modes.h explains the two modes.
struct Channel {
  television::Format format;
  television::Window window = television::Window::kPicture;
  Mode sent;
  Mode scanned;
  bool operator==(const Channel&) const = default;
};

// Empty for RGB. A recording has a format of its own, whatever the mode.
std::optional<Channel> channel_for(const Mode& mode, const Settings& settings,
                                   const std::optional<television::Format>& recording);

class Receiver {
 public:
  // `pool` must outlive it, and be idle whenever a field is decoded.
  Receiver(const Channel& channel, const Settings& settings, Parity first_field, std::uint64_t seed,
           WorkerPool& pool, kernels::Target target);

  [[nodiscard]] const Channel& channel() const { return channel_; }
  void configure(const Settings& settings);

  // `field` is the board's count. It does nothing if that would only give the same again.
  void decode(PictureSource& source, std::int64_t field);
  [[nodiscard]] bool has_decoded(std::int64_t field) const { return decoded_field_ == field; }
  // A field that nobody sees is taken to have good sync, unless the last one did not.
  [[nodiscard]] bool needs_every_field() const { return !decoded_field_ || has_lost_sync_; }

  // ---- Of the last field that was decoded

  [[nodiscard]] const Picture& picture() const { return picture_; }
  [[nodiscard]] std::span<const SyncFault> faults() const { return faults_; }

  // ---- For instruments, which go by the signal's own lines

  [[nodiscard]] television::Television& television() { return television_; }
  [[nodiscard]] int board_lines_to_a_line() const { return is_doubled_ ? 2 : 1; }
  [[nodiscard]] bool is_first_of_a_frame() const { return !is_odd_; }

 private:
  struct Input {
    bool is_recording = false;
    std::int64_t field = 0;
    std::uint64_t serial = 0;
    bool operator==(const Input&) const = default;
  };

  void take_picture(const Picture& decoded);
  void fill_in_other_field(const Picture& field);
  void take_sync(const television::Decoded& decoded);

  Channel channel_;
  television::Television television_;
  bool is_doubled_;
  int field_offset_;
  bool never_loses_lock_ = false;

  std::optional<Input> input_;
  std::optional<std::int64_t> decoded_field_;
  bool is_odd_ = false;
  bool has_lost_sync_ = false;
  Picture picture_;
  PictureBuffer doubled_;
  std::vector<SyncFault> faults_;
};

}  // namespace flyback
