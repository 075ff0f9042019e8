#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

#include "io/files.h"

namespace flyback {

// Another program, run in the background at a low priority. Ctrl-C does not reach it.
class ChildProcess {
 public:
  // The first word is its path. Throws an Error if it cannot be started.
  explicit ChildProcess(std::vector<std::string> words);
  // Ends it, and waits for that.
  ~ChildProcess();
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;

  // The next line of its standard error, if one comes within this time.
  std::optional<std::string> next_line(double wait_s);
  // Sends SIGTERM.
  void interrupt() const;
  // As a shell gives it. Empty until it has ended, and its last line has been taken.
  [[nodiscard]] std::optional<int> status() const { return status_; }

 private:
  void wait();

  File errors_;
  pid_t id_ = 0;
  std::string unfinished_;
  std::optional<int> status_;
};

}  // namespace flyback
