#include "pipeline/receiver.h"

#include <algorithm>

namespace flyback {

std::optional<Channel> channel_for(const Mode& mode, const Settings& settings,
                                   const std::optional<television::Format>& recording) {
  if (!recording && !has_decoder(settings)) return std::nullopt;
  const television::Format format = recording ? *recording : format_for(mode, settings.link);
  const Mode sent = sent_mode(format, mode.shape());
  return Channel{format, window_for(settings), sent, scanned_mode(format, sent, settings)};
}

// The board counts from an odd field only if its own mode is interlaced.
Receiver::Receiver(const Channel& channel, const Settings& settings, Parity first_field,
                   std::uint64_t seed, WorkerPool& pool, kernels::Target target)
    : channel_(channel),
      television_(settings, channel.format, channel.window, seed, pool, target),
      is_doubled_(channel.scanned.line_khz() > 1.5 * channel.sent.line_khz()),
      field_offset_(is_doubled_ && channel.sent.interlaced() && first_field == Parity::kBottom ? 1
                                                                                               : 0),
      faults_(static_cast<std::size_t>(ceil_to_int(channel.scanned.field_lines()))) {
  if (is_doubled_ && channel.sent.interlaced()) doubled_ = PictureBuffer(channel.scanned.size());
  configure(settings);
}

void Receiver::configure(const Settings& settings) {
  television_.configure(settings);
  never_loses_lock_ = is_doubled_ || settings.deflection.any_mode;
  input_.reset();
}

void Receiver::decode(PictureSource& source, std::int64_t field) {
  decoded_field_ = field;
  const television::Field* recorded = source.recorded_field();
  const Picture picture = recorded != nullptr ? Picture{} : source.picture(channel_.sent);
  const Input input = recorded != nullptr
                          ? Input{true, recorded->number, source.recorded_fields_shown()}
                          : Input{false, field + field_offset_, picture.serial};
  if (!update_if_changed(input_, std::optional(input))) return;
  const television::Decoded& decoded =
      recorded != nullptr ? television_.receive(*recorded) : television_.send(picture, input.field);
  is_odd_ = channel_.sent.interlaced() && input.field % 2 != 0;
  take_picture(decoded.picture);
  take_sync(decoded);
}

// The board gets only this field's rows, since after a seek a recording's may be the other field.
void Receiver::take_picture(const Picture& decoded) {
  const std::uint64_t serial = picture_.serial + 1;
  picture_ = decoded;
  if (channel_.sent.interlaced()) {
    picture_.size.height /= 2;
    for (int c = 0; c < 3; ++c) {
      picture_.planes[c] = decoded.row(c, is_odd_ ? 1 : 0);
      picture_.strides[c] *= 2;
    }
    if (is_doubled_) {
      fill_in_other_field(picture_);
      picture_ = doubled_.view(0);
    }
  }
  picture_.serial = serial;
}

// Each missing row is the mean of its neighbours, so that both fields lie in one place.
void Receiver::fill_in_other_field(const Picture& field) {
  const int width = field.size.width;
  const int first = is_odd_ ? 1 : 0;
  for (int y = 0; y < doubled_.size().height; ++y) {
    const int above = std::max(y - first, 0) / 2;
    const int below = std::min((y - first + 1) / 2, field.size.height - 1);
    for (int c = 0; c < 3; ++c) {
      const std::uint8_t* upper = field.row(c, above);
      std::transform(upper, upper + width, field.row(c, below), doubled_.rows(y)[c],
                     [](int a, int b) { return static_cast<std::uint8_t>((a + b + 1) / 2); });
    }
  }
}

// A doubler makes its own pulses. A monitor that locks to anything has no rate at which to run
// free.
void Receiver::take_sync(const television::Decoded& decoded) {
  const int repeats = board_lines_to_a_line();
  int missing = 0;
  double loop_late_ns = 0;
  for (int number = 0; SyncFault & fault : faults_) {
    const television::LineSync& sync =
        decoded.sync[std::min<std::size_t>(number++ / repeats, decoded.sync.size() - 1)];
    const bool lacks_hsync = !sync.present;
    missing += lacks_hsync ? 1 : 0;
    fault = {.lacks_hsync = lacks_hsync && !never_loses_lock_,
             .lacks_vsync = !decoded.has_vertical_sync && !never_loses_lock_,
             .late_ns = sync.late_ns / repeats,
             .has_slow_loop = true};
    loop_late_ns = lag(loop_late_ns, fault.late_ns, channel_.scanned.line_ns(), kTelevisionLoopNs);
  }
  // The field before may never have been decoded, so it is taken to have ended as this one does.
  faults_.front().loop_starts_late_ns = loop_late_ns;
  has_lost_sync_ = !decoded.has_vertical_sync || 2 * missing > std::ssize(faults_);
}

}  // namespace flyback
