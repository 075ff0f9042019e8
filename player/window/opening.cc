#include "player/window/opening.h"

#include "player/window/devices.h"

#include "pipeline/base/text.h"

#include "io/files.h"

namespace flyback {

Opening::Opening(const std::string& name, InputOptions options, OpenInput::Span span)
    : open_(std::make_unique<OpenInput>()) {
  open_->span = span;
  options.interrupted = &open_->interrupted;
  done_ = std::async(std::launch::async, [&open = *open_, name, options] {
    if (!open.input.emplace(name, options).info().is_seekable) open.span.speed = 1;
    open.input->begin({.from_s = open.span.start_s,
                       .seeking = Seeking::kQuick,
                       .sounds = {AudioDevice::kFormat},
                       .sound_from_s = open.span.start_s,
                       .sound_until_s = open.span.end_s,
                       .sound_lead_s = open.span.speed * kSoundLeadS,
                       .minds_lost_sound = true});
  });
}

Opening::~Opening() {
  if (open_) open_->interrupted = true;
}

bool Opening::is_ready(double wait_s) const {
  return done_.wait_for(std::chrono::duration<double>(wait_s)) == std::future_status::ready;
}

std::unique_ptr<OpenInput> Opening::take() {
  done_.get();
  return std::move(open_);
}

void check_can_reopen(const Input& input, std::string_view consequence) {
  if (!input.info().is_seekable)
    throw Error("{} can be read only once, so {}", shown_path(input.name()), consequence);
}

}  // namespace flyback
