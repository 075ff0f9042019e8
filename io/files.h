// Reading text as people save it, and writing files so that a failure loses nothing.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace flyback {

inline constexpr std::size_t kLargestTextFileBytes = 16U << 20U;

// UTF-8 with plain newlines, from UTF-8 or UTF-16 with any line ends and byte-order mark.
std::string normalised_text(std::string_view bytes);
// The text itself if it is UTF-8; otherwise it is taken as Latin-1.
std::string as_utf8(const std::string& text);
// With `mark` for each byte that is not UTF-8, and each control character but tab and newline.
std::string with_illegible_bytes_as(std::string_view mark, std::string_view text);
// Throws an Error that names the file. "-" is standard input.
std::string read_text_file(const std::string& path);

// With a question mark for each control character.
std::string on_one_line(std::string text);
// A path as it goes into a one-line message.
std::string shown_path(const std::string& path);
// What errno or an error code says, to follow a colon.
std::string cause_of(int error_number);

// A file that takes its place only when it is whole. Until then it has a hidden name beside it, and
// it is removed if it is never finished. A device or a pipe is written directly.
class PendingFile {
 public:
  explicit PendingFile(std::string path);
  ~PendingFile();
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;

  [[nodiscard]] const std::string& path_to_write() const {
    return temporary_.empty() ? path_ : temporary_;
  }
  void finish();

 private:
  std::string path_;
  std::filesystem::path destination_;
  std::string temporary_;
};

// With its parents. Nothing happens if it exists, or is empty.
void make_folder(const std::string& path);

// Whole or not at all. "-" is standard output.
void write_file(const std::string& path, std::string_view bytes);

}  // namespace flyback
