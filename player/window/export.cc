#include "player/window/export.h"

#include <utility>

#include "pipeline/base/platform.h"
#include "pipeline/base/text.h"
#include "player/options/render_options.h"
#include "player/options/shell_command.h"
#include "player/rendering/progress.h"
#include "player/window/export_choices.h"

namespace flyback {

Export::Export(std::vector<Argument> arguments, std::string path) : path_(std::move(path)) {
  std::vector<std::string> words = words_for(portable(std::move(arguments)));
  words.insert(words.begin(), "render");
  words.insert(words.end(), {"-o", path_});
  const std::string command = shell_command(words);
  words.insert(words.begin(), platform::path_of_this_program());
  words.insert(words.end(), {"--report-progress", "--tag-messages"});
  render_.emplace(std::move(words));
  // A launcher may have left no standard output, which is no reason to lose the export.
  try {
    print(command + '\n');
  } catch (const Error& error) {
    warn(error.what());
  }
}

bool Export::follow(double wait_s) {
  while (std::optional<std::string> line = render_->next_line(std::exchange(wait_s, 0))) {
    if (line->starts_with(Progress::kReport)) {
      share_ = to_number(line->substr(Progress::kReport.size()));
      continue;
    }
    const Message message = Message::from_tagged(*line);
    if (message.kind == Message::kFailure) failure_ = message.text;
    if (message.kind == Message::kWarning && !was_interrupted_)
      tell(fmt::format("{}: warning: {}", shown_path(path_), message.text));
  }
  // Before its first frame it would leave no file, and a second signal would kill it. Once the
  // file is there, it is whole.
  if (is_to_stop_ && share_ && !has_written_its_file() && !std::exchange(was_interrupted_, true))
    render_->interrupt();
  return render_->status().has_value();
}

bool Export::has_written_its_file() const { return is_taken(path_); }

bool Export::has_failed() const {
  return render_->status().value_or(0) != 0 && !(was_interrupted_ && has_written_its_file());
}

std::string Export::state() const {
  const std::string name = shown_path(path_);
  const int percent = floor_to_int(100 * share_done());
  if (!render_->status()) {
    return is_to_stop_ ? "Finishing " + name
                       : fmt::format("Exporting {}: {}%; e stops it", name, percent);
  }
  if (has_failed()) {
    return fmt::format("{} was not exported: {}", name,
                       failure_.empty() ? "the render was killed" : failure_);
  }
  return render_->status() == 0
             ? "Exported " + name
             : fmt::format("Stopped {} at {}%; it plays up to there", name, percent);
}

}  // namespace flyback
