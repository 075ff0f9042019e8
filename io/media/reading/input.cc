#include "io/media/reading/input.h"

#include <utility>

#include "io/files.h"
#include "io/media/conversion/conversion.h"
#include "io/media/images/image_run.h"
#include "io/media/live/live_source.h"
#include "io/media/reading/findings.h"
#include "io/media/reading/samples.h"
#include "io/media/sound/sound_gaps.h"

namespace flyback {
namespace {

constexpr std::string_view kPatternPrefix = "pattern:";

std::unique_ptr<InputReader> open_reader(const std::string& name, const InputOptions& options,
                                         InputControls& controls) {
  if (is_live_input(name)) return new_live_reader(name, options.image_rate, controls);
  if (const std::optional<NumberedName> numbered = as_numbered_input(name))
    return new_images_reader(open_numbered(*numbered, options.image_rate.value_or(Ratio{25, 1})),
                             true, controls);
  auto bytes = std::make_unique<InputBytes>(name, &controls.interrupted);
  const std::string start = bytes->peek(kBytesThatTellTheFormat);
  for (const auto open_if : {open_if_heif, open_if_animated_webp}) {
    if (std::unique_ptr<ImageRun> images = open_if(start, *bytes))
      return new_images_reader(std::move(images), name != "-" && bytes->is_seekable(), controls);
  }
  return new_file_reader(std::move(bytes), name, options, controls);
}

}  // namespace

bool is_pattern(std::string_view input_name) { return input_name.starts_with(kPatternPrefix); }

std::optional<std::string> signal_file_of(std::string_view input_name) {
  if (!input_name.starts_with(kSignalPrefix)) return std::nullopt;
  return std::string(input_name.substr(kSignalPrefix.size()));
}

template <typename Work>
decltype(auto) Input::naming_errors(const Work& work) const {
  try {
    return work();
  } catch (const Error& error) {
    throw Error("{}: {}", shown_path(name_), error.what());
  }
}

Input::Input(std::string name, const InputOptions& options)
    : name_(std::move(name)),
      controls_{options.interrupted != nullptr ? *options.interrupted : own_interrupted_} {
  if (is_pattern(name_)) {
    reader_ = new_pattern_reader(find_pattern(name_.substr(kPatternPrefix.size())));
    return;
  }
  naming_errors([&] {
    if (const std::optional<std::string> path = signal_file_of(name_)) {
      reader_ = new_signal_reader(*path, options.signal, controls_);
      return;
    }
    reader_ = open_reader(name_, options, controls_);
    colour_fault_ = Conversion::fault_in_colours(*reader_->first_image());
    findings_ =
        options.known_findings ? *options.known_findings : examine(*reader_, options, guesses_);
    if (findings_.undeclared_first_field)
      reader_->assume_interlaced(*findings_.undeclared_first_field);
  });
  for (std::string& guess : guesses_) guess = fmt::format("{}: {}", shown_path(name_), guess);
  info_ = reader_->info();
  info_.cutout = findings_.cutout;
  info_.frames_per_s = info_.frame_rate.value();
}

Input::~Input() = default;

double Input::frame_time_s(double time_s) { return reader_->frame_time_s(time_s); }

std::vector<SoundTrack> Input::sounds_checked_for_gaps() const {
  std::vector<SoundTrack> sounds = info_.sounds;
  if (info_.is_seekable && !sounds.empty())
    naming_errors([&] { find_sound_gaps(name_, &controls_.interrupted, sounds); });
  return sounds;
}

void Input::begin(const Reading& reading) {
  if (reading.sound_only) colour_fault_.reset();
  naming_errors([&] { reader_->begin(reading); });
}

std::optional<MediaItem> Input::next() {
  return naming_errors([&] {
    std::optional<MediaItem> item = reader_->next();
    if (item && findings_.has_empty_alpha && std::holds_alternative<VideoFrame>(*item))
      make_opaque_if_wholly_transparent(*std::get<VideoFrame>(*item).image);
    return item;
  });
}

LiveSource* Input::live() const { return reader_->live(); }

std::vector<std::string> Input::warnings() const {
  std::vector<std::string> all = reader_->warnings();
  if (colour_fault_) all.insert(all.begin(), *colour_fault_);
  for (std::string& warning : all) warning = fmt::format("{}: {}", shown_path(name_), warning);
  if (const std::optional<std::string> damage = reader_->damage())
    all.push_back(fmt::format("{} {}", shown_path(name_), *damage));
  return all;
}

}  // namespace flyback
