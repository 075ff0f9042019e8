#include <algorithm>

#include "io/files.h"
#include "io/media/joiner.h"
#include "player/commands.h"
#include "player/segment_command.h"

namespace flyback {
namespace {

struct Gathered {
  std::vector<SegmentFile> files;
  double until_s = 0;
};

// Threads and instruction set may be changed for a second try.
std::vector<std::string> telling_arguments(const std::vector<std::string>& arguments) {
  std::vector<std::string> kept;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (arguments[i] == "--threads" || arguments[i] == "--simd") {
      ++i;
    } else {
      kept.push_back(arguments[i]);
    }
  }
  std::sort(kept.begin(), kept.end());
  return kept;
}

Gathered gather_segments(const SplitPlan& plan, const std::string& output) {
  Gathered gathered;
  int faults = 0;
  for (std::size_t i = 0; i < plan.segments.size(); ++i) {
    const std::string path = plan.segment_path(output, i);
    try {
      const SegmentReceipt receipt = SegmentReceipt::read(path);
      if (telling_arguments(receipt.arguments) != telling_arguments(plan.arguments) ||
          receipt.segment != plan.segments[i])
        throw Error("is left over from another split");
      if (receipt.frames == 0) continue;
      gathered.files.push_back({path, receipt.first_s});
      gathered.until_s = receipt.until_s;
    } catch (const Error& error) {
      ++faults;
      fmt::print(stderr, "flyback: segment {} ({}) {}. To make it again:\n  {}\n", i + 1,
                 shown_path(path), error.what(), segment_command(plan, output, i));
    }
  }
  if (faults > 0)
    throw Error("{} of {} segments are not ready, so {} was not written", faults,
                plan.segments.size(), shown_path(output));
  if (gathered.files.empty()) throw Error("no segment of {} has a picture", shown_path(output));
  return gathered;
}

}  // namespace

int run_join(const JoinOptions& options) {
  const SplitPlan plan = SplitPlan::read(options.output);
  std::vector<std::string> arguments = plan.arguments;
  arguments.push_back("--output=" + options.output);
  const RenderOptions whole = parse_render_options(arguments);
  check_may_write(options.output, whole.input, options.overwrite || plan.overwrite);
  const Gathered gathered = gather_segments(plan, options.output);

  const Excerpt& excerpt = whole.excerpt;
  std::optional<Input> sound;
  if (plan.has_sound) sound.emplace(whole.input, InputOptions{1, excerpt.audio_track});
  Reading reading = {.from_s = excerpt.start_s, .sound_from_s = excerpt.start_s};
  if (whole.frames || excerpt.duration_s)
    reading.sound_until_s =
        excerpt.start_s + (whole.frames ? gathered.until_s : *excerpt.duration_s);
  OutputOptions output = whole.output;
  output.sound = sound ? sound->info().sound : nullptr;
  output.sound_is_whole = excerpt.start_s == 0 && !reading.sound_until_s;
  join_segments(gathered.files, output, sound ? &*sound : nullptr, reading);
  return 0;
}

}  // namespace flyback
