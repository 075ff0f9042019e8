#include "io/figures/plot.h"

#include <algorithm>
#include <iterator>

#include "io/figures/drawing.h"
#include "pipeline/base/error.h"

namespace flyback {
namespace {

// The figure is laid out in these units, and scaled to the size asked for.
constexpr double kWidth = 1200;
constexpr double kLeft = 84;
constexpr double kRight = kWidth - 140;
constexpr double kTop = 74;
constexpr double kBottomMargin = 58;
constexpr double kGap = 18;
constexpr double kAnalogHeight = 210;
constexpr double kLogicHeight = 40;

constexpr Ink kText = {0.1, 0.1, 0.1};
constexpr Ink kFaint = {0.4, 0.4, 0.4};
constexpr Ink kGrid = {0.86, 0.86, 0.86};

struct Panel {
  std::vector<const Trace*> traces;
  double top = 0;
  double height = 0;
  [[nodiscard]] const Probe& probe() const { return traces.front()->probe; }
  [[nodiscard]] bool is_logic() const { return probe().unit.empty(); }
};

struct Axis {
  double lowest = 0;
  double highest = 1;
  double tick = 1;
  double from = 0;  // Where those lie in the figure.
  double to = 1;

  [[nodiscard]] double place(double value) const {
    return along(value, {lowest, from}, {highest, to});
  }
  [[nodiscard]] std::string label(double value) const {
    return fmt::format("{:.{}f}", std::abs(value) < tick / 2 ? 0 : value,
                       std::max(0, -floor_to_int(std::log10(tick) + 1e-9)));
  }
  template <typename Mark>
  void for_ticks(const Mark& mark) const {
    for (int i = ceil_to_int(lowest / tick - 1e-9); i * tick <= highest + 1e-9 * tick; ++i)
      mark(place(i * tick), label(i * tick));
  }
};

// 1, 2 or 5 times a power of ten.
double round_tick(double span, int most_ticks) {
  const double power = std::pow(10.0, std::floor(std::log10(span / most_ticks)));
  for (const double multiple : {1, 2, 5}) {
    if (span / (multiple * power) <= most_ticks) return multiple * power;
  }
  return 10 * power;
}

std::vector<Panel> lay_out(const Capture& capture) {
  std::vector<Panel> panels;
  for (const Trace& trace : capture.traces) {
    auto found = std::find_if(panels.begin(), panels.end(), [&](const Panel& panel) {
      return panel.probe().signal == trace.probe.signal;
    });
    if (found == panels.end()) found = panels.emplace(found);
    found->traces.push_back(&trace);
  }
  for (double top = kTop; Panel & panel : panels) {
    panel.top = top;
    panel.height = panel.is_logic() ? kLogicHeight : kAnalogHeight * (panels.size() == 1 ? 2 : 1);
    top += panel.height + kGap;
  }
  return panels;
}

Axis value_axis(const Panel& panel) {
  const double bottom = panel.top + panel.height;
  if (panel.is_logic()) return {-0.2, 1.2, 1, bottom, panel.top};
  double lowest = panel.traces.front()->values.front();
  double highest = lowest;
  for (const Trace* trace : panel.traces) {
    const auto [least, most] = std::minmax_element(trace->values.begin(), trace->values.end());
    lowest = std::min(lowest, *least);
    highest = std::max(highest, *most);
  }
  // A flat trace is not blown up into its noise.
  const double margin = std::max({0.08 * (highest - lowest), 0.02 * std::abs(highest), 0.02});
  return {lowest - margin, highest + margin, round_tick(highest - lowest + 2 * margin, 7), bottom,
          panel.top};
}

Ink ink_of(const Probe& probe) {
  constexpr Rgb<Ink> kChannels = {{{0.82, 0.1, 0.1}, {0.0, 0.55, 0.15}, {0.1, 0.25, 0.9}}};
  return probe.signal <= Probe::kBeam ? kChannels[probe.channel] : kText;
}

// Thinner for each later trace, so that equal ones all show.
double weight_of(const Panel& panel, std::size_t index) {
  return 1.3 + 0.9 * static_cast<double>(panel.traces.size() - 1 - index);
}

// Where many rows fall on one column, their extremes stand for them.
std::vector<Point> outline_of(const Trace& trace, double step, const Axis& time,
                              const Axis& value) {
  const auto count = std::ssize(trace.values);
  const auto group = std::max<std::ptrdiff_t>(count / 2400, 1);
  std::vector<Point> points;
  for (std::ptrdiff_t first = 0; first < count; first += group) {
    const auto begin = trace.values.begin() + first;
    const auto end = trace.values.begin() + std::min(first + group, count);
    const auto [least, most] = std::minmax_element(begin, end);
    points.push_back(
        {time.place(static_cast<double>(first) * step), value.place(*std::min(least, most))});
    points.push_back({time.place(static_cast<double>(end - trace.values.begin()) * step),
                      value.place(*std::max(least, most))});
  }
  return points;
}

void draw_panel(Drawing& drawing, const Panel& panel, const Axis& time, double step) {
  const Axis value = value_axis(panel);
  const double bottom = panel.top + panel.height;
  time.for_ticks([&](double x, const std::string& /*label*/) {
    drawing.line({{x, panel.top}, {x, bottom}}, kGrid, 1);
  });
  value.for_ticks([&](double y, const std::string& label) {
    drawing.line({{kLeft, y}, {kRight, y}}, kGrid, 1);
    drawing.text({kLeft - 8, y}, label, {.ink = kText, .anchor = 1});
  });
  drawing.line({{kLeft, panel.top},
                {kRight, panel.top},
                {kRight, bottom},
                {kLeft, bottom},
                {kLeft, panel.top}},
               kFaint, 1);
  if (!panel.is_logic()) {
    const std::string_view unit = panel.probe().unit;
    const std::string quantity = unit == "%" ? "Duty" : unit.ends_with('V') ? "Voltage" : "Current";
    drawing.text({22, panel.top + panel.height / 2},
                 fmt::format("{} ({})", quantity, unit == "uA" ? "µA" : unit),
                 {.ink = kText, .size = 14, .anchor = 0.5, .upright = true});
  }
  for (std::size_t i = 0; i < panel.traces.size(); ++i) {
    const Trace& trace = *panel.traces[i];
    drawing.line(outline_of(trace, step, time, value), ink_of(trace.probe), weight_of(panel, i));
    const double y = panel.top + 20 * static_cast<double>(i + 1);
    drawing.line({{kRight + 12, y}, {kRight + 38, y}}, ink_of(trace.probe), weight_of(panel, i));
    drawing.text({kRight + 46, y}, std::string(trace.probe.name), {.ink = kText, .size = 14});
  }
}

}  // namespace

std::string capture_csv(const Capture& capture) {
  std::string text = "t_us";
  for (const Trace& trace : capture.traces) text += fmt::format(",{}", trace.probe.name);
  for (std::size_t row = 0; row < capture.traces.front().values.size(); ++row) {
    text += fmt::format("\n{:.6f}", static_cast<double>(row) * capture.step_us);
    for (const Trace& trace : capture.traces)
      text += fmt::format(",{:.{}f}", trace.values[row], trace.probe.unit.empty() ? 0 : 6);
  }
  return text + '\n';
}

std::string capture_png(const Capture& capture, const std::string& title,
                        const std::string& subtitle, std::optional<Size> size) {
  const std::vector<Panel> panels = lay_out(capture);
  const double bottom = panels.back().top + panels.back().height;
  const double height = std::max(bottom + kBottomMargin, 300.0);
  Drawing drawing(size.value_or(Size{round_to_int(kWidth), round_to_int(height)}), {kWidth, height},
                  {1, 1, 1});
  drawing.text({kLeft, 26}, title, {.ink = kText, .size = 18, .bold = true});
  drawing.text({kLeft, 52}, subtitle, {.ink = kFaint});

  const double span_us =
      capture.step_us * static_cast<double>(capture.traces.front().values.size());
  const double per_us = span_us > 1000 ? 1e-3 : 1;
  const Axis time = {0, span_us * per_us, round_tick(span_us * per_us, 18), kLeft, kRight};
  for (const Panel& panel : panels) draw_panel(drawing, panel, time, capture.step_us * per_us);
  time.for_ticks([&](double x, const std::string& label) {
    drawing.text({x, bottom + 15}, label, {.ink = kText, .anchor = 0.5});
  });
  drawing.text({(kLeft + kRight) / 2, bottom + 40}, per_us == 1 ? "Time (µs)" : "Time (ms)",
               {.ink = kText, .size = 14, .anchor = 0.5});
  return drawing.png();
}

}  // namespace flyback
