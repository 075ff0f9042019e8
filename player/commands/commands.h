// The commands, one in each file of that name. Each declares its flags, parses them and runs. It
// returns its exit status, or throws an Error.
#pragma once

#include <optional>

#include "kernels/kernel_set.h"
#include "player/options/flags.h"

namespace flyback {

int play_command(Flags& flags);
int render_command(Flags& flags);
int scope_command(Flags& flags);
int bus_command(Flags& flags);
int compare_command(Flags& flags);
int check_command(Flags& flags);
int split_command(Flags& flags);
int join_command(Flags& flags);
int bench_command(Flags& flags);
int list_command(Flags& flags);
int show_command(Flags& flags);

// Takes the words that follow the program's name.
int run_command_line(std::vector<std::string> words);

struct CheckOptions {
  std::string suite;
  bool update = false;
  std::string only;
  std::string junit;
  std::string html;
  std::optional<int> threads;  // These two overrule the suite.
  std::optional<kernels::KernelSet> kernels;
};

// For a caller with kernels of its own.
int run_check(const CheckOptions& options);

}  // namespace flyback
