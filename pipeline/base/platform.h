// All that only Linux has. Elsewhere each of these gives a harmless answer.
#pragma once

#include <cstddef>
#include <string>

namespace flyback::platform {

// Those that this process may run on; at least 1.
int usable_processors();
std::string processor_name();
// Empty if it cannot be told.
std::string path_of_this_program();
// The file that this code was loaded from. Empty if it cannot be told.
std::string library_holding(const void* code);
// True where it cannot be told.
bool has_graphics_processor();

// As rename(), but it fails with EEXIST if there is a file of that name.
bool rename_unless_taken(const char* from, const char* to);

// Only a hint.
void prefer_huge_pages(void* block, std::size_t bytes);
// FFmpeg frees and allocates a frame's worth for every frame. Handing that back to the system would
// cost a page fault for every 4 kB of it. This is process-wide, so only a program should call it.
void keep_freed_memory();

}  // namespace flyback::platform
