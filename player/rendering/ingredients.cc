#include "player/rendering/ingredients.h"

#include "io/media/reading/fingerprint.h"
#include "io/monitor_file.h"

namespace flyback {

Ingredients ingredients_of(const RenderOptions& options) {
  const auto is_there = [](const std::string& path) {
    std::error_code ignored;
    return path != "-" && std::filesystem::is_regular_file(path, ignored);
  };
  Ingredients ingredients = {fmt::format("flyback {} with {}", FLYBACK_VERSION, ffmpeg_versions()),
                             {}};
  const auto add = [&](std::string_view role, const std::string& fingerprint) {
    ingredients.fingerprints[std::string(role)] = fingerprint;
  };
  const MonitorChoice& choice = options.monitor;
  const std::string subtitles = options.excerpt.subtitle_file();
  std::string inputs;
  for (const std::string& file : files_of_input(options.input))
    inputs += is_there(file) ? fingerprint_of_file(file) : "";
  if (!inputs.empty()) add(role::kInput, fingerprint_of_text(inputs));
  if (is_there(subtitles)) add(role::kSubtitles, fingerprint_of_file(subtitles));
  if (is_there(choice.script))
    add(role::kScript, fingerprint_of_text(read_text_file(choice.script)));
  // By its values, so that a comment may be edited, and a preset may not.
  if (is_preset(choice.monitor) || is_there(choice.monitor))
    add(role::kMonitor, fingerprint_of_text(monitor_text_for_fingerprint(chosen_settings(choice))));
  return ingredients;
}

}  // namespace flyback
