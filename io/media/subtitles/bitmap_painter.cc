#include <algorithm>
#include <cstring>
#include <deque>

#include "io/media/subtitles/cue_painter.h"

namespace flyback {
namespace {

struct Bitmap {
  Box box;
  std::vector<std::uint32_t> pixels;  // 0xAARRGGBB.
};

struct BitmapCue {
  double from_s = 0;
  double until_s = 0;
  Size screen;  // That it was made for; 0 if it does not say.
  std::vector<Bitmap> bitmaps;
};

Bitmap bitmap_of(const AVSubtitleRect& rect) {
  std::array<std::uint32_t, 256> palette{};
  std::memcpy(palette.data(), rect.data[1],
              sizeof(palette[0]) * std::clamp(rect.nb_colors, 0, 256));
  Bitmap bitmap = {{rect.x, rect.y, {rect.w, rect.h}}, {}};
  bitmap.pixels.reserve(static_cast<std::size_t>(rect.w) * rect.h);
  for (std::ptrdiff_t y = 0; y < rect.h; ++y) {
    for (int x = 0; x < rect.w; ++x)
      bitmap.pixels.push_back(palette[rect.data[0][y * rect.linesize[0] + x]]);
  }
  return bitmap;
}

// Along one axis, from the subtitles' screen to the raster.
struct CueAxis {
  double offset = 0;
  double scale = 1;

  // What was made for black bars that have been cut off is moved into the picture.
  [[nodiscard]] double begin_of(int first, int count, int raster) const {
    const double room = raster - count * scale;
    return room < 0 ? room / 2 : std::clamp(offset + first * scale, 0.0, room);
  }
};

// The film may have lost black bars since its subtitles were made, and then shares a side with
// their screen. Standard definition's 720 columns are always the whole width, whatever the film
// has.
Point frame_pixels_per_screen_pixel(Size screen, Size frame) {
  constexpr int kStandardDefinitionColumns = 720;
  if (screen.width == frame.width && screen.height >= frame.height) return {1, 1};
  if (screen.height == frame.height &&
      screen.width > std::max(frame.width, kStandardDefinitionColumns))
    return {1, 1};
  return {1.0 * frame.width / screen.width, 1.0 * frame.height / screen.height};
}

// Across, the screen's middle is the film's. Down, their tops meet, so that lines that were under
// the picture stay there.
std::array<CueAxis, 2> axes_for(Size screen, const CueCanvas& canvas) {
  const Size scaled = canvas.placement().scaled;
  const Size raster = canvas.placement().raster;
  const Cutout& cutout = canvas.placement().cutout;
  const bool is_stated = screen.width > 0 && screen.height > 0;
  const Size frame = canvas.frame().value_or(is_stated ? screen : raster);
  if (!is_stated) screen = frame;
  const Point stretch = frame_pixels_per_screen_pixel(screen, frame);
  const Box kept = cutout.crop.value_or(Box{0, 0, frame});
  const PixelGrid part = cutout.grid.value_or(
      PixelGrid{{1.0 * kept.left, 1, kept.size.width}, {1.0 * kept.top, 1, kept.size.height}});
  const auto axis = [&](const GridAxis& shown, double frame_per_screen, int Size::*side) {
    const double scale = scaled.*side / (shown.end() - shown.begin);
    const double screen_begins =
        side == &Size::width ? (frame.width - screen.width * frame_per_screen) / 2 : 0;
    return CueAxis{(raster.*side - scaled.*side) / 2.0 + (screen_begins - shown.begin) * scale,
                   scale * frame_per_screen};
  };
  return {axis(part.across, stretch.x, &Size::width), axis(part.down, stretch.y, &Size::height)};
}

// Each of the raster's pixels takes the mean of a few points within it.
void draw_bitmap(const Bitmap& bitmap, const std::array<CueAxis, 2>& axes, CueCanvas& canvas) {
  constexpr int kPoints = 4;  // Each way.
  const CueAxis& across = axes[0];
  const CueAxis& down = axes[1];
  const Size size = bitmap.box.size;
  const Size raster = canvas.placement().raster;
  const Point corner = {across.begin_of(bitmap.box.left, size.width, raster.width),
                        down.begin_of(bitmap.box.top, size.height, raster.height)};
  const auto draw_pixel = [&](int x, int y) {
    Rgb<int> colour{};
    int opacity = 0;
    for (int point = 0; point < kPoints * kPoints; ++point) {
      const auto [down_it, across_it] = std::pair(point / kPoints, point % kPoints);
      const int column = floor_to_int((x + (across_it + 0.5) / kPoints - corner.x) / across.scale);
      const int row = floor_to_int((y + (down_it + 0.5) / kPoints - corner.y) / down.scale);
      if (column < 0 || column >= size.width || row < 0 || row >= size.height) continue;
      const std::uint32_t pixel = bitmap.pixels[std::ptrdiff_t{row} * size.width + column];
      const auto alpha = static_cast<int>(pixel >> 24U);
      opacity += alpha;
      for (unsigned c = 0; c < 3; ++c)
        colour[c] += alpha * static_cast<int>(pixel >> (16 - 8 * c) & 0xffU);
    }
    if (opacity > 0)
      canvas.blend(x, y, {colour[0] / opacity, colour[1] / opacity, colour[2] / opacity},
                   opacity / (kPoints * kPoints));
  };
  const double right = std::min(corner.x + size.width * across.scale, 1.0 * raster.width);
  const double bottom = std::min(corner.y + size.height * down.scale, 1.0 * raster.height);
  for (int y = std::max(floor_to_int(corner.y), 0); y < bottom; ++y) {
    for (int x = std::max(floor_to_int(corner.x), 0); x < right; ++x) draw_pixel(x, y);
  }
}

// Each cue takes the place of the one before.
class BitmapPainter final : public CuePainter {
 public:
  void add(const AVSubtitle& cue, double time_s, const AVCodecContext& decoder) override {
    while (cues_.size() > 1 && cues_[1].from_s <= time_s) cues_.pop_front();
    BitmapCue& added = cues_.emplace_back();
    added.from_s = time_s + 1e-3 * cue.start_display_time;
    added.until_s = cue.end_display_time > cue.start_display_time
                        ? time_s + 1e-3 * cue.end_display_time
                        : HUGE_VAL;
    added.screen = {decoder.width, decoder.height};
    for (const AVSubtitleRect* rect : std::span(cue.rects, cue.num_rects)) {
      if (rect->type == SUBTITLE_BITMAP && rect->w > 0 && rect->h > 0 && rect->data[0] != nullptr &&
          rect->data[1] != nullptr)
        added.bitmaps.push_back(bitmap_of(*rect));
    }
  }

  void forget_all() override { cues_.clear(); }

  void draw(double time_s, CueCanvas& canvas) override {
    const double now_s = time_s + 1e-6;
    const auto cue = std::find_if(cues_.rbegin(), cues_.rend(),
                                  [&](const BitmapCue& each) { return each.from_s <= now_s; });
    if (cue == cues_.rend() || cue->until_s <= now_s) return;
    for (const Bitmap& bitmap : cue->bitmaps)
      draw_bitmap(bitmap, axes_for(cue->screen, canvas), canvas);
  }

 private:
  std::deque<BitmapCue> cues_;
};

}  // namespace

std::unique_ptr<CuePainter> new_bitmap_painter() { return std::make_unique<BitmapPainter>(); }

}  // namespace flyback
