#include "io/file_ledger.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "pipeline/base/platform.h"

namespace flyback {
namespace {

namespace fs = std::filesystem;

// A link that leads nowhere yet is followed too, as opening it would.
fs::path destination_of(const std::string& path) {
  constexpr int kMostLinks = 40;
  std::error_code error;
  fs::path followed = fs::absolute(path, error);
  for (int links = 0; links < kMostLinks && fs::is_symlink(followed, error); ++links)
    followed = followed.parent_path() / fs::read_symlink(followed, error);
  const fs::path plain = fs::weakly_canonical(followed, error);
  return error ? followed : plain;
}

// Empty for a device or a pipe, which writing does not destroy. "-" is the file behind `stream`.
std::string identity_of(const std::string& path, int stream) {
  struct stat status {};
  if ((path == "-" ? fstat(stream, &status) : stat(path.c_str(), &status)) != 0)
    return path == "-" ? "" : destination_of(path).string();
  return S_ISREG(status.st_mode) ? fmt::format("{}:{}", status.st_dev, status.st_ino) : "";
}

std::string shown_output(const std::string& path) {
  return path == "-" ? "standard output" : shown_path(path);
}

// So that the new name outlasts a power cut too. Not every file system can.
void sync_folder(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

}  // namespace

std::string with_number(const std::string& path, int number) {
  const fs::path whole = path;
  return whole.parent_path() /
         fmt::format("{}-{}{}", whole.stem().string(), number, whole.extension().string());
}

OutputFile::OutputFile(std::string path, Claim claim)
    : path_(std::move(path)), claim_(std::move(claim)) {
  if (!is_standard_output()) destination_ = destination_of(path_);
}

void OutputFile::check_writable() const {
  if (is_standard_output()) return;
  std::error_code ignored;
  const fs::file_status status = fs::status(path_, ignored);
  if (fs::is_directory(status)) throw Error("{}: it is a directory", failure());
  if (fs::is_regular_file(status) && !claim_.overwrite)
    throw Error("{} exists; add --overwrite to replace it", shown_path(path_));
  if (!fs::is_other(status) && !claim_.makes_folder &&
      access(destination_.parent_path().c_str(), W_OK) != 0)
    throw Error("{}: {}", failure(), cause_of(errno));
}

std::string OutputFile::failure() const { return "cannot write " + shown_output(path_); }

void OutputFile::write(std::string_view bytes) const {
  PendingFile pending(*this);
  pending.append(bytes);
  pending.finish();
}

PendingFile::PendingFile(OutputFile file) : file_(std::move(file)) {
  std::error_code error;
  const fs::file_status status = fs::status(file_.path(), error);
  if (file_.is_standard_output() || fs::is_other(status)) return;
  const fs::path folder = file_.destination_.parent_path();
  if (file_.claim_.makes_folder && !fs::create_directories(folder, error) && error)
    throw Error("{}: {}", file_.failure(), cause_of(error.value()));
  for (int attempt = 0; !stream_; ++attempt) {
    const fs::path name = folder / fmt::format(".flyback-{}-{}.part", getpid(), attempt);
    stream_.reset(std::fopen(name.c_str(), "wbx"));
    check(stream_ || errno == EEXIST);
    if (stream_) temporary_ = name;
  }
  if (fs::exists(status))
    fs::permissions(temporary_, status.permissions() | fs::perms::owner_write, error);
}

PendingFile::~PendingFile() {
  std::error_code ignored;
  if (!temporary_.empty()) fs::remove(temporary_, ignored);
}

void PendingFile::check(bool succeeded) const {
  if (succeeded) return;
  const std::string cause = cause_of(errno);
  throw Error("{}: {}", file_.failure(), cause);
}

void PendingFile::append(std::string_view bytes) {
  if (!stream_)
    stream_.reset(file_.is_standard_output() ? stdout : std::fopen(file_.path().c_str(), "wb"));
  check(stream_ && std::fwrite(bytes.data(), 1, bytes.size(), stream_.get()) == bytes.size());
}

// A full disk or a lost server may show only when the file is synced or closed.
void PendingFile::finish() {
  if (!stream_) return;
  check(std::fflush(stream_.get()) == 0);
  if (file_.is_standard_output()) return;
  if (!temporary_.empty()) check(fsync(fileno(stream_.get())) == 0 || errno == EINVAL);
  check(std::fclose(stream_.release()) == 0);
  if (temporary_.empty()) return;
  if (file_.claim_.overwrite) {
    check(std::rename(temporary_.c_str(), file_.destination_.c_str()) == 0);
  } else {
    take_a_free_name();
  }
  temporary_.clear();
  sync_folder(file_.destination_.parent_path());
}

void PendingFile::take_a_free_name() {
  std::string name = file_.destination_;
  for (int number = 2; !platform::rename_unless_taken(temporary_.c_str(), name.c_str()); ++number) {
    check(errno == EEXIST);
    name = with_number(file_.destination_, number);
  }
  if (name != file_.destination_ && file_.claim_.warn) {
    file_.claim_.warn(fmt::format("{} appeared meanwhile and was left alone; the output is {}",
                                  shown_path(file_.path()), shown_path(name)));
  }
}

void FileLedger::reads(const std::string& path, std::string_view role) {
  const std::string identity = path.empty() ? "" : identity_of(path, STDIN_FILENO);
  if (identity.empty()) return;
  for (const Use& use : uses_[identity]) {
    if (use.is_written)
      throw Error("{} is {}, so it cannot be {} too", shown_path(path), use.role, role);
  }
  uses_[identity].insert({role});
}

void FileLedger::prints() {
  const Claim printed = {.role = "where standard output goes"};
  check_free("-", printed);
  if (const std::string identity = identity_of("-", STDOUT_FILENO); !identity.empty())
    uses_[identity].insert({printed.role, true});
}

void FileLedger::check_free(const std::string& path, const Claim& claim) const {
  const auto found = uses_.find(identity_of(path, STDOUT_FILENO));
  if (found == uses_.end()) return;
  for (const Use& use : found->second) {
    if (std::find(claim.updates.begin(), claim.updates.end(), use.role) != claim.updates.end())
      continue;
    if (!use.is_written)
      throw Error("{} is {}, which is never overwritten", shown_output(path), use.role);
    // Printing is in order, so it cannot overwrite what went to standard output before.
    if (path != "-")
      throw Error("{} is {}, so it cannot be {} too", shown_path(path), use.role, claim.role);
  }
}

OutputFile FileLedger::claim(const std::string& path, const Claim& claim) {
  if (path == "-" && std::exchange(standard_output_is_claimed_, true))
    throw Error("standard output is already taken, so it cannot be {} too", claim.role);
  check_free(path, claim);
  OutputFile file(path, claim);
  file.check_writable();
  if (const std::string identity = identity_of(path, STDOUT_FILENO); !identity.empty())
    uses_[identity].insert({claim.role, true});
  return file;
}

std::optional<OutputFile> FileLedger::claim_if_named(const std::string& path, const Claim& claim) {
  if (path.empty()) return std::nullopt;
  return this->claim(path, claim);
}

// A series that would run into another file is refused now, not half-way.
OutputSeries FileLedger::claim_series(const NumberedName& name, const Claim& claim) const {
  std::set<std::int64_t> numbers = {1};
  const auto note = [&](const fs::path& file) {
    if (const std::optional<std::int64_t> number = name.number_of(file.filename()); number > 0)
      numbers.insert(*number);
  };
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(name.folder(), ignored))
    note(entry.path());
  for (const auto& [identity, uses] : uses_) note(identity);

  OutputSeries series(name, claim);
  for (const std::int64_t number : numbers) {
    check_free(name.path_of(number), claim);
    series.file(number).check_writable();
  }
  return series;
}

void write_standard_output(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), stdout) != bytes.size() ||
      std::fflush(stdout) != 0)
    throw Error("cannot write standard output: {}", cause_of(errno));
}

}  // namespace flyback
