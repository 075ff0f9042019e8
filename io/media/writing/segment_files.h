// What `split` and the segments' renders leave for `join`, in a folder beside the output.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/file_ledger.h"

namespace flyback {

struct SplitPlan {
  std::vector<std::string> arguments;  // Of the whole render, without its output.
  std::vector<std::string> segments;   // The value of each one's --segment.
  bool has_sound = false;
  bool overwrite = false;

  static std::string folder_for(const std::string& output) { return output + ".parts"; }
  [[nodiscard]] std::string segment_path(const std::string& output, std::size_t index) const;

  static std::string path_for(const std::string& output) {
    return folder_for(output) + "/plan.toml";
  }
  void write(const OutputFile& file) const;
  static SplitPlan read(const std::string& output);
};

// What a segment was made from, besides its arguments: a fingerprint of each file, by its role.
struct Ingredients {
  std::string program;  // Versions. Empty in a receipt of flyback 0.1, which has no fingerprints.
  std::map<std::string, std::string> fingerprints;
};

// Written once a segment is whole. It tells a file that was cut short or changed on its way, or
// that was made from something else than the others.
struct SegmentReceipt {
  Ingredients ingredients;
  std::vector<std::string> arguments;
  std::string segment;
  std::int64_t frames = 0;  // With none there is no file.
  double first_s = 0;       // In the whole output.
  double until_s = 0;

  static std::string path_for(const std::string& segment_path) { return segment_path + ".toml"; }
  void write(const OutputFile& file, const std::string& segment_path) const;
  // Throws an Error with the cause alone, unless the segment is there and whole.
  static SegmentReceipt read(const std::string& segment_path);
};

}  // namespace flyback
