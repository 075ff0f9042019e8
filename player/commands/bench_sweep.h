// `flyback bench --sweep`: the search for a preset, a look or a size that falls off the quick path.
#pragma once

#include "player/commands/bench_figures.h"

namespace flyback {

enum class Swept { kEveryPreset, kChosenMonitor };

// Prints a line for each case as it is timed, and then the worst. With --size, it tries only that.
void sweep_costs(const BenchOptions& options, Swept swept, FileLedger& files);

}  // namespace flyback
