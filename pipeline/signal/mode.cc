#include "pipeline/signal/mode.h"

#include <algorithm>
#include <cmath>

#include "pipeline/base/assets.h"
#include "pipeline/base/error.h"
#include "pipeline/base/numbers.h"
#include "pipeline/base/text.h"
#include "pipeline/signal/cvt.h"

namespace flyback {
namespace {

constexpr int kLeastActive = 16;
constexpr int kLeastCoordinated = 64;
constexpr int kMostActive = 8192;
constexpr int kMostTotal = 16384;
constexpr double kTelevisionKhz = 16.5;

// Sizes whose pixels were not square: they filled a 4:3 face.
constexpr std::array<Size, 9> kClassicOddShapes = {{{1280, 1024},
                                                    {640, 350},
                                                    {640, 400},
                                                    {720, 400},
                                                    {320, 200},
                                                    {256, 224},
                                                    {256, 240},
                                                    {320, 224},
                                                    {384, 224}}};

bool is_classic(Size size) {
  return size.width * 3 == size.height * 4 ||
         std::find(kClassicOddShapes.begin(), kClassicOddShapes.end(), size) !=
             kClassicOddShapes.end();
}

// From a modeline's four counts: active, sync start, sync end, total.
Timing timing_from_counts(const std::array<int, 4>& at, std::string_view axis) {
  if (at[0] < kLeastActive || at[0] > kMostActive || at[3] > kMostTotal) {
    throw Error("a mode's {} size must be {} to {}, and its total at most {}", axis, kLeastActive,
                kMostActive, kMostTotal);
  }
  if (at[1] < at[0] || at[2] <= at[1] || at[3] < at[2]) {
    throw Error("a modeline's {} counts must rise: active, sync start, sync end, total", axis);
  }
  return {at[0], at[1] - at[0], at[2] - at[1], at[3] - at[2]};
}

// A modeline counts the lines of the whole frame, and a double-scanned one its rows.
Mode from_modeline_counts(double clock_mhz, const Timing& h, Timing v, Scan scan,
                          int lines_per_row = 1) {
  if (scan == Scan::kInterlaced) {
    if (v.active % 2 != 0) throw Error("an interlaced mode's height must be even");
    const int blank = v.blank() / 2;
    v.sync = std::max(v.sync / 2, 1);
    v.front /= 2;
    v.back = std::max(blank - v.sync - v.front, 0);
  } else if (lines_per_row == 2) {
    v = {2 * v.active, 2 * v.front, 2 * v.sync, 2 * v.back, v.positive};
  }
  Mode mode = named({"", clock_mhz, h, v, scan, lines_per_row});
  if (mode.field_hz() < 10 || mode.field_hz() > 500) {
    throw Error("a mode's field rate must be 10 to 500 Hz, not {:.4g}", mode.field_hz());
  }
  return mode;
}

Mode parse_modeline(std::string_view text) {
  // Whatever is pasted before the clock (the word Modeline, a name) is passed over.
  if (const std::size_t quote = text.rfind('"'); quote != std::string_view::npos)
    text.remove_prefix(quote + 1);
  std::vector<std::string_view> words = words_of(text);
  const auto starts_like_a_number = [](std::string_view word) {
    return word.find_first_not_of("0123456789.,") == std::string_view::npos;
  };
  words.erase(words.begin(), std::find_if(words.begin(), words.end(), starts_like_a_number));
  if (words.size() < 9) throw Error("a modeline needs a clock in MHz and eight counts");

  const double clock_mhz = number_within(words[0], 1, 4000, "a modeline's clock in MHz");
  std::array<std::array<int, 4>, 2> counts{};
  for (std::size_t i = 0; i < 8; ++i) {
    const std::optional<int> count = to_integer(words[i + 1]);
    if (!count)
      throw Error("a modeline's counts must be whole numbers, not {}", in_quotes(words[i + 1]));
    counts[i / 4][i % 4] = *count;
  }
  Timing h = timing_from_counts(counts[0], "horizontal");
  Timing v = timing_from_counts(counts[1], "vertical");
  Scan scan = Scan::kProgressive;
  int lines_per_row = 1;
  const std::vector<std::string> flags = {"+hsync", "-hsync",    "+vsync",
                                          "-vsync", "interlace", "doublescan"};
  for (std::size_t i = 9; i < words.size(); ++i) {
    const std::string& flag = flags[choose_name(words[i], flags, "a modeline's flag")];
    if (flag.ends_with("hsync")) h.positive = flag.front() == '+';
    if (flag.ends_with("vsync")) v.positive = flag.front() == '+';
    if (flag == "interlace" || flag == "doublescan") {
      scan = flag == "interlace" ? Scan::kInterlaced : Scan::kProgressive;
      lines_per_row = flag == "doublescan" ? 2 : 1;
    }
  }
  return from_modeline_counts(clock_mhz, h, v, scan, lines_per_row);
}

Mode coordinated_timing(Size size, double field_hz, Scan scan) {
  ModelineCounts counts = cvt_counts(size, field_hz, scan);
  // CVT rounds the width to eight pixels; the front porch takes the difference.
  counts.h[0] = size.width;
  const Timing h = timing_from_counts(counts.h, "horizontal");
  Timing v = timing_from_counts(counts.v, "vertical");
  v.positive = true;
  Mode mode = from_modeline_counts(field_hz * counts.h[3] * counts.v[3] / 1e6, h, v, scan);
  // CVT rounds the clock to 0.25 MHz, which is coarse for a small mode.
  mode.pixel_clock_mhz = field_hz * mode.field_lines() * mode.line_pixels() / 1e6;
  return named(mode);
}

Mode parse_named(const std::string& name) {
  const std::vector<Mode> modes = built_in_modes();
  constexpr std::array<std::array<std::string_view, 2>, 4> kNicknames = {{{"240p", "320x240@60"},
                                                                          {"288p", "384x288@50"},
                                                                          {"480i", "720x480i@60"},
                                                                          {"576i", "720x576i@50"}}};
  for (const auto& [nickname, full] : kNicknames) {
    if (name == nickname) return parse_named(std::string(full));
  }
  const std::string full = name.find('@') == std::string::npos ? name + "@60" : name;
  for (const Mode& mode : modes) {
    if (mode.name == full) return mode;
  }
  const std::vector<std::string_view> parts = split(full, '@');
  const bool interlaced = parts[0].ends_with('i');
  const std::vector<std::string_view> sides =
      split(parts[0].substr(0, parts[0].size() - (interlaced ? 1 : 0)), 'x');
  if (parts.size() != 2 || sides.size() != 2 || !to_integer(sides[0]) || !to_integer(sides[1])) {
    throw Error("unknown mode {}: expected WxH@HZ or a modeline{}", in_quotes(name),
                suggestion(name, names_of(modes)));
  }
  const Size size = {
      round_to_int(number_within(sides[0], kLeastCoordinated, kMostActive, "a mode's width")),
      round_to_int(number_within(sides[1], kLeastCoordinated, kMostActive, "a mode's height"))};
  return coordinated_timing(size, number_within(parts[1], 10, 500, "a mode's field rate"),
                            interlaced ? Scan::kInterlaced : Scan::kProgressive);
}

}  // namespace

std::optional<double> Mode::shape() const {
  const bool is_widescreen = !is_classic(size()) && line_khz() > kTelevisionKhz &&
                             size().height > 288 && size().width > 1.5 * size().height;
  return is_widescreen && !picture_aspect ? size().aspect() : picture_aspect;
}

Mode named(Mode mode) {
  mode.name = fmt::format("{}x{}{}@{:.0f}", mode.size().width, mode.size().height,
                          mode.interlaced() ? "i" : "", mode.field_hz());
  return mode;
}

std::vector<Mode> built_in_modes() {
  std::vector<Mode> modes;
  for (const std::string_view line : split(asset_text("modes.txt"), '\n')) {
    if (line.empty() || line.starts_with('#')) continue;
    const std::vector<std::string_view> words = words_of(line);
    const auto timing = [&words](std::size_t first) {
      const auto count = [&](std::size_t i) { return to_integer(words.at(first + i)).value(); };
      return Timing{count(0), count(1), count(2), count(3), words.at(first + 4) == "+"};
    };
    Mode mode = {std::string(words[0]), to_number(words[1]).value(), timing(2), timing(7)};
    if (words.back() == "interlaced") mode.scan = Scan::kInterlaced;
    if (words.back() == "double") mode.lines_per_row = 2;
    modes.push_back(mode);
  }
  return modes;
}

Mode parse_mode(std::string_view text) {
  return words_of(text).size() > 1 ? parse_modeline(text) : parse_named(lower_case(trim(text)));
}

std::string mode_text(const Mode& mode) {
  const bool has_a_name = std::min(mode.size().width, mode.size().height) >= kLeastCoordinated &&
                          std::max(mode.size().width, mode.size().height) <= kMostActive / 2 &&
                          !(mode.interlaced() && mode.size().height % 2 != 0);
  if (has_a_name && parse_named(mode.name) == mode) return mode.name;
  const auto counts = [](const Timing& t, int extra) {
    return fmt::format("{} {} {} {}", t.active, t.active + t.front, t.active + t.front + t.sync,
                       t.active + t.blank() + extra);
  };
  Timing v = mode.v;
  if (mode.interlaced()) v = {v.active, 2 * v.front, 2 * v.sync, 2 * v.back};
  if (mode.lines_per_row == 2) v = {v.active / 2, v.front / 2, v.sync / 2, v.back / 2};
  return fmt::format("{} {} {} {}hsync {}vsync{}", mode.pixel_clock_mhz, counts(mode.h, 0),
                     counts(v, mode.interlaced() ? 1 : 0), mode.h.positive ? '+' : '-',
                     mode.v.positive ? '+' : '-',
                     mode.interlaced()         ? " interlace"
                     : mode.lines_per_row == 2 ? " doublescan"
                                               : "");
}

bool accepts(const DeflectionSettings& monitor, double line_khz, double field_hz) {
  // Makers quote round figures, and a "50 Hz" mode may be 49.8.
  const auto within = [](double value, double lowest, double highest) {
    return value >= 0.99 * lowest && value <= 1.01 * highest;
  };
  return monitor.any_mode || (within(line_khz, monitor.h_min_khz, monitor.h_max_khz) &&
                              within(field_hz, monitor.v_min_hz, monitor.v_max_hz));
}

Mode adapted_to(const DeflectionSettings& monitor, const Mode& mode) {
  const std::vector<Mode> modes = built_in_modes();
  const bool built_in = std::find(modes.begin(), modes.end(), mode) != modes.end();
  if (!built_in || accepts(monitor, mode) || mode.interlaced() || mode.lines_per_row > 1 ||
      mode.line_khz() > kTelevisionKhz) {
    return mode;
  }
  return from_modeline_counts(2 * mode.pixel_clock_mhz, mode.h, mode.v, Scan::kProgressive, 2);
}

Mode preferred_mode(const DeflectionSettings& monitor) {
  try {
    return adapted_to(monitor, parse_mode(monitor.preferred_mode));
  } catch (const Error& error) {
    throw Error("deflection.preferred_mode: {}", error.what());
  }
}

std::optional<Mode> classic_mode(const DeflectionSettings& monitor, Size size) {
  if (!is_classic(size)) return std::nullopt;
  // Progressive is preferred where there is a choice.
  const auto penalty = [](const Mode& mode) {
    return std::abs(mode.field_hz() - 60) + (mode.interlaced() ? 100 : 0);
  };
  std::optional<Mode> best;
  for (const Mode& listed : built_in_modes()) {
    if (listed.size() != size) continue;
    const Mode mode = adapted_to(monitor, listed);
    if (accepts(monitor, mode) && (!best || penalty(mode) < penalty(*best))) best = mode;
  }
  return best;
}

std::optional<Mode> coordinated_mode(const DeflectionSettings& monitor, Size size) {
  if (std::min(size.width, size.height) < kLeastCoordinated ||
      std::max(size.width, size.height) > kMostActive)
    return std::nullopt;
  for (const double field_hz : {60, 70, 75, 85}) {
    for (const int repeats : {1, 2}) {
      if (repeats * size.height > kMostActive) continue;
      Mode mode =
          coordinated_timing({size.width, repeats * size.height}, field_hz, Scan::kProgressive);
      mode.lines_per_row = repeats;
      if (accepts(monitor, mode)) return named(mode);
    }
  }
  return std::nullopt;
}

}  // namespace flyback
