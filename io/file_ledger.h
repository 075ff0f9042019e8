// The one place where files are opened for writing. A command tells its ledger of every file that
// it reads, and claims each that it will write. A claim that would replace any other of them is
// refused, under whatever name or link it goes.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "io/files.h"
#include "io/numbered_name.h"
#include "pipeline/base/error.h"

namespace flyback {

// What a file is to a command, as a message says it.
namespace role {
inline constexpr std::string_view kInput = "the input";
inline constexpr std::string_view kMonitor = "the monitor file";
inline constexpr std::string_view kAdjustments = "the file of saved adjustments";
inline constexpr std::string_view kScript = "the script";
inline constexpr std::string_view kSubtitles = "the subtitle file";
inline constexpr std::string_view kSuite = "the suite";
inline constexpr std::string_view kGolden = "a golden";
inline constexpr std::string_view kOutput = "the output";
inline constexpr std::string_view kPart = "a part of the split";
}  // namespace role

struct Claim {
  std::string_view role = role::kOutput;  // A text that lasts.
  bool overwrite = true;                  // Whether an existing file may be replaced.
  bool makes_folder = false;
  std::vector<std::string_view> updates{};  // The roles of files that it replaces on purpose.
  Warn warn{};                              // Hears if the file had to take another name.
};

class PendingFile;

// The right to write one file. Nothing is touched until it is used.
class OutputFile {
 public:
  // "-" is standard output.
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] bool is_standard_output() const { return path_ == "-"; }
  // "cannot write" and its name.
  [[nodiscard]] std::string failure() const;
  // Whole or not at all.
  void write(std::string_view bytes) const;

 private:
  friend class FileLedger;
  friend class OutputSeries;
  friend class PendingFile;
  OutputFile(std::string path, Claim claim);
  // Throws if writing it is sure to fail, or would replace a file that it may not.
  void check_writable() const;

  std::string path_;
  std::filesystem::path destination_;  // Absolute, and through every link.
  Claim claim_;
};

// The right to write numbered files.
class OutputSeries {
 public:
  [[nodiscard]] OutputFile file(std::int64_t number) const {
    return {name_.path_of(number), claim_};
  }

 private:
  friend class FileLedger;
  OutputSeries(NumberedName name, Claim claim) : name_(std::move(name)), claim_(std::move(claim)) {}

  NumberedName name_;
  Claim claim_;
};

// A file that takes its place only when it is whole and on the disk. Until then it has a hidden
// name beside it, and it is removed if it is never finished. If a file that it may not replace has
// appeared by then, it takes the next free name. A device or a pipe is written directly.
class PendingFile {
 public:
  explicit PendingFile(OutputFile file);
  ~PendingFile();
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;

  void append(std::string_view bytes);
  // For a library that insists on a name. It must have closed the file before finish().
  [[nodiscard]] const std::string& path_to_write() const {
    return temporary_.empty() ? file_.path() : temporary_;
  }
  void finish();

 private:
  void check(bool succeeded) const;
  void take_a_free_name();

  OutputFile file_;
  std::string temporary_;
  File stream_;
};

// Each of these throws an Error for a clash, whichever of the two files came first.
class FileLedger {
 public:
  // "-" is standard input. An empty path is no file.
  void reads(const std::string& path, std::string_view role);
  // The command prints, so the file that standard output goes to is in use.
  void prints();
  OutputFile claim(const std::string& path, const Claim& claim);
  // Empty for an empty path.
  std::optional<OutputFile> claim_if_named(const std::string& path, const Claim& claim);
  // Numbers from 1. Other outputs must have been claimed first.
  OutputSeries claim_series(const NumberedName& name, const Claim& claim) const;

 private:
  struct Use {
    std::string_view role;
    bool is_written = false;
    bool operator<(const Use& other) const {
      return std::pair(role, is_written) < std::pair(other.role, other.is_written);
    }
  };

  void check_free(const std::string& path, const Claim& claim) const;

  // By the file's number on its device if it exists, and otherwise by its full path.
  std::map<std::string, std::set<Use>> uses_;
  bool standard_output_is_claimed_ = false;
};

// "film-2.mp4" for "film.mp4" and 2.
std::string with_number(const std::string& path, int number);

void write_standard_output(std::string_view bytes);

}  // namespace flyback
