#include "pipeline/front/framing_options.h"

#include <algorithm>

#include "pipeline/base/error.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

using Text = std::string_view;

int parse_side(Text text, Text what) {
  return static_cast<int>(
      count_within(text, 1, kLongestOutputSide, fmt::format("each side of {}", what)));
}

Size parse_size(Text text, Text what) {
  constexpr auto kNamed = std::to_array<std::pair<Text, Size>>({{"720p", {1280, 720}},
                                                                {"1080p", {1920, 1080}},
                                                                {"1440p", {2560, 1440}},
                                                                {"2160p", {3840, 2160}},
                                                                {"4k", {3840, 2160}}});
  const std::string lower = lower_case(trim(text));
  for (const auto& [name, size] : kNamed) {
    if (lower == name) return size;
  }
  const std::vector<Text> sides = split(lower, 'x');
  const auto follows = [](Text side) { return side.empty() || side == "-1" || side == "-2"; };
  if (sides.size() != 2 || (follows(sides[0]) && follows(sides[1]))) {
    throw Error(
        "{} must be WxH, such as 1440x1080; Wx or xH; or 720p, 1080p, 1440p, 2160p or 4k, not {}",
        what, in_quotes(text));
  }
  const Size size = {follows(sides[0]) ? 0 : parse_side(sides[0], what),
                     follows(sides[1]) ? 0 : parse_side(sides[1], what)};
  if (size.width > 0 && size.height > 0) check_output_size(size, what);
  return size;
}

PixelsOption parse_pixels(Text text, Text what) {
  const std::string lower = lower_case(trim(text));
  if (lower == "auto") return {PixelsOption::kAuto};
  if (lower == "off") return {PixelsOption::kOff};
  const std::vector<Text> sides = split(lower, 'x');
  if (sides.size() != 2)
    throw Error("{} must be auto, off or WxH, such as 256x224, not {}", what, in_quotes(text));
  return {PixelsOption::kGiven, {parse_side(sides[0], what), parse_side(sides[1], what)}};
}

CropOption parse_crop(Text text, Text what) {
  constexpr int kFarthest = 1'000'000;
  const std::string lower = lower_case(trim(text));
  if (lower == "auto") return {CropOption::kAuto};
  if (lower == "off") return {CropOption::kOff};
  const std::vector<Text> parts = split(lower, ':');
  if (parts.size() != 2 && parts.size() != 4)
    throw Error("{} must be W:H:X:Y, W:H or auto, not {}", what, in_quotes(text));
  const auto number = [&](std::size_t i) {
    return static_cast<int>(
        count_within(parts[i], i < 2 ? 1 : 0, kFarthest, fmt::format("{}'s {}", what, "WHXY"[i])));
  };
  const Size size = {number(0), number(1)};
  if (parts.size() == 2) return {CropOption::kCentred, {0, 0, size}};
  return {CropOption::kPlaced, {number(2), number(3), size}};
}

double parse_aspect(Text text, Text what) {
  constexpr double kLongest = 16;
  const std::vector<Text> sides = split(text, text.find('/') == Text::npos ? ':' : '/');
  const std::optional<double> width = to_number(trim(sides.front()));
  const std::optional<double> height = sides.size() == 1 ? 1 : to_number(trim(sides.back()));
  if (sides.size() > 2 || !width || !height || *width <= 0 || *width > kLongest * *height ||
      *height > kLongest * *width)
    throw Error("{} must be W:H, such as 4:3, from 1:16 to 16:1, not {}", what, in_quotes(text));
  return *width / *height;
}

std::optional<int> parse_lines(Text text, Text what) {
  if (lower_case(trim(text)) == "auto") return std::nullopt;
  return static_cast<int>(count_within(text, kFewestLines, kMostLines, what));
}

bool parse_switch(Text text, Text what) {
  return choose_name(trim(text), {"false", "true", "off", "on", "0", "1"}, what) % 2 == 1;
}

Zoom parse_zoom(Text text, Text what) {
  const std::vector<std::string_view> parts = split(text, '@');
  const std::vector<std::string_view> place = split(parts.back(), ',');
  if (parts.size() > 2 || (parts.size() == 2 && place.size() != 2))
    throw Error("{} must be N or N@X,Y, not {}", what, in_quotes(text));
  Zoom zoom = {number_within(parts[0], 1, 100, what)};
  const std::string shares = fmt::format("{}'s X and Y, as shares of the picture,", what);
  if (parts.size() == 2)
    zoom.centre = {number_within(place[0], 0, 1, shares), number_within(place[1], 0, 1, shares)};
  return zoom;
}

// ---- Back to text

using Given = std::optional<std::string>;

std::vector<std::string> fit_names() { return {"contain", "cover", "stretch"}; }

Given number_text(std::optional<double> number) {
  return number ? Given(fmt::format("{}", *number)) : std::nullopt;
}

Given switch_text(bool is_on) { return is_on ? Given("true") : std::nullopt; }

std::string sides_text(Size size) {
  const auto side = [](int pixels) { return pixels == 0 ? "" : std::to_string(pixels); };
  return fmt::format("{}x{}", side(size.width), side(size.height));
}

Given crop_text(const FramingOptions& options) {
  const auto& [kind, box] = options.crop;
  if (kind == CropOption::kOff) return std::nullopt;
  if (kind == CropOption::kAuto) return "auto";
  const std::string size = fmt::format("{}:{}", box.size.width, box.size.height);
  return kind == CropOption::kCentred ? size : fmt::format("{}:{}:{}", size, box.left, box.top);
}

Given pixels_text(const FramingOptions& options) {
  const auto& [kind, size] = options.pixels;
  if (kind == PixelsOption::kGiven) return sides_text(size);
  if (kind == PixelsOption::kAuto) return "auto";
  return kind == PixelsOption::kOff ? Given("off") : std::nullopt;
}

Given aspect_text(const FramingOptions& options) {
  constexpr int kLargestUsualSide = 64;
  for (int height = 1; options.aspect && height <= kLargestUsualSide; ++height) {
    const double width = std::round(*options.aspect * height);
    if (width / height == *options.aspect) return fmt::format("{:.0f}:{}", width, height);
  }
  return number_text(options.aspect);
}

Given zoom_text(const FramingOptions& options) {
  const Zoom& zoom = options.zoom;
  if (zoom == Zoom{}) return std::nullopt;
  if (zoom.centre == Zoom{}.centre) return number_text(zoom.factor);
  return fmt::format("{}@{},{}", zoom.factor, zoom.centre.x, zoom.centre.y);
}

constexpr auto kFramingOptions = std::to_array<FramingOption>({
    {"crop", "W:H:X:Y|auto", "Keep this part of the source; auto takes black bars off",
     [](FramingOptions& options, Text value, Text what) { options.crop = parse_crop(value, what); },
     crop_text},
    {"pixels", "auto|off|WxH", "Recover pixel art from an enlargement of it; default auto",
     [](FramingOptions& options, Text value, Text what) {
       options.pixels = parse_pixels(value, what);
     },
     pixels_text},
    {"aspect", "W:H", "The source's true shape, whatever the file says",
     [](FramingOptions& options, Text value, Text what) {
       options.aspect = parse_aspect(value, what);
     },
     aspect_text},
    {"mode", "MODE", "auto, WxH@HZ or a modeline",
     [](FramingOptions& options, Text value, Text /*what*/) {
       options.mode =
           lower_case(trim(value)) == "auto" ? std::nullopt : std::optional(parse_mode(value));
     },
     [](const FramingOptions& options) {
       return options.mode ? Given(mode_text(*options.mode)) : std::nullopt;
     }},
    {"lines", "N|auto", "The number of scan lines, such as 240; fewer are easier to see",
     [](FramingOptions& options, Text value, Text what) {
       options.lines = parse_lines(value, what);
     },
     [](const FramingOptions& options) { return number_text(options.lines); }},
    {"fit", "HOW", "contain, cover or stretch; default contain, or cover with --fill",
     [](FramingOptions& options, Text value, Text what) {
       options.fit = static_cast<Fit>(choose_name(value, fit_names(), what));
     },
     [](const FramingOptions& options) {
       return options.fit ? Given(fit_names()[static_cast<std::size_t>(*options.fit)])
                          : std::nullopt;
     }},
    {"fill", "", "The picture fills the output, with no bezel, on a tube of that shape",
     [](FramingOptions& options, Text value, Text what) {
       options.fills = parse_switch(value, what);
     },
     [](const FramingOptions& options) { return switch_text(options.fills); }},
    {"portrait", "", "Stand the monitor on its side, as for a vertical arcade game",
     [](FramingOptions& options, Text value, Text what) {
       options.stance = parse_switch(value, what) ? Stance::kOnItsSide : Stance::kUpright;
     },
     [](const FramingOptions& options) {
       return switch_text(options.stance == Stance::kOnItsSide);
     }},
    {"size", "WxH", "Of the output or the window; also 1080p, 4k, 480x or x360",
     [](FramingOptions& options, Text value, Text what) { options.size = parse_size(value, what); },
     [](const FramingOptions& options) {
       return options.size ? Given(sides_text(*options.size)) : std::nullopt;
     }},
    {"zoom", "N[@X,Y]", "Close up, on a point given as shares of the picture",
     [](FramingOptions& options, Text value, Text what) { options.zoom = parse_zoom(value, what); },
     zoom_text},
    {"exposure", "auto|STOPS",
     "As a camera's; auto is 0, and under --zoom keeps the phosphors from clipping",
     [](FramingOptions& options, Text value, Text what) {
       options.stops = lower_case(trim(value)) == "auto"
                           ? std::nullopt
                           : std::optional(number_within(value, -10, 10, what));
     },
     [](const FramingOptions& options) { return number_text(options.stops); }},
    {"peak-nits", "N", "The brightest pixel in HDR; default 1000",
     [](FramingOptions& options, Text value, Text what) {
       options.peak_nits = number_within(value, kHdrWhiteNits, 10'000, what);
     },
     [](const FramingOptions& options) { return number_text(options.peak_nits); }},
});

}  // namespace

std::span<const FramingOption> framing_options() { return kFramingOptions; }

const FramingOption* find_framing_option(std::string_view name) {
  const std::string wanted = lower_case(trim(name));
  for (const FramingOption& option : kFramingOptions) {
    if (option.name == wanted) return &option;
  }
  return nullptr;
}

void set_host_option(FramingOptions& options, std::string_view name, std::string_view value) {
  const FramingOption& option =
      kFramingOptions[choose_name(trim(name), names_of(kFramingOptions), "the option")];
  if (option.name == "size")
    throw Error("size cannot be set here: it is that of the host's picture");
  if (option.name == "pixels" && lower_case(trim(value)) == "usual") {
    options.pixels = {PixelsOption::kUsual};
    return;
  }
  option.set(options, value, option.name);
}

}  // namespace flyback
