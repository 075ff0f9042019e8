// Checks that the segments of a split belong together, and puts them end to end.
#include <algorithm>

#include "io/media/writing/joiner.h"
#include "player/commands/commands.h"
#include "player/commands/segment_command.h"
#include "player/rendering/ingredients.h"

namespace flyback {
namespace {

struct Gathered {
  std::vector<SegmentFile> files;
  double until_s = 0;
};

RenderOptions options_of(std::vector<std::string> words, const std::string& output) {
  words.insert(words.begin(), "--output=" + output);
  return parse_render_options(std::move(words));
}

// Threads and instruction set may be changed for a second try.
std::vector<Argument> deciding_arguments(const RenderOptions& options) {
  std::vector<Argument> arguments = options.arguments;
  std::erase_if(arguments, [](const Argument& argument) {
    return argument.name == "--threads" || argument.name == "--simd";
  });
  return arguments;
}

// Segments must have been made from the files as they are now. Where this machine lacks a file,
// they must agree with each other, as they must on the program, which need not be this one.
class Recipe {
 public:
  explicit Recipe(const RenderOptions& whole) : fingerprints_(ingredients_of(whole).fingerprints) {}

  // Throws an Error with the cause alone.
  void check(const Ingredients& ingredients) {
    const std::string program = ingredients.program.empty() ? kFirstRelease : ingredients.program;
    if (program_.empty()) program_ = program;
    if (program != program_)
      throw Error("was made by {}, and an earlier one by {}", on_one_line(program),
                  on_one_line(program_));
    for (const auto& [role, fingerprint] : ingredients.fingerprints) {
      if (fingerprints_.try_emplace(role, fingerprint).first->second != fingerprint)
        throw Error("was made from another version of {}", on_one_line(role));
    }
  }

  void warn_if_unchecked() const {
    if (program_ == kFirstRelease)
      warn(fmt::format(
          "the segments were made by {}, which did not note whether their files changed meanwhile",
          kFirstRelease));
  }

 private:
  static constexpr const char* kFirstRelease = "flyback 0.1";

  std::map<std::string, std::string> fingerprints_;
  std::string program_;
};

Gathered gather_segments(const SplitPlan& plan, const RenderOptions& whole) {
  const std::string& output = whole.output.path;
  Recipe recipe(whole);
  Gathered gathered;
  int faults = 0;
  for (std::size_t i = 0; i < plan.segments.size(); ++i) {
    const std::string path = plan.segment_path(output, i);
    try {
      const SegmentReceipt receipt = SegmentReceipt::read(path);
      if (receipt.segment != plan.segments[i] ||
          (receipt.arguments != plan.arguments &&
           deciding_arguments(options_of(receipt.arguments, output)) != deciding_arguments(whole)))
        throw Error("is left over from another split");
      recipe.check(receipt.ingredients);
      if (receipt.frames == 0) continue;
      gathered.files.push_back({path, receipt.first_s});
      gathered.until_s = receipt.until_s;
    } catch (const Error& error) {
      ++faults;
      tell(fmt::format("segment {} ({}) {}. To make it again:\n  {}", i + 1, shown_path(path),
                       error.what(), segment_command(plan, output, i)));
    }
  }
  if (faults > 0)
    throw Error("{} of {} segments are not ready, so {} was not written", faults,
                plan.segments.size(), shown_path(output));
  if (gathered.files.empty()) throw Error("no segment of {} has a picture", shown_path(output));
  recipe.warn_if_unchecked();
  return gathered;
}

OutputFile claim_output(const SplitPlan& plan, const RenderOptions& whole) {
  const std::string& output = whole.output.path;
  FileLedger files;
  note_reads(whole, files);
  files.reads(SplitPlan::path_for(output), role::kPart);
  for (std::size_t i = 0; i < plan.segments.size(); ++i) {
    files.reads(plan.segment_path(output, i), role::kPart);
    files.reads(SegmentReceipt::path_for(plan.segment_path(output, i)), role::kPart);
  }
  return files.claim(output, whole.output.claim());
}

// A silent film can be joined where the input is not, at the cost of its subtitles, chapters and
// tags.
std::unique_ptr<Input> open_for_all_but_the_picture(const SplitPlan& plan,
                                                    const RenderOptions& whole) try {
  return std::make_unique<Input>(whole.input,
                                 InputOptions{.audio_track = whole.excerpt.audio_track,
                                              .sound_tracks = SoundTracks::kAll,
                                              .interlace = Interlace::kOff,
                                              .sound_delay_s = whole.excerpt.sound_delay_s});
} catch (const Error& error) {
  if (plan.has_sound) throw;
  warn(fmt::format("{}; any subtitles, chapters and tags of it were left out", error.what()));
  return nullptr;
}

}  // namespace

int join_command(Flags& flags) {
  std::string path;
  bool overwrite = false;
  flags.operand("OUT", "As it was given to split", path);
  flags.on_off("--overwrite", "Replace OUT if it exists", overwrite);
  flags.parse();

  const SplitPlan plan = SplitPlan::read(path);
  RenderOptions whole = options_of(plan.arguments, path);
  whole.output.overwrite = overwrite || plan.overwrite;
  const OutputFile file = claim_output(plan, whole);
  const Gathered gathered = gather_segments(plan, whole);

  const Excerpt& excerpt = whole.excerpt;
  const std::unique_ptr<Input> input = open_for_all_but_the_picture(plan, whole);
  Reading reading = {.from_s = excerpt.start_s, .sound_from_s = excerpt.start_s};
  if (whole.frames || excerpt.duration_s)
    reading.sound_until_s =
        excerpt.start_s + (whole.frames ? gathered.until_s : *excerpt.duration_s);
  OutputOptions output = whole.output;
  output.sound_is_whole =
      excerpt.start_s == 0 && excerpt.sound_delay_s == 0 && !reading.sound_until_s;
  if (input)
    output.extras =
        extras_of(whole, *input, reading.sound_until_s.value_or(HUGE_VAL) - excerpt.start_s);
  if (plan.has_sound) output.sounds = sounds_for(output, *input);
  join_segments(gathered.files, output, file, plan.has_sound ? input.get() : nullptr, reading);
  for (const std::string& warning : plan.has_sound ? input->warnings() : std::vector<std::string>())
    warn(warning);
  return 0;
}

}  // namespace flyback
