#include "player/options/values.h"

#include <algorithm>

#include "io/files.h"
#include "pipeline/base/error.h"
#include "pipeline/base/text.h"
#include "pipeline/base/worker_pool.h"

namespace flyback {
namespace {

constexpr double kLongestTimeS = 1e7;

// "3" or "1/60".
double quotient(std::string_view text, double lowest, double highest, std::string_view flag) {
  const std::vector<std::string_view> parts = split(text, '/');
  const std::optional<double> top = to_number(parts.front());
  const std::optional<double> bottom = to_number(parts.back());
  const bool fraction =
      parts.size() == 2 && top && bottom && *top / *bottom >= lowest && *top / *bottom <= highest;
  return fraction ? *top / *bottom : number_within(text, lowest, highest, flag);
}

// Empty unless it is a number, perhaps with a multiple, and perhaps then one of these units.
std::optional<double> with_multiple(std::string_view text,
                                    std::initializer_list<std::string_view> units) {
  const std::string lower = lower_case(trim(text));
  std::string_view rest = lower;
  const auto take = [&](std::string_view end) {
    const bool has_it = rest.ends_with(end);
    if (has_it) rest.remove_suffix(end.size());
    return has_it;
  };
  for (const std::string_view unit : units) {
    if (take(unit)) break;
  }
  const double base = take("i") ? 1024 : 1000;
  const int power = take("k") ? 1 : take("m") ? 2 : take("g") ? 3 : 0;
  const std::optional<double> number = to_number(trim(rest));
  return number ? std::optional(*number * std::pow(base, power)) : std::nullopt;
}

}  // namespace

std::int64_t parse_byte_count(std::string_view text, std::string_view flag) {
  const std::optional<double> bytes = with_multiple(text, {"b"});
  if (!bytes || *bytes < 1 || *bytes > 1e13)
    throw Error("{} must be a size such as 10M or 500k, up to 10000G, not {}", flag,
                in_quotes(text));
  return std::llround(*bytes);
}

double parse_bit_rate(std::string_view text, std::string_view flag) {
  const std::optional<double> rate = with_multiple(text, {"bit/s", "b/s", "bps", "bit", "b"});
  if (!rate || *rate < 1e3 || *rate > 2e9)
    throw Error("{} must be bits a second such as 8M or 800k, from 1k to 2G, not {}", flag,
                in_quotes(text));
  return *rate;
}

std::pair<std::string, std::string> parse_key_and_value(std::string_view text,
                                                        std::string_view flag) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos || equals == 0)
    throw Error("{} must be KEY=VALUE, not {}", flag, in_quotes(text));
  return {std::string(trim(text.substr(0, equals))), std::string(text.substr(equals + 1))};
}

double parse_time(std::string_view text, std::string_view flag) {
  const std::vector<std::string_view> parts = split(text, ':');
  if (parts.size() > 3)
    throw Error("{} must be seconds or [hh:]mm:ss[.ms], not {}", flag, in_quotes(text));
  double seconds = 0;
  for (const std::string_view& part : parts) {
    const bool leading = &part == &parts.front();
    seconds = 60 * seconds +
              number_within(part, 0, leading ? kLongestTimeS : 60,
                            parts.size() == 1 ? flag : fmt::format("each part of {}", flag));
  }
  if (seconds > kLongestTimeS) throw Error("{} is over the limit of {:.0f} s", flag, kLongestTimeS);
  return seconds;
}

Ratio parse_rate(std::string_view text, std::string_view flag) {
  return ratio_near(quotient(text, 0.01, 10'000, flag));
}

double parse_shutter(std::string_view text, std::string_view flag) {
  if (text.ends_with("ms"))
    return 1e-3 * number_within(text.substr(0, text.size() - 2), 0.01, 1e4, flag);
  return quotient(text.ends_with('s') ? text.substr(0, text.size() - 1) : text, 1e-5, 10, flag);
}

Segment parse_segment(std::string_view text, std::string_view flag) {
  const std::vector<std::string_view> ends = split(text, '-');
  if (ends.size() != 2)
    throw Error("{} must be FROM-TO or FROM-end, not {}", flag, in_quotes(text));
  return {std::string(text), parse_time(ends[0], flag),
          ends[1] == "end" ? INFINITY : parse_time(ends[1], flag)};
}

kernels::Target parse_target(std::string_view text, std::string_view flag) {
  std::vector<kernels::Target> targets = kernels::Target::supported();
  const std::string name = lower_case(text);
  if (name == "auto") return targets.front();
  targets.push_back(kernels::Target::reference());
  std::vector<std::string> names(targets.size());
  std::transform(targets.begin(), targets.end(), names.begin(),
                 [](const kernels::Target& target) { return target.name(); });
  // Highway's own names for AVX-512 and its extensions.
  return targets[choose_name(name.starts_with("avx3") ? "avx512" : name, names,
                             fmt::format("on this processor, {}", flag))];
}

int parse_threads(std::string_view text, std::string_view flag) {
  return static_cast<int>(count_within(text, 1, kMostThreads, flag));
}

void check_extension(const std::string& path, const std::vector<std::string>& extensions) {
  choose_name(extension_of(path), extensions, fmt::format("the extension of {}", shown_path(path)));
}

}  // namespace flyback
