#include "player/options.h"

#include <algorithm>
#include <charconv>

#include "pipeline/base/text.h"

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

}  // namespace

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

Size parse_size(std::string_view text, std::string_view flag) {
  const std::string lower = lower_case(text);
  const std::vector<std::string_view> sides = split(lower, 'x');
  if (sides.size() != 2)
    throw Error("{} must be WxH, such as 1440x1080, not {}", flag, in_quotes(text));
  const auto side = [&](std::size_t i) {
    return static_cast<int>(
        parse_count(sides[i], 1, kLongestOutputSide, fmt::format("each side of {}", flag)));
  };
  const Size size = {side(0), side(1)};
  check_output_size(size, flag);
  return size;
}

Ratio ratio_near(double value) {
  // Television's rates are whole numbers over 1001, and people round them.
  const int ntsc = round_to_int(value * 1.001);
  if (ntsc % 6 == 0 && std::abs(ntsc / 1.001 / value - 1) < 1e-5) return {ntsc * 1000, 1001};
  Ratio best = {round_to_int(value), 1};
  for (int denominator = 2; denominator <= 1000 && best.value() != value; ++denominator) {
    const Ratio trial = {round_to_int(value * denominator), denominator};
    if (std::abs(trial.value() - value) < std::abs(best.value() - value)) best = trial;
  }
  return best;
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

Zoom parse_zoom(std::string_view text, std::string_view flag) {
  const std::vector<std::string_view> parts = split(text, '@');
  const std::vector<std::string_view> place = split(parts.back(), ',');
  if (parts.size() > 2 || (parts.size() == 2 && place.size() != 2))
    throw Error("{} must be N or N@X,Y, not {}", flag, in_quotes(text));
  Zoom zoom = {number_within(parts[0], 1, 100, flag)};
  const std::string what = fmt::format("{}'s X and Y, as shares of the picture,", flag);
  if (parts.size() == 2)
    zoom.centre = {number_within(place[0], 0, 1, what), number_within(place[1], 0, 1, what)};
  return zoom;
}

std::int64_t parse_count(std::string_view text, std::int64_t lowest, std::int64_t highest,
                         std::string_view flag) {
  std::int64_t count = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  if (error != std::errc() || stop != text.data() + text.size() || count < lowest ||
      count > highest) {
    throw Error("{} must be a whole number from {} to {}, not {}", flag, lowest, highest,
                in_quotes(text));
  }
  return count;
}

kernels::Target parse_target(std::string_view text, std::string_view flag) {
  std::vector<kernels::Target> targets = kernels::Target::supported();
  const std::string name = lower_case(text);
  if (name == "auto") return targets.front();
  targets.push_back(kernels::Target::reference());
  std::vector<std::string> names(targets.size());
  std::transform(targets.begin(), targets.end(), names.begin(),
                 [](const kernels::Target& target) { return target.name(); });
  return targets[choose_name(name == "avx3" ? "avx512" : name, names,
                             fmt::format("on this processor, {}", flag))];
}

}  // namespace flyback
