#include "io/media/reading/samples.h"

#include <algorithm>

#include "io/media/conversion/colour_tags.h"

namespace flyback {
namespace {

using Row = std::vector<std::uint32_t>;

bool has_palette(const AVFrame& frame) { return frame.format == AV_PIX_FMT_PAL8; }
std::uint32_t* palette_of(const AVFrame& frame) {
  return reinterpret_cast<std::uint32_t*>(frame.data[1]);
}

// A palette's components are red, green, blue and alpha.
void read_row(const AVFrame& frame, int component, int y, Row& row) {
  row.resize(static_cast<std::size_t>(frame.width));
  std::array<const std::uint8_t*, 4> planes{};
  std::copy_n(frame.data, planes.size(), planes.begin());
  av_read_image_line2(row.data(), planes.data(), frame.linesize, &format_of(frame), 0, y,
                      has_palette(frame) ? 0 : component, frame.width, 0, sizeof(row[0]));
  if (!has_palette(frame)) return;
  const unsigned shift = component == 3 ? 24 : 16 - 8 * component;
  for (std::uint32_t& value : row) value = palette_of(frame)[value] >> shift & 0xffU;
}

int alpha_component(const AVFrame& frame) {
  return has_palette(frame) ? 3 : format_of(frame).nb_components - 1;
}

}  // namespace

bool is_wholly_transparent(const AVFrame& frame) {
  if ((format_of(frame).flags & AV_PIX_FMT_FLAG_ALPHA) == 0 || is_floating_point(frame))
    return false;
  Row alpha;
  for (int y = 0; y < frame.height; ++y) {
    read_row(frame, alpha_component(frame), y, alpha);
    if (*std::max_element(alpha.begin(), alpha.end()) > 0) return false;
  }
  return true;
}

void make_opaque_if_wholly_transparent(AVFrame& frame) {
  if (!is_wholly_transparent(frame)) return;
  av::check(av_frame_make_writable(&frame), "cannot hold the picture");
  if (has_palette(frame)) {
    for (std::uint32_t& colour : std::span(palette_of(frame), AVPALETTE_COUNT))
      colour |= 0xff000000U;
    return;
  }
  const int alpha = alpha_component(frame);
  const Row opaque(frame.width, (1U << format_of(frame).comp[alpha].depth) - 1);
  for (int y = 0; y < frame.height; ++y) {
    av_write_image_line2(opaque.data(), frame.data, frame.linesize, &format_of(frame), 0, y, alpha,
                         frame.width, sizeof(opaque[0]));
  }
}

std::optional<Box> window_within_shadow(const AVFrame& frame) {
  if ((format_of(frame).flags & AV_PIX_FMT_FLAG_ALPHA) == 0 || is_floating_point(frame))
    return std::nullopt;
  constexpr int kNarrowestShadow = 4;
  const int depth = has_palette(frame) ? 8 : format_of(frame).comp[alpha_component(frame)].depth;
  const auto is_opaque = [&](std::uint32_t alpha) { return alpha > (7U << depth) / 8; };
  // Where it begins, and its length, which is 0 unless a shadow follows it.
  const auto opaque_run = [&](const Row& alpha) {
    const auto middle = alpha.begin() + std::ssize(alpha) / 2;
    const auto end = std::find_if_not(middle, alpha.end(), is_opaque);
    const auto begin =
        std::find_if_not(std::make_reverse_iterator(middle), alpha.rend(), is_opaque).base();
    const bool has_shadow =
        alpha.end() - end >= kNarrowestShadow && end[kNarrowestShadow - 1] > 0 &&
        std::none_of(end, alpha.end(), is_opaque) && std::none_of(alpha.begin(), begin, is_opaque);
    return std::pair(static_cast<int>(begin - alpha.begin()),
                     has_shadow ? static_cast<int>(end - begin) : 0);
  };
  Row row;
  read_row(frame, alpha_component(frame), frame.height / 2, row);
  const auto [left, width] = opaque_run(row);
  if (width == 0) return std::nullopt;
  Row column;
  for (int y = 0; y < frame.height; ++y) {
    read_row(frame, alpha_component(frame), y, row);
    column.push_back(row[row.size() / 2]);
  }
  const auto [top, height] = opaque_run(column);
  return height == 0 ? std::nullopt : std::optional(Box{left, top, {width, height}});
}

bool has_colour(const AVFrame& frame) {
  if (!is_rgb(format_of(frame))) return format_of(frame).nb_components >= 3;
  Rgb<Row> rows;
  for (int y = 0; y < frame.height; ++y) {
    for (int c = 0; c < 3; ++c) read_row(frame, c, y, rows[c]);
    if (rows[0] != rows[1] || rows[1] != rows[2]) return true;
  }
  return false;
}

}  // namespace flyback
