#include "embed/embedded.h"

#include <cmath>

#include "io/files.h"
#include "io/monitor_file.h"
#include "io/script_file.h"
#include "pipeline/base/error.h"
#include "pipeline/base/text.h"

namespace flyback {

Embedded::Embedded(Settings settings, int threads)
    : opened_as_(settings),
      settings_(std::move(settings)),
      mode_(preferred_mode(settings_.deflection)),
      threads_(threads) {
  if (threads < 1 || threads > kMostThreads)
    throw Error("threads must be 1 to {}, not {}", kMostThreads, threads);
}

void Embedded::set_mode(const Mode& mode) {
  options_.mode = mode;
  mode_ = adapted_to(settings_.deflection, mode);
  has_drawn_ = false;
  if (presenter_) presenter_->reframe(source_ ? options_ : in_the_present_mode());
}

void Embedded::choose_mode(Size size) {
  check_output_size(size, "the frame");
  set_mode(mode_for_unscaled(size, settings_));
}

void Embedded::set_option(std::string_view name, std::string_view value) {
  const std::optional<Mode> before = options_.mode;
  set_host_option(options_, name, value);
  // A loupe that moves need not look for the grid again.
  if (find_framing_option(name)->name != "zoom") source_.reset();
  if (options_.mode && options_.mode != before) set_mode(Mode(*options_.mode));
}

Size Embedded::picture_size(std::string_view size, const flyback_image* image) {
  FramingOptions options = options_;
  options.size.reset();
  if (lower_case(trim(size)) != "auto") find_framing_option("size")->set(options, size, "size");
  if (image == nullptr)
    return Framing(source_ ? source_->source() : Source{}, options, settings_).output_size();
  const HostImage frame(image, HostImage::kFrame);
  return Framing(source_of(frame).seen_in(frame), options, settings_).output_size();
}

void Embedded::set(const Assignment& assignment) {
  const Settings changed = overridden(settings_, {assignment});
  if (presenter_) presenter_->perform(assignment);
  settings_ = changed;
}

void Embedded::reset(std::string_view key) {
  Settings opened = in_mode(opened_as_, mode_.name);
  const std::vector<Key> keys = keys_of(opened);
  const Key& found = find_key(keys, key);
  set({std::string(found.name), found.text()});
}

void Embedded::apply(std::string_view setting) {
  const std::string_view name = setting.substr(0, setting.find('='));
  if (find_framing_option(name) == nullptr) return set(parse_assignment(setting));
  set_option(name, name == setting ? "true" : setting.substr(name.size() + 1));
}

I2cResult Embedded::transfer(const I2cTransfer& messages) {
  presenter().perform(messages);
  note_writes(messages, answer_);
  return answer_;
}

bool Embedded::menu_is_open() const {
  return presenter_ && presenter_->monitor().circuit().open_menu() != nullptr;
}

void Embedded::set_frame_rate(double frames_per_s) {
  if (!std::isfinite(frames_per_s) || frames_per_s < 0)
    throw Error("a frame rate must be 0 or more, not {}", frames_per_s);
  frames_per_s_ = frames_per_s;
}

void Embedded::look_ahead(const HostImage& frame) { source_of(frame).look_ahead_at(frame); }

void Embedded::expose(const HostImage& frame, double time_s, Size size) {
  check_output_size(size, "the picture");
  show(frame, Framed::kByTheOptions, time_s, size, Range::kSrgb);
  presenter_->expose();
  has_drawn_ = true;
}

void Embedded::draw_yuv420(const HostImage& frame, double time_s, Size size, std::uint8_t* planes) {
  if (planes == nullptr) throw Error("the picture has no planes");
  if (!yuv420_ || yuv420_->size() != size) yuv420_.emplace(size);
  draw(frame, Framed::kByTheOptions, time_s, yuv420_->image());
  yuv420_->write(planes);
}

void Embedded::draw(const HostImage& frame, Framed framed, double time_s,
                    const HostImage& picture) {
  show(frame, framed, time_s, picture.size(), picture.is_linear() ? Range::kLinear : Range::kSrgb);
  picture.draw(*presenter_, spare_);
  has_drawn_ = true;
}

void Embedded::show(const HostImage& frame, Framed framed, double time_s, Size size, Range range) {
  if (!std::isfinite(time_s)) throw Error("the time is not a number");
  if (framed == Framed::kAsItIs && frame.size() != mode_.size()) {
    throw Error("the frame is {}x{}, but mode {} takes {}x{}", frame.size().width,
                frame.size().height, mode_.name, mode_.size().width, mode_.size().height);
  }
  options_.size = size;
  options_.range = range;
  const FramingOptions options = framed == Framed::kAsItIs ? in_the_present_mode() : options_;
  Source source = framed == Framed::kAsItIs ? Source{} : source_of(frame).seen_in(frame);
  source.frames_per_s = frames_per_s_;
  has_drawn_ = false;
  frames_.set_scales_every_frame(has_decoder(settings_));
  if (!presenter_) switch_on(options, source);
  follow_host_clock(time_s);
  presenter_->show([&] { frames_.replace(frame, framed); });
  presenter_->connect(source, options);
  if (std::exchange(starts_afresh_, false)) presenter_->start_afresh();
  // An encoder takes the frames of any mode, and scales them if it must.
  if (framed == Framed::kByTheOptions || !has_decoder(settings_))
    mode_ = presenter_->monitor().mode();
}

Settings Embedded::in_effect() const {
  return in_mode(presenter_ ? presenter_->settings_to_save() : settings_, mode_.name);
}

std::string Embedded::changes() const {
  std::string text;
  for (const auto& [key, value] : differences(in_mode(opened_as_, mode_.name), in_effect()))
    text += fmt::format("{}={}\n", key, on_one_line(value));
  return text;
}

std::string Embedded::note_on_lines() const {
  return has_drawn_ ? presenter_->note_on_lines().value_or("") : "";
}

int Embedded::last_written(int address, int subaddress) const {
  const auto found = written_.find({address, subaddress});
  return found == written_.end() ? -1 : found->second;
}

std::vector<double> Embedded::trace(const Probe& probe, int line) const {
  if (!has_drawn_) throw Error("nothing has been drawn in this mode yet");
  if (line < 0) throw Error("a line counts from 0, not {}", line);
  const Monitor& monitor = presenter_->monitor();
  return capture_line(monitor, monitor.last_field(), {&probe, 1}, line, std::nullopt)
      .traces.front()
      .values;
}

// Later frames may have other sizes, as in a file.
HostSource& Embedded::source_of(const HostImage& frame) {
  if (!source_) source_ = HostSource(frame.size(), options_, settings_);
  return *source_;
}

FramingOptions Embedded::in_the_present_mode() const {
  FramingOptions options = options_;
  options.mode = mode_;
  options.stance = Stance::kUpright;
  return options;
}

// It may start anywhere, and jump either way.
void Embedded::follow_host_clock(double time_s) {
  // Nothing in the monitor remembers further back, and a host's clock may jump by years.
  constexpr double kLongestStepS = 60;
  SourceClock& clock = presenter_->clock();
  if (!std::exchange(has_had_a_frame_, true)) return clock.jump_to(time_s, 0);
  if (time_s > clock.source_s() + kLongestStepS) return clock.jump_to(time_s, kLongestStepS);
  if (time_s < clock.source_s())
    return clock.jump_to(time_s, 1 / presenter_->monitor().mode().field_hz());
  clock.play_to(time_s);
}

Presenter& Embedded::presenter() {
  if (!presenter_) switch_on(in_the_present_mode(), {});
  return *presenter_;
}

void Embedded::switch_on(const FramingOptions& options, const Source& source) {
  const auto hear = [this](const I2cResult& result, const std::vector<std::string>& commentary) {
    answer_ = result;
    commentary_ = join(commentary, "\n");
  };
  const auto overhear = [this](std::int64_t /*line*/, const I2cTransfer& messages,
                               const I2cResult& result) { note_writes(messages, result); };
  presenter_.emplace(
      Presentation{settings_, options}, source, frames_,
      Resources{.threads = threads_, .on_firmware_transfer = overhear, .on_script_transfer = hear});
}

void Embedded::note_writes(const I2cTransfer& messages, const I2cResult& result) {
  for (const I2cMessage& message : messages) {
    if (!message.read && message.bytes.size() == 2 && !result.refused_byte)
      written_[{message.address, WriteBuffer::register_of(message.bytes[0])}] = message.bytes[1];
  }
}

}  // namespace flyback
