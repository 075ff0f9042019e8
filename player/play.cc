#include "io/files.h"
#include "player/commands.h"
#include "player/window/player.h"

namespace flyback {

int run_play(const PlayOptions& options) {
  for (const std::string& input : options.inputs) {
    check_may_write(options.stats, input, true);
    check_may_write(options.monitor.trace_bus, input, true);
  }
  const PlayStats stats = Player(options).run();
  if (!options.stats.empty()) {
    write_file(options.stats,
               fmt::format("{{\n  \"frames_shown\": {},\n  \"frames_dropped\": {},\n  "
                           "\"av_offset_ms_max\": {:.1f},\n  \"seconds\": {:.3f}\n}}\n",
                           stats.frames_shown, stats.frames_dropped, stats.av_offset_ms_max,
                           stats.seconds));
  }
  return stats.inputs_failed == 0 ? 0 : 1;
}

}  // namespace flyback
