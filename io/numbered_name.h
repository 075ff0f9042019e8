#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace flyback {

// A path whose file name has a number in it, like frames/name%04d.png.
class NumberedName {
 public:
  // Empty for an ordinary path.
  static std::optional<NumberedName> parse(const std::string& path);

  // "." if the path names none.
  [[nodiscard]] std::string folder() const { return folder_.empty() ? "." : folder_; }
  [[nodiscard]] std::string path_of(std::int64_t number) const { return folder_ + name_of(number); }
  // Empty if a file of this name is not one of the series.
  [[nodiscard]] std::optional<std::int64_t> number_of(const std::string& file_name) const;
  // Of the files that there are, rising.
  [[nodiscard]] std::vector<std::int64_t> numbers_present() const;
  // The file's name without its number or extension, such as "name".
  [[nodiscard]] std::string stem() const;
  // With `text` for each `mark`. A % in the text is just that.
  [[nodiscard]] NumberedName replacing(std::string_view mark, std::string_view text) const;

 private:
  [[nodiscard]] std::string name_of(std::int64_t number) const;

  std::string folder_;  // With its slash.
  std::string before_;
  int digits_ = 1;
  std::string after_;
};

}  // namespace flyback
