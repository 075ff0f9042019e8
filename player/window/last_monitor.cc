#include "player/window/last_monitor.h"

#include "io/monitor_file.h"
#include "io/user_folders.h"
#include "player/console.h"

namespace flyback {
namespace {

// Empty if there is no home.
std::filesystem::path last_monitor_file() {
  const std::filesystem::path folder = user_folder("XDG_STATE_HOME", ".local/state");
  return folder.empty() ? folder : folder / "last-monitor";
}

std::string noted_monitor() {
  std::error_code ignored;
  const std::filesystem::path file = last_monitor_file();
  std::string name = std::filesystem::is_regular_file(file, ignored) ? read_small_file(file) : "";
  if (name.ends_with('\n')) name.pop_back();
  return name.empty() ? std::string(kDefaultMonitor) : name;
}

}  // namespace

std::string last_monitor() try {
  std::string name = noted_monitor();
  load_monitor(name);
  return name;
} catch (const Error& error) {
  warn(fmt::format("the last monitor cannot be opened, so this is {}: {}", kDefaultMonitor,
                   error.what()));
  return std::string(kDefaultMonitor);
}

void remember_last_monitor(const std::string& monitor, FileLedger& files) try {
  std::error_code ignored;
  const bool is_a_file = !is_preset(monitor);
  // One that came down a pipe is gone.
  if (is_a_file && !std::filesystem::is_regular_file(monitor, ignored)) return;
  const std::string name = is_a_file ? std::filesystem::absolute(monitor).string() : monitor;
  if (last_monitor_file().empty() || name == noted_monitor()) return;
  files.claim(last_monitor_file(), {.role = "the note of the last monitor", .makes_folder = true})
      .write(name + '\n');
} catch (const Error& error) {
  warn(error.what());
}

}  // namespace flyback
