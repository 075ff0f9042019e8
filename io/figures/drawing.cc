#include "io/figures/drawing.h"

#include <cairo.h>

#include <algorithm>

#include "io/files.h"
#include "pipeline/base/error.h"

namespace flyback {

struct Drawing::Context {
  explicit Context(cairo_surface_t* new_surface)
      : surface(new_surface, &cairo_surface_destroy),
        cairo(cairo_create(new_surface), &cairo_destroy) {
    check(cairo_status(cairo.get()));
  }

  static void check(cairo_status_t status) {
    if (status != CAIRO_STATUS_SUCCESS)
      throw Error("cannot draw: {}", cairo_status_to_string(status));
  }

  [[nodiscard]] cairo_t* with(Ink ink) const {
    cairo_set_source_rgba(cairo.get(), ink.red, ink.green, ink.blue, ink.opacity);
    return cairo.get();
  }

  [[nodiscard]] cairo_t* with(const TextStyle& style) const {
    cairo_select_font_face(cairo.get(), "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                           style.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo.get(), style.size);
    return with(style.ink);
  }

  std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)> surface;
  std::unique_ptr<cairo_t, decltype(&cairo_destroy)> cairo;
};

Drawing::Drawing(Size size, Point units, Ink paper)
    : context_(std::make_unique<Context>(
          cairo_image_surface_create(CAIRO_FORMAT_RGB24, size.width, size.height))) {
  cairo_t* cairo = context_->with(paper);
  cairo_paint(cairo);
  const double scale = std::min(size.width / units.x, size.height / units.y);
  cairo_translate(cairo, (size.width - scale * units.x) / 2, (size.height - scale * units.y) / 2);
  cairo_scale(cairo, scale, scale);
}

Drawing::Drawing(const Canvas& canvas)
    : context_(std::make_unique<Context>(cairo_image_surface_create_for_data(
          reinterpret_cast<unsigned char*>(canvas.pixels), CAIRO_FORMAT_RGB24, canvas.size.width,
          canvas.size.height, static_cast<int>(canvas.stride * 4)))) {}

Drawing::~Drawing() = default;

void Drawing::box(Point corner, Point size, Ink ink) {
  cairo_t* cairo = context_->with(ink);
  cairo_rectangle(cairo, corner.x, corner.y, size.x, size.y);
  cairo_fill(cairo);
}

void Drawing::polygon(const std::vector<Point>& corners, Ink ink) {
  cairo_t* cairo = context_->with(ink);
  for (const Point& corner : corners) cairo_line_to(cairo, corner.x, corner.y);
  cairo_fill(cairo);
}

void Drawing::line(const std::vector<Point>& points, Ink ink, double weight) {
  cairo_t* cairo = context_->with(ink);
  cairo_set_line_width(cairo, weight);
  cairo_set_line_join(cairo, CAIRO_LINE_JOIN_BEVEL);
  for (const Point& point : points) cairo_line_to(cairo, point.x, point.y);
  cairo_stroke(cairo);
}

double Drawing::width_of(const std::string& text, const TextStyle& style) const {
  cairo_text_extents_t extents{};
  cairo_text_extents(context_->with(style), as_utf8(text).c_str(), &extents);
  return extents.x_advance;
}

void Drawing::text(Point at, const std::string& text, const TextStyle& style) {
  const double lead = style.anchor * width_of(text, style);
  cairo_t* cairo = context_->with(style);
  cairo_save(cairo);
  cairo_translate(cairo, at.x, at.y);
  if (style.upright) cairo_rotate(cairo, -kPi / 2);
  cairo_move_to(cairo, -lead, 0.36 * style.size);
  // Text that is not UTF-8, as a file's name may be, would put the whole context in error.
  cairo_show_text(cairo, as_utf8(text).c_str());
  cairo_new_path(cairo);
  cairo_restore(cairo);
}

std::string Drawing::png() const {
  Context::check(cairo_status(context_->cairo.get()));
  std::string bytes;
  const auto append = [](void* closure, const unsigned char* data, unsigned length) {
    static_cast<std::string*>(closure)->append(reinterpret_cast<const char*>(data), length);
    return CAIRO_STATUS_SUCCESS;
  };
  Context::check(cairo_surface_write_to_png_stream(context_->surface.get(), append, &bytes));
  return bytes;
}

}  // namespace flyback
