#include "player/window/export_choices.h"

#include "io/folder.h"
#include "io/user_folders.h"
#include "pipeline/base/text.h"
#include "player/options/values.h"
#include "player/rendering/progress.h"

namespace flyback {
namespace {

constexpr auto kExportFormats = std::to_array<ExportFormat>({
    {"MP4 video", "mp4"},
    {"WebM video", "webm"},
    {"Matroska video", "mkv"},
    {"ProRes, for editors", "mov", true, false, "--codec", "prores"},
    {"GIF animation", "gif"},
    {"WebP animation", "webp", true, true, "--animate"},
    {"PNG picture", "png", false, false},
    {"JPEG picture", "jpg", false, false},
});
constexpr double kFilmOfAStillS = 5;

const ExportFormat& export_format_named(std::string_view name) {
  for (const ExportFormat& format : kExportFormats) {
    if (format.name == name) return format;
  }
  throw Error("there is no format {}", in_quotes(name));
}

std::optional<double> typed_time_s(std::string_view text, std::string_view what) {
  return trim(text).empty() ? std::nullopt : std::optional(parse_time(trim(text), what));
}

// To the microsecond, without what arithmetic adds.
std::string seconds_text(double seconds) {
  return fmt::format("{}", std::round(1e6 * seconds) / 1e6);
}

}  // namespace

std::span<const ExportFormat> export_formats() { return kExportFormats; }

bool is_taken(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::exists(std::filesystem::symlink_status(path, ignored));
}

void ExportChoices::set_format(std::string_view name, const ExportSubject& subject) {
  (subject.is_still ? still_format_ : film_format_) = &export_format_named(name);
}

void ExportChoices::set_size(std::string_view text) {
  const std::string size = lower_case(trim(text));
  if (FramingOptions trial; !size.empty() && size != kWindowSize)
    find_framing_option("size")->set(trial, size, "the size");
  size_ = size;
}

void ExportChoices::set_from(std::string_view text, const ExportSubject& subject) {
  const std::optional<double> time_s = typed_time_s(text, "the start");
  if (time_s && subject.duration_s && *time_s >= *subject.duration_s)
    throw Error("the start must be before the film ends, at {}", clock_text(*subject.duration_s));
  from_s_ = time_s;
  if (to_s_ <= from_s(subject)) to_s_.reset();
}

void ExportChoices::set_to(std::string_view text, const ExportSubject& subject) {
  const std::optional<double> time_s = typed_time_s(text, "the end");
  if (time_s && *time_s <= from_s(subject))
    throw Error("the end must be after the start, which is {}", clock_text(from_s(subject)));
  to_s_ = time_s;
}

void ExportChoices::set_folder(std::string_view text) {
  const std::string folder = typed_path(text);
  if (!folder.empty() && !is_folder(folder)) throw Error("{}: no such folder", shown_path(folder));
  folder_ = folder;
}

void ExportChoices::set_largest_size(std::string_view text) {
  if (!trim(text).empty()) parse_byte_count(trim(text), "the largest size");
  largest_size_ = trim(text);
}

const ExportFormat& ExportChoices::format(const ExportSubject& subject) const {
  if (const ExportFormat* chosen = subject.is_still ? still_format_ : film_format_) return *chosen;
  return export_format_named(subject.is_still ? "PNG picture" : "MP4 video");
}

double ExportChoices::from_s(const ExportSubject& subject) const {
  return from_s_.value_or(subject.excerpt.start_s);
}

std::optional<double> ExportChoices::to_s(const ExportSubject& subject) const {
  if (to_s_) return to_s_;
  const Excerpt& excerpt = subject.excerpt;
  if (excerpt.duration_s && excerpt.start_s + *excerpt.duration_s > from_s(subject))
    return excerpt.start_s + *excerpt.duration_s;
  return subject.is_still ? std::optional(from_s(subject) + kFilmOfAStillS) : std::nullopt;
}

// A name that starts with a dash would be taken for an option.
std::string ExportChoices::free_path(const ExportSubject& subject) const {
  std::string stem = std::filesystem::path(folder_) / name_of_input(subject.input);
  if (stem.starts_with('-')) stem.insert(0, "./");
  const std::string usual = fmt::format("{}-crt.{}", stem, format(subject).extension);
  std::string path = usual;
  for (int number = 2; is_taken(path); ++number) path = with_number(usual, number);
  return path;
}

// The tube of --fill has the shape of the picture in the window.
std::optional<Size> ExportChoices::output_size(const FramingOptions& framing, Size picture) const {
  if (size_ == kWindowSize)
    return Size{round_to_even(picture.width), round_to_even(picture.height)};
  FramingOptions sized = framing;
  if (!size_.empty()) find_framing_option("size")->set(sized, size_, "the size");
  if (!framing.fills) return sized.size;
  const int shorter = kDefaultOutputSize.height;
  Size size = sized.size.value_or(picture.aspect() < 1 ? Size{shorter, 0} : Size{0, shorter});
  if (size.width == 0) size.width = round_to_even(size.height * picture.aspect());
  if (size.height == 0) size.height = round_to_even(size.width / picture.aspect());
  return size;
}

std::vector<Argument> ExportChoices::arguments(const ExportSubject& subject,
                                               MonitorChoice monitor) const {
  monitor.framing.size = output_size(monitor.framing, subject.picture);
  std::vector<Argument> arguments = arguments_for(monitor);
  arguments.insert(arguments.begin(), {"INPUT", subject.input, Argument::Kind::kOperand});
  const ExportFormat& chosen = format(subject);
  const double start_s = chosen.moves || subject.is_still ? from_s(subject) : subject.position_s;
  if (start_s > 0) arguments.push_back({"--start", seconds_text(start_s)});
  if (const std::optional<double> end_s = to_s(subject); end_s && chosen.moves)
    arguments.push_back({"--duration", seconds_text(*end_s - start_s)});
  if (!chosen.value.empty()) {
    arguments.push_back({std::string(chosen.flag), std::string(chosen.value)});
  } else if (!chosen.flag.empty()) {
    arguments.push_back({std::string(chosen.flag), "true", Argument::Kind::kSwitch});
  }
  if (chosen.can_be_squeezed && !largest_size_.empty())
    arguments.push_back({"--max-size", largest_size_});
  return arguments;
}

}  // namespace flyback
