#include "player/rendering/render_signal.h"

#include <bit>
#include <utility>

#include "player/commands/commands.h"
#include "player/interruption.h"
#include "player/rendering/media_presenter.h"
#include "player/rendering/progress.h"

namespace flyback {
namespace {

static_assert(std::endian::native == std::endian::little, "a .cvbs file is little-endian");

// Shows the input's frames as their times come.
class Projectionist {
 public:
  Projectionist(Input& input, MediaPresenter& media, double from_s) : input_(input), media_(media) {
    input.begin({.from_s = from_s});
    read();
  }

  // Returns whether there is a frame for this time.
  bool show_until(double time_s) {
    for (; coming_ && (coming_->time_s <= time_s || !ends_s_); read()) {
      const double frame_s = coming_->time_s;
      ends_s_ = frame_s + coming_->duration_s;
      media_.show(std::move(*coming_), frame_s);
    }
    return coming_ || ends_s_ > time_s;
  }

 private:
  void read() {
    std::optional<MediaItem> item = input_.next();
    coming_ = item ? std::optional(std::get<VideoFrame>(std::move(*item))) : std::nullopt;
  }

  Input& input_;
  MediaPresenter& media_;
  std::optional<VideoFrame> coming_;
  std::optional<double> ends_s_;
};

Receiver& receiver_for_the_wire(const Monitor& monitor, const television::Format& first) {
  Receiver* receiver = monitor.receiver();
  if (receiver == nullptr || receiver->channel().format.standard != first.standard)
    throw Error("a .cvbs file has one standard, so a script cannot change that or go over to RGB");
  return *receiver;
}

}  // namespace

int render_signal(const RenderOptions& options, Settings settings, FileLedger& files,
                  const std::string& label) {
  if (!has_decoder(settings)) settings.link.kind = LinkKind::kComposite;
  Input input(options.input, input_options(options, settings));
  const InputInfo& info = input.info();
  const Interruption interruption(input);
  MediaPresenter media(options.monitor, settings, info, files);
  media.frames().set_subtitles(subtitles_for(options.excerpt, input), warn);
  PendingFile file(files.claim(options.output.path, options.output.claim()));
  report_on(input, options.monitor);

  const Monitor& monitor = media.monitor();
  const television::Format format = monitor.receiver()->channel().format;
  const std::optional<double> duration_s = options.excerpt.duration_s;
  const double start_s = std::max(options.excerpt.start_s, info.first_frame_s);
  const std::int64_t most_frames =
      options.frames.value_or(info.is_still && !duration_s ? 1 : INT64_MAX);
  // A field has the frame that is nearest to it in time.
  const double margin_s = 0.49 / format.field_hz();

  Presenter& presenter = media.presenter();
  presenter.pass_over_frames_until(start_s);
  Projectionist projectionist(input, media, start_s);
  projectionist.show_until(start_s);
  presenter.clock().play_to(start_s);
  presenter.catch_up();

  Progress progress(label, duration_s ? duration_s : info.duration_s, Progress::Reader::kPerson);
  std::int64_t frames = 0;
  for (bool is_in_a_frame = false; is_in_a_frame || frames < most_frames;) {
    const double time_s = info.first_frame_s + monitor.next_field_s();
    const bool has_picture = projectionist.show_until(time_s + margin_s);
    const bool is_over = frames > 0 && duration_s && time_s + margin_s > start_s + *duration_s;
    if (!is_in_a_frame && (!has_picture || is_over || interruption.signal_number() != 0)) break;
    if (info.is_still) media.frames().set_subtitle_time(time_s);
    presenter.capture_next_field();
    Receiver& receiver = receiver_for_the_wire(monitor, format);
    if (frames == 0 && !receiver.is_first_of_a_frame()) continue;
    const std::span<const std::int16_t> samples = receiver.television().wire();
    file.append({reinterpret_cast<const char*>(samples.data()), samples.size_bytes()});
    frames += is_in_a_frame ? 0 : 1;
    is_in_a_frame = !is_in_a_frame && receiver.channel().sent.interlaced();
    progress.update(frames, time_s - start_s);
  }

  const int signal_number = interruption.signal_number();
  if (frames == 0 && signal_number != 0) throw Error("interrupted before the first frame");
  if (frames == 0)
    throw Error("{}: has no picture from --start {} on", shown_path(input.name()), start_s);
  file.finish();
  media.write_trace();
  for (const std::string& warning : input.warnings()) warn(warning);
  if (signal_number == 0) return 0;
  warn(fmt::format("interrupted after {} frames", frames));
  return kSignalStatus + signal_number;
}

}  // namespace flyback
