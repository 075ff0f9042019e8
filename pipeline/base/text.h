// Reading what people type. Nothing here depends on the locale.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace flyback {

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
// Keeps empty parts.
std::vector<std::string_view> split(std::string_view text, char separator);
// The parts between runs of white space.
std::vector<std::string_view> words_of(std::string_view text);
std::string replaced(std::string_view text, std::string_view mark, std::string_view with);
std::string join(const std::vector<std::string>& parts, std::string_view separator);

// The whole text as a finite number, or nothing.
std::optional<double> to_number(std::string_view text);
std::optional<int> to_integer(std::string_view text);
// As to_number(), but throws an Error that names `what`, the range, and a decimal comma.
double number_within(std::string_view text, double lowest, double highest, std::string_view what);
// The same for a whole number.
std::int64_t count_within(std::string_view text, std::int64_t lowest, std::int64_t highest,
                          std::string_view what);

// In quotes, shortened, with control characters escaped: fit for a one-line message.
std::string in_quotes(std::string_view text);
// "; did you mean 'x'?" if one of the names is close to `typed`, else empty.
std::string suggestion(std::string_view typed, const std::vector<std::string>& names);
// The index of `typed` among `names`, in any case. Throws an Error that names `what` otherwise.
int choose_name(std::string_view typed, const std::vector<std::string>& names,
                std::string_view what);

// The `name` of each of the items.
template <typename Items>
std::vector<std::string> names_of(const Items& items) {
  std::vector<std::string> names;
  names.reserve(std::size(items));
  for (const auto& item : items) names.emplace_back(item.name);
  return names;
}

}  // namespace flyback
