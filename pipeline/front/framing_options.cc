#include "pipeline/front/framing_options.h"

#include <algorithm>

#include "pipeline/base/error.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

using Text = std::string_view;

Size parse_size(Text text, Text what) {
  const std::string lower = lower_case(text);
  const std::vector<std::string_view> sides = split(lower, 'x');
  if (sides.size() != 2)
    throw Error("{} must be WxH, such as 1440x1080, not {}", what, in_quotes(text));
  const auto side = [&](std::size_t i) {
    return static_cast<int>(
        count_within(sides[i], 1, kLongestOutputSide, fmt::format("each side of {}", what)));
  };
  const Size size = {side(0), side(1)};
  check_output_size(size, what);
  return size;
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

constexpr auto kFramingOptions = std::to_array<FramingOption>({
    {"mode", "MODE", "auto, WxH@HZ or a modeline",
     [](FramingOptions& options, Text value, Text /*what*/) {
       options.mode =
           lower_case(trim(value)) == "auto" ? std::nullopt : std::optional(parse_mode(value));
     }},
    {"fit", "HOW", "contain (default), cover or stretch",
     [](FramingOptions& options, Text value, Text what) {
       options.fit = static_cast<Fit>(choose_name(value, {"contain", "cover", "stretch"}, what));
     }},
    {"size", "WxH", "Of the output or the window",
     [](FramingOptions& options, Text value, Text what) {
       options.size = parse_size(value, what);
     }},
    {"zoom", "N[@X,Y]", "Close up, on a point given as shares of the picture",
     [](FramingOptions& options, Text value, Text what) {
       options.zoom = parse_zoom(value, what);
     }},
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
  option.set(options, value, option.name);
}

}  // namespace flyback
