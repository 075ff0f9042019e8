// Reading text as people save it, and naming files in messages.
#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace flyback {

// Leaves the standard streams open.
struct CloseFile {
  void operator()(std::FILE* file) const {
    if (file != stdin && file != stdout) std::fclose(file);
  }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

inline constexpr std::size_t kLargestTextFileBytes = 16U << 20U;

// Encodings have iconv's names. The text is empty if the bytes are not in that one.
bool is_known_encoding(const std::string& encoding);
std::optional<std::string> utf8_from(std::string bytes, const std::string& encoding);
// UTF-8 with plain newlines, from UTF-8 or UTF-16 with any line ends and byte-order mark.
std::string normalised_text(std::string_view bytes);
// The text itself if it is UTF-8; otherwise it is taken as Latin-1.
std::string as_utf8(const std::string& text);
// With `mark` for each byte that is not UTF-8, and each control character but tab and newline.
std::string with_illegible_bytes_as(std::string_view mark, std::string_view text);
// Throws an Error that names the file. "-" is standard input.
std::string read_text_file(const std::string& path);

// Its bytes as they are, within the same limit. Errors give the cause alone.
std::string read_small_file(const std::string& path);
// In lower case, without its dot.
std::string extension_of(const std::string& path);

// With a question mark for each control character.
std::string on_one_line(std::string text);
// A path as it goes into a one-line message.
std::string shown_path(const std::string& path);
// What errno or an error code says, to follow a colon.
std::string cause_of(int error_number);

}  // namespace flyback
