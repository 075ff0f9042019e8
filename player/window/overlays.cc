#include "player/window/overlays.h"

#include <fmt/format.h>

#include <algorithm>

#include "pipeline/base/text.h"
#include "pipeline/scope.h"
#include "player/window/overlay_style.h"

namespace flyback {
namespace {

using namespace overlay;

std::vector<std::string> wrapped(const Drawing& drawing, const std::string& text,
                                 const TextStyle& style, double width) {
  std::vector<std::string> lines;
  for (const std::string_view word : words_of(text)) {
    const std::string longer = lines.empty() ? "" : fmt::format("{} {}", lines.back(), word);
    if (lines.empty() || drawing.width_of(longer, style) > width) {
      lines.emplace_back(word);
    } else {
      lines.back() = longer;
    }
  }
  return lines;
}

}  // namespace

void draw_split(const Canvas& canvas, const Monitor& monitor, int divider_x) {
  const Picture picture = monitor.last_field().picture;
  const Point middle = {canvas.size.width / 2.0, canvas.size.height / 2.0};
  const Point centre = monitor.picture_point(middle);
  // The way to the left edge and to the top, which on a monitor on its side are not the picture's.
  const Point left = monitor.picture_point({0, middle.y});
  const Point top = monitor.picture_point({middle.x, 0});
  for (int y = 0; y < canvas.size.height; ++y) {
    for (int x = 0; x < divider_x; ++x) {
      const auto share = [&](double Point::*axis) {
        return centre.*axis + (left.*axis - centre.*axis) * (1 - x / middle.x) +
               (top.*axis - centre.*axis) * (1 - y / middle.y);
      };
      const int column = floor_to_int(picture.size.width * share(&Point::x));
      const int row = floor_to_int(picture.size.height * share(&Point::y));
      const bool inside =
          row >= 0 && row < picture.size.height && column >= 0 && column < picture.size.width;
      std::uint32_t pixel = 0xff;
      for (int c = 0; c < 3; ++c) pixel = pixel << 8U | (inside ? picture.row(c, row)[column] : 0U);
      canvas.row(y)[x] = pixel;
    }
  }
  Drawing drawing(canvas);
  const double x = divider_x;
  const double grip = 0.7 * control_height(canvas.size);
  drawing.line({{x, 0}, {x, 2 * middle.y}}, kWhite, 2);
  drawing.box({x - grip, middle.y - 1.5 * grip}, {2 * grip, 3 * grip}, kWhite);
  for (const double side : {-grip, grip}) {
    drawing.polygon({{x + 0.8 * side, middle.y},
                     {x + 0.2 * side, middle.y - 0.6 * grip},
                     {x + 0.2 * side, middle.y + 0.6 * grip}},
                    kShade);
  }
}

void draw_loupe(const Canvas& canvas, Presenter& presenter, Point pixel) {
  constexpr double kMagnification = 8;
  constexpr int kSmallerBy = 3;
  const Size size = {canvas.size.width / kSmallerBy, canvas.size.height / kSmallerBy};
  const int margin = control_height(canvas.size);
  if (std::min(size.width, size.height) < margin) return;
  // At the top right, unless the pointer is there.
  const int right = canvas.size.width - size.width - margin;
  const int left = pixel.x > right - margin && pixel.y < size.height + 2 * margin ? margin : right;

  const View view = presenter.framing().view();
  Point centre = presenter.monitor().picture_point(pixel);
  if (view.stance == Stance::kOnItsSide) centre = {1 - centre.y, centre.x};
  presenter.draw_close_up({size, canvas.at(left, margin), canvas.stride},
                          {view.zoom.factor * kMagnification * kSmallerBy,
                           {std::clamp(centre.x, 0.0, 1.0), std::clamp(centre.y, 0.0, 1.0)}});

  Drawing drawing(canvas);
  const double weight = std::ceil(margin / 10.0);
  const auto frame = [&](Point middle, double scale) {
    const Point half = {(scale * size.width + weight) / 2, (scale * size.height + weight) / 2};
    const std::vector<Point> round = {
        {middle.x, middle.y - half.y},          {middle.x + half.x, middle.y - half.y},
        {middle.x + half.x, middle.y + half.y}, {middle.x - half.x, middle.y + half.y},
        {middle.x - half.x, middle.y - half.y}, {middle.x, middle.y - half.y}};
    drawing.line(round, kShade, 2 * weight);
    drawing.line(round, kWhite, weight);
  };
  frame({left + size.width / 2.0, margin + size.height / 2.0}, 1);
  frame(pixel, 1 / kMagnification);
}

void draw_live_scope(const Canvas& canvas, const Monitor& monitor, Point pixel) {
  constexpr double kTopV = 7;
  constexpr Rgb<Ink> kInks = {{{1, 0.3, 0.3, 0.9}, {0.3, 1, 0.3, 0.8}, {0.4, 0.55, 1, 0.8}}};
  const CapturedField field = monitor.last_field();
  const int lines = field.plan.mode.visible_lines();
  const int line = std::clamp(floor_to_int(monitor.picture_point(pixel).y * lines), 0, lines - 1);
  const std::array probes = {find_probe("preamp.r"), find_probe("preamp.g"),
                             find_probe("preamp.b")};
  const Capture capture = capture_line(monitor, field, probes, line, std::nullopt);

  // The panel keeps to the half that the pointer is not in.
  const Point size = {static_cast<double>(canvas.size.width), canvas.size.height / 3.0};
  const double top = pixel.y > canvas.size.height / 2.0 ? 0 : 2 * size.y;
  const auto y_of = [&](double volts) { return top + size.y * (1 - volts / kTopV); };
  const double letter = text_size(canvas);
  Drawing drawing(canvas);
  const double below =
      monitor.picture_point({pixel.x, pixel.y + 1}).y - monitor.picture_point(pixel).y;
  const double beside =
      monitor.picture_point({pixel.x + 1, pixel.y}).y - monitor.picture_point(pixel).y;
  const bool lines_are_upright = std::abs(beside) > std::abs(below);
  drawing.line(lines_are_upright ? std::vector<Point>{{pixel.x, 0}, {pixel.x, 3 * size.y}}
                                 : std::vector<Point>{{0, pixel.y}, {size.x, pixel.y}},
               {1, 1, 1, 0.5}, 1);
  drawing.box({0, top}, size, kShade);
  for (int volts = 1; volts < kTopV; ++volts) {
    drawing.line({{2.5 * letter, y_of(volts)}, {size.x, y_of(volts)}}, {1, 1, 1, 0.2}, 1);
    drawing.text({letter / 2, y_of(volts)}, fmt::format("{} V", volts),
                 {.ink = kWhite, .size = 0.8 * letter});
  }
  for (const Trace& trace : capture.traces) {
    std::vector<Point> points;
    for (const double volts : trace.values) {
      points.push_back(
          {size.x * static_cast<double>(points.size()) / static_cast<double>(trace.values.size()),
           y_of(volts)});
    }
    drawing.line(points, kInks[trace.probe.channel], 1.2);
  }
  drawing.text(
      {size.x - letter, top + letter},
      fmt::format("preamplifier, line {}, {:.1f} µs", line, field.plan.mode.line_ns() * 1e-3),
      {.ink = kWhite, .size = letter, .anchor = 1});
}

void draw_help(const Canvas& canvas, std::span<const KeyHelp> keys) {
  constexpr double kLeading = 1.4;
  const double letter = 0.92 * text_size(canvas);  // It keeps clear of the bar.
  const Point size = {40 * letter, kLeading * letter * static_cast<double>(keys.size() + 1)};
  const Point corner = {(canvas.size.width - size.x) / 2, (canvas.size.height - size.y) / 2};
  Drawing drawing(canvas);
  drawing.box(corner, size, kShade);
  for (double y = corner.y; const KeyHelp& key : keys) {
    y += kLeading * letter;
    drawing.text({corner.x + 10 * letter, y}, std::string(key.keys),
                 {.ink = kYellow, .size = letter, .anchor = 1, .bold = true});
    drawing.text({corner.x + 11 * letter, y}, std::string(key.action),
                 {.ink = kWhite, .size = letter});
  }
}

// They keep to the left, clear of the loupe.
void draw_notices(const Canvas& canvas, const Notices& notices) {
  constexpr std::array<Ink, Notices::kTopics> kInks = {kWhite,  kRed, kWhite, kYellow,
                                                       kYellow, kRed, kYellow};
  const double letter = std::min(1.3 * text_size(canvas), 1.2 * control_height(canvas.size));
  Drawing drawing(canvas);
  double top = std::round(letter);
  for (int topic = 0; topic < Notices::kTopics; ++topic) {
    const std::string& text = notices.on(static_cast<Notices::Topic>(topic));
    const TextStyle style = {.ink = kInks[topic], .size = letter};
    for (const std::string& line : wrapped(drawing, text, style, 0.55 * canvas.size.width)) {
      drawing.box({letter, top}, {drawing.width_of(line, style) + letter, std::round(2 * letter)},
                  kShade);
      drawing.text({1.5 * letter, top + letter}, line, style);
      top += std::round(2 * letter);
    }
  }
}

void draw_invitation(const Canvas& canvas) {
  const double letter = 1.6 * text_size(canvas);
  const Point middle = {canvas.size.width / 2.0, canvas.size.height / 2.0};
  Drawing drawing(canvas);
  drawing.text({middle.x, middle.y - 1.2 * letter}, "Drop a video or a picture here",
               {.ink = kWhite, .size = 1.3 * letter, .anchor = 0.5});
  drawing.box({middle.x - 5 * letter, middle.y + 0.8 * letter}, {10 * letter, 2.4 * letter},
              kAmber);
  drawing.text({middle.x, middle.y + 2 * letter}, "Open a file…", {.size = letter, .anchor = 0.5});
  drawing.text({middle.x, middle.y + 4.8 * letter}, "Press h for the keys",
               {.ink = {0.7, 0.7, 0.7}, .size = 0.8 * letter, .anchor = 0.5});
}

}  // namespace flyback
