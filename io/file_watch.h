#pragma once

#include <filesystem>
#include <tuple>

namespace flyback {

// Notices that a file has been saved, whether an editor writes it in place or replaces it.
class FileWatch {
 public:
  explicit FileWatch(std::filesystem::path path)
      : path_(std::move(path)), seen_(stamp()), told_(seen_) {}

  // True once for each change, at the first call that finds it the same as the call before, so that
  // a file is not read while it is half written.
  [[nodiscard]] bool has_changed() {
    const Stamp now = stamp();
    const bool is_settled = now == seen_;
    seen_ = now;
    if (!is_settled || now == told_) return false;
    told_ = now;
    return true;
  }

 private:
  using Stamp = std::tuple<std::filesystem::file_time_type, std::uintmax_t>;

  [[nodiscard]] Stamp stamp() const {
    std::error_code ignored;
    return {std::filesystem::last_write_time(path_, ignored),
            std::filesystem::file_size(path_, ignored)};
  }

  std::filesystem::path path_;
  Stamp seen_;
  Stamp told_;
};

}  // namespace flyback
