// The options of `render`, which `split`, `join` and `check` also read.
#pragma once

#include "io/media/writing/output.h"
#include "player/options/excerpt.h"
#include "player/options/monitor_choice.h"
#include "player/rendering/timeline.h"

namespace flyback {

struct RenderOptions {
  MonitorChoice monitor;
  Excerpt excerpt;
  std::string input;  // The first of these, or the one that is being rendered.
  std::vector<std::string> inputs;
  OutputOptions output;
  std::optional<std::int64_t> frames;
  std::optional<Ratio> fps;
  bool fps_is_refresh = false;
  std::optional<double> shutter_s;
  std::optional<std::int64_t> most_bytes;
  bool animates = false;
  bool no_audio = false;
  bool reports_progress = false;
  std::optional<Segment> segment;
  // The input and options as given, with absolute paths, and without the files that are written.
  std::vector<Argument> arguments;
};

// Adds its own flags to those that there are, and parses them all.
RenderOptions parse_render_options(Flags& flags);
// What `flyback render` would make of these. Throws a UsageError.
RenderOptions parse_render_options(std::vector<std::string> words);

// With absolute paths, and without the options that name an output.
std::vector<Argument> portable(std::vector<Argument> arguments);

// Tells the ledger of every file that the render reads.
void note_reads(const RenderOptions& options, FileLedger& files);

// How to open its input, and what its output takes over from that. `length_s` is infinite for all
// from the excerpt's start on.
InputOptions input_options(const RenderOptions& options, const Settings& settings);
Extras extras_of(const RenderOptions& options, const Input& input, double length_s);
std::vector<SoundTrack> sounds_for(const OutputOptions& output, const Input& input);

// By decoding: when the picture ends, or this many frames from --start do. Begins the input.
double measured_end_s(Input& input, double start_s, std::int64_t most_frames);

// What a render of several files lends to each.
struct Batch {
  const Settings* settings = nullptr;  // Null to read them.
  std::string label{};                 // For the progress bar.
};

// --max-size may take several.
struct Attempt {
  std::string label{};
  bool is_a_repeat = false;  // What was found in the input has been told.
};

// Each returns the exit status.
int run_render(const RenderOptions& options, FileLedger& files, const Batch& batch = {});
int render_once(const RenderOptions& options, const Settings& settings, FileLedger& files,
                const Attempt& attempt);

}  // namespace flyback
