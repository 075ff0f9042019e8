#include "io/child_process.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>

#include "pipeline/base/error.h"

namespace flyback {
namespace {

constexpr int kNiceness = 10;
constexpr int kKilledStatus = 128;  // Plus the signal's number.

struct SpawnPlan {
  explicit SpawnPlan(int errors_to) {
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, errors_to, STDERR_FILENO);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  }
  ~SpawnPlan() {
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
  }
  SpawnPlan(const SpawnPlan&) = delete;
  SpawnPlan& operator=(const SpawnPlan&) = delete;

  posix_spawn_file_actions_t files{};
  posix_spawnattr_t attributes{};
};

}  // namespace

ChildProcess::ChildProcess(std::vector<std::string> words) {
  const auto failure = [&](int cause) {
    return Error("cannot run {}: {}", shown_path(words.front()), cause_of(cause));
  };
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) throw failure(errno);
  for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
  errors_.reset(fdopen(ends[0], "r"));
  const File its_end(fdopen(ends[1], "w"));
  if (!errors_ || !its_end) throw failure(errno);

  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  const SpawnPlan plan(ends[1]);
  const int cause =
      posix_spawn(&id_, pointers.front(), &plan.files, &plan.attributes, pointers.data(), environ);
  if (cause != 0) throw failure(cause);
  setpriority(PRIO_PROCESS, static_cast<id_t>(id_), kNiceness);
}

ChildProcess::~ChildProcess() {
  if (status_) return;
  interrupt();
  errors_.reset();
  wait();
}

void ChildProcess::interrupt() const {
  if (!status_) kill(id_, SIGTERM);
}

void ChildProcess::wait() {
  int how = 0;
  while (waitpid(id_, &how, 0) < 0 && errno == EINTR) {
  }
  status_ = WIFEXITED(how) ? WEXITSTATUS(how) : kKilledStatus + WTERMSIG(how);
}

std::optional<std::string> ChildProcess::next_line(double wait_s) {
  std::size_t end = 0;
  while ((end = unfinished_.find('\n')) == std::string::npos) {
    if (status_) return std::nullopt;
    pollfd wanted = {fileno(errors_.get()), POLLIN, 0};
    if (poll(&wanted, 1, static_cast<int>(1e3 * wait_s)) <= 0) return std::nullopt;
    std::array<char, 1024> bytes{};
    const ssize_t count = read(wanted.fd, bytes.data(), bytes.size());
    if (count > 0) unfinished_.append(bytes.data(), static_cast<std::size_t>(count));
    if (count == 0) wait();
  }
  std::string line = unfinished_.substr(0, end);
  unfinished_.erase(0, end + 1);
  return line;
}

}  // namespace flyback
