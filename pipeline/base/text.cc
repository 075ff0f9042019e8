#include "pipeline/base/text.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <locale>
#include <numeric>
#include <sstream>

#include "pipeline/base/error.h"

namespace flyback {
namespace {

constexpr std::string_view kSpace = " \t\r\n\f\v";
constexpr std::size_t kLongestShown = 60;

std::string_view without_plus_sign(std::string_view text) {
  return text.starts_with('+') && !text.starts_with("+-") ? text.substr(1) : text;
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> costs(to.size() + 1);
  std::iota(costs.begin(), costs.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = costs[0]++;
    for (std::size_t i = 1; i < costs.size(); ++i) {
      const std::size_t replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = costs[i];
      costs[i] = std::min({replaced, costs[i] + 1, costs[i - 1] + 1});
    }
  }
  return costs.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  const std::size_t first = text.find_first_not_of(kSpace);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kSpace) - first + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; end != std::string_view::npos;) {
    end = text.find(separator);
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end == std::string_view::npos ? text.size() : end + 1);
  }
  return parts;
}

std::vector<std::string_view> words_of(std::string_view text) {
  std::vector<std::string_view> words;
  for (text = trim(text); !text.empty(); text = trim(text.substr(words.back().size()))) {
    words.push_back(text.substr(0, text.find_first_of(kSpace)));
  }
  return words;
}

std::string replaced(std::string_view text, std::string_view mark, std::string_view with) {
  std::string result;
  for (std::size_t at = 0; (at = text.find(mark)) != std::string_view::npos;
       text.remove_prefix(at + mark.size()))
    result.append(text.substr(0, at)).append(with);
  return result.append(text);
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string joined;
  for (const std::string& part : parts) {
    if (&part != &parts.front()) joined += separator;
    joined += part;
  }
  return joined;
}

// Through a stream, since libc++ has no from_chars for double.
std::optional<double> to_number(std::string_view text) {
  if (text.find_first_not_of("0123456789+-.eE") != std::string_view::npos) return std::nullopt;
  std::istringstream stream{std::string(text)};
  stream.imbue(std::locale::classic());
  double value = 0;
  stream >> value;
  if (stream.fail() || !stream.eof() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::optional<int> to_integer(std::string_view text) {
  text = without_plus_sign(text);
  int value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end) return std::nullopt;
  return value;
}

double number_within(std::string_view text, double lowest, double highest, std::string_view what) {
  const std::optional<double> value = to_number(trim(text));
  if (value && *value >= lowest && *value <= highest) return *value;
  std::string pointed(trim(text));
  std::replace(pointed.begin(), pointed.end(), ',', '.');
  throw Error("{} must be a number from {} to {}, not {}{}", what, lowest, highest, in_quotes(text),
              !value && to_number(pointed) ? " (write a decimal point, not a comma)" : "");
}

std::int64_t count_within(std::string_view text, std::int64_t lowest, std::int64_t highest,
                          std::string_view what) {
  std::int64_t count = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  if (error != std::errc() || stop != text.data() + text.size() || count < lowest ||
      count > highest) {
    throw Error("{} must be a whole number from {} to {}, not {}", what, lowest, highest,
                in_quotes(text));
  }
  return count;
}

std::string in_quotes(std::string_view text) {
  std::size_t shown = std::min(text.size(), kLongestShown);
  const auto continues_a_letter = [](char byte) {
    return (static_cast<unsigned char>(byte) & 0xc0U) == 0x80;
  };
  while (shown > 0 && shown < text.size() && continues_a_letter(text[shown])) --shown;
  std::string quoted = "'";
  for (const char letter : text.substr(0, shown)) {
    const auto code = static_cast<unsigned char>(letter);
    quoted += code < 0x20 || code == 0x7f ? fmt::format("\\x{:02x}", code) : std::string(1, letter);
  }
  return quoted + (shown < text.size() ? "...'" : "'");
}

std::string suggestion(std::string_view typed, const std::vector<std::string>& names) {
  const std::string wanted = lower_case(typed.substr(0, kLongestShown));
  std::size_t least = 2 + wanted.size() / 4;
  const std::string* nearest = nullptr;
  for (const std::string& name : names) {
    // "contrast" for "controls.contrast" is a near miss too.
    const std::size_t distance = name.ends_with("." + wanted) ? 1 : edit_distance(wanted, name);
    if (distance > least || (distance == least && nearest != nullptr)) continue;
    least = distance;
    nearest = &name;
  }
  return nearest == nullptr ? "" : fmt::format("; did you mean '{}'?", *nearest);
}

int choose_name(std::string_view typed, const std::vector<std::string>& names,
                std::string_view what) {
  const auto found = std::find(names.begin(), names.end(), lower_case(trim(typed)));
  if (found != names.end()) return static_cast<int>(found - names.begin());
  throw Error("{} must be one of {}, not {}{}", what, join(names, ", "), in_quotes(typed),
              suggestion(typed, names));
}

}  // namespace flyback
