// The subcommands. Each returns its exit status, or throws an Error.
#pragma once

#include "player/options.h"

namespace flyback {

int run_play(const PlayOptions& options);
int run_render(const RenderOptions& options);
int run_scope(const ScopeOptions& options);
int run_bus(const BusOptions& options);
int run_compare(const CompareOptions& options);
int run_check(const CheckOptions& options);
int run_split(const SplitOptions& options);
int run_join(const JoinOptions& options);
int run_bench(const BenchOptions& options);
int run_list(const std::string& topic);
int run_show(const MonitorChoice& choice);

// Parses the arguments that follow the program's name, and runs the command.
int run_command_line(std::vector<std::string> arguments);

// What `flyback render` would make of these. Throws a UsageError.
RenderOptions parse_render_options(std::vector<std::string> arguments);

// To standard error.
void warn(std::string_view message);
// To standard output.
void print(std::string_view text);

}  // namespace flyback
