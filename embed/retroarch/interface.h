// What RetroArch 1.14 and later ask of a video filter: version 2 of its interface. No package has a
// header for it. The names are ours; the order and the types of the members are RetroArch's.
#pragma once

#include <cstddef>

namespace flyback::retroarch {

inline constexpr unsigned kInterfaceVersion = 2;

// Bits of a mask.
inline constexpr unsigned kRgb565 = 1;
inline constexpr unsigned kXrgb8888 = 2;

// Reads the .filt file. The line `flyback_size = ...` has the name "size".
struct SettingsReader {
  void (*readers_of_numbers[5])();
  // Always gives a text, which is then to be released.
  int (*read_text)(void* file, const char* name, char** text, const char* fallback);
  void (*release)(void* text);
};

// RetroArch runs a frame's jobs, and waits for them, before it shows that frame.
struct Job {
  void (*run)(void* filter, void* argument);
  void* argument;
};

struct VideoFilter {
  unsigned (*formats_in)();
  unsigned (*formats_out)(unsigned format_in);
  // Null on failure, and the game then runs unfiltered.
  void* (*create)(const SettingsReader* reader, unsigned format_in, unsigned format_out,
                  unsigned most_width, unsigned most_height, unsigned processors,
                  unsigned instruction_sets, void* file);
  void (*destroy)(void* filter);
  unsigned (*jobs_in_a_frame)(void* filter);
  // Asked first for the core's largest frame, and the answer sizes the buffer for good.
  void (*picture_size)(void* filter, unsigned* width, unsigned* height, unsigned frame_width,
                       unsigned frame_height);
  void (*plan_frame)(void* filter, Job* jobs, void* picture, std::size_t picture_stride,
                     const void* frame, unsigned frame_width, unsigned frame_height,
                     std::size_t frame_stride);
  unsigned interface_version;
  const char* title;
  const char* name;  // As in `filter = NAME`.
};

}  // namespace flyback::retroarch

extern "C" const flyback::retroarch::VideoFilter* softfilter_get_implementation(
    unsigned instruction_sets);
