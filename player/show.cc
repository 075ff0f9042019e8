#include "io/monitor_file.h"
#include "player/commands.h"
#include "player/rig.h"

namespace flyback {

int run_show(const MonitorChoice& choice) {
  print(monitor_text(chosen_settings(choice)));
  return 0;
}

}  // namespace flyback
