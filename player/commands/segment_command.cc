#include "player/commands/segment_command.h"

#include <filesystem>

#include "player/options/shell_command.h"

namespace flyback {

std::string segment_command(const SplitPlan& plan, const std::string& output, std::size_t index) {
  std::vector<std::string> words = {"render"};
  words.insert(words.end(), plan.arguments.begin(), plan.arguments.end());
  words.insert(words.end(), {"--segment", plan.segments[index], "--overwrite", "-o",
                             std::filesystem::absolute(plan.segment_path(output, index))});
  return shell_command(std::move(words));
}

}  // namespace flyback
