#include "io/numbered_name.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <filesystem>

#include "pipeline/base/text.h"

namespace flyback {

std::optional<NumberedName> NumberedName::parse(const std::string& path) {
  const std::size_t name_at = path.rfind('/') + 1;
  for (std::size_t at = path.find('%', name_at); at != std::string::npos;
       at = path.find('%', at + 1)) {
    const std::size_t end = path.find_first_not_of("0123456789", at + 1);
    if (end == std::string::npos || path[end] != 'd' || end - at > 3) continue;
    // "100%done.png" and "my%20dog.png" are just names.
    if (path[at + 1] != '0' && std::isalpha(static_cast<unsigned char>(path[end + 1])) != 0)
      continue;
    NumberedName name;
    name.folder_ = path.substr(0, name_at);
    name.before_ = path.substr(name_at, at - name_at);
    name.digits_ = std::max(to_integer(path.substr(at + 1, end - at - 1)).value_or(1), 1);
    name.after_ = path.substr(end + 1);
    return name;
  }
  return std::nullopt;
}

std::string NumberedName::name_of(std::int64_t number) const {
  return fmt::format("{}{:0{}d}{}", before_, number, digits_, after_);
}

std::optional<std::int64_t> NumberedName::number_of(const std::string& file_name) const {
  if (file_name.size() <= before_.size() + after_.size()) return std::nullopt;
  std::int64_t number = -1;
  std::from_chars(&file_name[before_.size()], &file_name[file_name.size() - after_.size()], number);
  if (number < 0 || name_of(number) != file_name) return std::nullopt;
  return number;
}

std::vector<std::int64_t> NumberedName::numbers_present() const {
  std::vector<std::int64_t> numbers;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder(), ignored)) {
    if (const std::optional<std::int64_t> number = number_of(entry.path().filename()))
      numbers.push_back(*number);
  }
  std::sort(numbers.begin(), numbers.end());
  return numbers;
}

std::string NumberedName::stem() const {
  const std::string stem =
      before_.substr(0, before_.find_last_not_of("_-. ") + 1) + after_.substr(0, after_.rfind('.'));
  return stem.empty() ? "frames" : stem;
}

NumberedName NumberedName::replacing(std::string_view mark, std::string_view text) const {
  NumberedName name = *this;
  for (std::string* part : {&name.folder_, &name.before_, &name.after_})
    *part = replaced(*part, mark, text);
  return name;
}

}  // namespace flyback
