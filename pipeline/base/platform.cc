#include "pipeline/base/platform.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <thread>

#ifdef __linux__
#include <dlfcn.h>
#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>
#endif

#include "pipeline/base/text.h"

namespace flyback::platform {

int usable_processors() {
#ifdef __linux__
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return std::max(CPU_COUNT(&allowed), 1);
#endif
  return static_cast<int>(std::max(std::thread::hardware_concurrency(), 1U));
}

std::string processor_name() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name")) return std::string(trim(split(line, ':').back()));
  }
  return "unknown processor";
}

std::string path_of_this_program() {
  std::error_code ignored;
  return std::filesystem::read_symlink("/proc/self/exe", ignored);
}

std::string library_holding([[maybe_unused]] const void* code) {
#ifdef __linux__
  if (Dl_info found{}; dladdr(code, &found) != 0 && found.dli_fname != nullptr)
    return found.dli_fname;
#endif
  return "";
}

bool has_graphics_processor() {
#ifdef __linux__
  std::error_code ignored;
  const auto exists = [&](const char* device) { return std::filesystem::exists(device, ignored); };
  return exists("/dev/dri") || exists("/dev/nvidiactl") || exists("/dev/dxg");
#else
  return true;
#endif
}

// Not every file system has the first way, and FAT has neither of the first two.
bool rename_unless_taken(const char* from, const char* to) {
#ifdef RENAME_NOREPLACE
  if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0) return true;
  if (errno == EEXIST) return false;
#endif
  if (link(from, to) == 0) {
    unlink(from);
    return true;
  }
  const int placeholder = open(to, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (placeholder < 0) return false;
  close(placeholder);
  if (std::rename(from, to) == 0) return true;
  const int cause = errno;
  unlink(to);
  errno = cause;
  return false;
}

void prefer_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  madvise(block, bytes, MADV_HUGEPAGE);
#endif
}

void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
#endif
}

}  // namespace flyback::platform
