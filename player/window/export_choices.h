// What an export is to be, and the `render` command that makes it. Nothing here runs anything.
#pragma once

#include "player/options/excerpt.h"
#include "player/options/monitor_choice.h"

namespace flyback {

struct ExportFormat {
  std::string_view name;
  std::string_view extension;
  bool moves = true;
  bool can_be_squeezed = true;  // By --max-size.
  std::string_view flag{};
  std::string_view value{};  // Empty for a switch.
};

std::span<const ExportFormat> export_formats();

// What is in the window.
struct ExportSubject {
  std::string input;
  bool is_still = false;  // With no sound and no length.
  std::optional<double> duration_s{};
  Excerpt excerpt{};
  double position_s = 0;
  Size picture{};
};

// Each setter takes what the user has typed, where nothing means the default. It throws an Error
// that says what is wrong, and has then changed nothing.
class ExportChoices {
 public:
  static constexpr std::string_view kWindowSize = "window";

  void set_format(std::string_view name, const ExportSubject& subject);
  void set_size(std::string_view text);
  void set_from(std::string_view text, const ExportSubject& subject);
  void set_to(std::string_view text, const ExportSubject& subject);
  void set_folder(std::string_view text);
  void set_largest_size(std::string_view text);
  // The range belongs to one input.
  void forget_range() { from_s_ = to_s_ = std::nullopt; }

  [[nodiscard]] const ExportFormat& format(const ExportSubject& subject) const;
  [[nodiscard]] const std::string& size() const { return size_; }
  [[nodiscard]] double from_s(const ExportSubject& subject) const;
  // Empty for the end.
  [[nodiscard]] std::optional<double> to_s(const ExportSubject& subject) const;
  [[nodiscard]] const std::string& folder() const { return folder_; }
  [[nodiscard]] const std::string& largest_size() const { return largest_size_; }

  // NAME-crt.mp4, or NAME-crt-2.mp4 and so on if that exists.
  [[nodiscard]] std::string free_path(const ExportSubject& subject) const;
  // Those of `render`, but for the output and the tracks.
  [[nodiscard]] std::vector<Argument> arguments(const ExportSubject& subject,
                                                MonitorChoice monitor) const;

 private:
  [[nodiscard]] std::optional<Size> output_size(const FramingOptions& framing, Size picture) const;

  const ExportFormat* film_format_ = nullptr;
  const ExportFormat* still_format_ = nullptr;
  std::string size_;
  std::optional<double> from_s_;
  std::optional<double> to_s_;
  std::string folder_;
  std::string largest_size_;
};

// Whether anything has this name, even a link that leads nowhere.
bool is_taken(const std::string& path);

}  // namespace flyback
