// The `render` command: one input, or many with {name} in the output's name.
#include <algorithm>
#include <map>
#include <utility>

#include "io/folder.h"
#include "io/media/images/image_run.h"
#include "pipeline/base/text.h"
#include "player/commands/commands.h"
#include "player/options/render_options.h"

namespace flyback {
namespace {

constexpr std::string_view kNameMark = "{name}";

RenderOptions options_for_one(RenderOptions options, const std::string& input) {
  const std::string name = name_of_input(input);
  OutputOptions& output = options.output;
  options.input = input;
  output.path = replaced(output.path, kNameMark, name);
  if (output.series) output.series = output.series->replacing(kNameMark, name);
  output.makes_folder = true;
  return options;
}

void check_takes_many(const RenderOptions& options, bool names_each) {
  const auto folder = std::find_if(options.inputs.begin(), options.inputs.end(), is_folder);
  if (folder == options.inputs.end() && options.inputs.size() == 1) return;
  if (!names_each && options.output.format != OutputFormat::kNull) {
    const std::string remedy =
        fmt::format("needs an output of its own, as in -o 'out/{}.mp4'", kNameMark);
    if (folder != options.inputs.end())
      throw Error("{}: is a directory, and each file in it {}", shown_path(*folder), remedy);
    throw UsageError("each of the {} inputs {}", options.inputs.size(), remedy);
  }
  if (!options.monitor.trace_bus.empty() || options.segment)
    throw UsageError("--trace-bus and --segment are for one input");
}

void check_outputs_differ(const RenderOptions& options, const std::vector<std::string>& inputs) {
  if (options.output.format == OutputFormat::kNull) return;
  std::map<std::string, const std::string*> makers;
  for (const std::string& input : inputs) {
    const std::string output = replaced(options.output.path, kNameMark, name_of_input(input));
    const auto [first, is_new] = makers.try_emplace(output, &input);
    if (!is_new)
      throw UsageError("{} and {} would both make {}", shown_path(*first->second),
                       shown_path(input), shown_path(output));
  }
}

int render_each(RenderOptions options, FileLedger& files) {
  const std::vector<std::string> inputs = with_folders_opened(std::exchange(options.inputs, {}));
  check_outputs_differ(options, inputs);
  // No output may replace an input that is still to come.
  for (const std::string& input : inputs) note_input(input, files);
  const Settings settings = chosen_settings(options.monitor);
  if (!options.monitor.script.empty())
    options.monitor.script_text = read_text_file(options.monitor.script);
  files.reads(options.monitor.script, role::kScript);

  std::size_t failures = 0;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const RenderOptions one = options_for_one(options, inputs[i]);
    try {
      const std::string label = fmt::format("file {} of {}  ", i + 1, inputs.size());
      if (const int status = run_render(one, files, {&settings, label}); status != 0) return status;
    } catch (const Error& error) {
      if (inputs.size() == 1) throw;
      ++failures;
      const bool names_it = std::string_view(error.what()).starts_with(shown_path(one.input));
      tell(names_it ? error.what() : fmt::format("{}: {}", shown_path(one.input), error.what()));
    }
  }
  if (failures > 0) throw Error("{} of {} files were not rendered", failures, inputs.size());
  return 0;
}

}  // namespace

int render_command(Flags& flags) {
  FileLedger files;
  const RenderOptions options = parse_render_options(flags);
  const bool names_each =
      options.output.path.find(kNameMark) != std::string::npos && !options.segment;
  check_takes_many(options, names_each);
  const bool is_one = !names_each && options.inputs.size() == 1 && !is_folder(options.input);
  return is_one ? run_render(options, files) : render_each(options, files);
}

}  // namespace flyback
