#include "pipeline/front/survey/survey.h"

#include <algorithm>
#include <tuple>

#include "pipeline/base/error.h"
#include "pipeline/front/survey/axis_search.h"

namespace flyback {
namespace {

constexpr Size kLargestOwnMode = {800, 600};
// Tuning choices.
constexpr Size kSmallestArt = {80, 60};
constexpr Size kLargestArt = {800, 600};
constexpr std::int64_t kMostSearchedPixels = 17'000'000;
constexpr int kFramesThatSettleIt = 3;

bool fits_in(Size size, Size room) {
  return size.width <= room.width && size.height <= room.height;
}
Size lying(Size size) { return size.width < size.height ? size.transposed() : size; }

Box given_crop(const CropOption& crop, Size frame) {
  if (crop.kind == CropOption::kOff || crop.kind == CropOption::kAuto) return {0, 0, frame};
  Box box = crop.box;
  if (crop.kind == CropOption::kCentred) {
    box.left = std::max(frame.width - box.size.width, 0) / 2;
    box.top = std::max(frame.height - box.size.height, 0) / 2;
  }
  if (!fits_in({box.right(), box.bottom()}, frame)) {
    throw Error("a crop of {}x{} at {},{} lies outside the picture of {}x{}", box.size.width,
                box.size.height, box.left, box.top, frame.width, frame.height);
  }
  return box;
}

// A source that is a mode already is taken to be meant as that.
bool searches_unasked(Size size, const FramingOptions& options, const Settings& monitor) {
  if (options.mode || monitor.tube.face_follows_mode) return false;
  const std::optional<Mode> own = classic_mode(monitor.deflection, turned(size, options.stance));
  return !own || own->interlaced() || !fits_in(own->size(), kLargestOwnMode);
}

// Whether the first has all of the second's edges. It may have more.
bool shares_edges(const GridAxis& fine, const GridAxis& other) {
  const auto lies_on_an_edge = [&](double at) {
    return std::abs(std::remainder(at - fine.begin, fine.pitch)) < 0.25 * fine.pitch;
  };
  return lies_on_an_edge(other.begin) && lies_on_an_edge(other.end()) &&
         std::abs(std::remainder(other.pitch, fine.pitch)) * other.cells < 0.5 * fine.pitch &&
         other.pitch > 0.9 * fine.pitch;
}

GridAxis extended_over(GridAxis axis, const GridAxis& other) {
  const int first = std::min(round_to_int((other.begin - axis.begin) / axis.pitch), 0);
  const int end = std::max(round_to_int((other.end() - axis.begin) / axis.pitch), axis.cells);
  return axis.part(first, end - first);
}

PixelGrid moved(PixelGrid grid, const Box& into) {
  grid.across.begin += into.left;
  grid.down.begin += into.top;
  return grid;
}

// A window, once seen, is there in every frame. The frame that shows its sides best says where.
Sighting merged(Sighting one, const Sighting& other) {
  one.seen = {extended_over(one.seen.across, other.seen.across),
              extended_over(one.seen.down, other.seen.down)};
  const auto rank = [](const Sighting& each) {
    return std::tuple(each.is_in_a_window, each.boxed.has_value(), each.merit);
  };
  if (rank(other) > rank(one)) {
    one.boxed = other.boxed;
    one.merit = other.merit;
    one.is_in_a_window = other.is_in_a_window;
  }
  return one;
}

// The best of: the grid that is seen, the whole frame, and what is within the border.
AxisSearch::Fit fit_cells(const Luma& luma, const Box& content, int cells) {
  const AxisSearch search(luma, content);
  const int width = luma.size().width;
  if (const std::optional<AxisSearch::Fit> seen = search.find();
      seen && 2 * seen->axis.cells > cells) {
    if (const std::optional<GridAxis> axis = grown_to(seen->axis, cells, width)) return {*axis};
  }
  const AxisSearch::Fit whole = search.with_best_enlarger({0, 1.0 * width / cells, cells});
  if (content.size.width < cells || content.size.width == width) return whole;
  const AxisSearch::Fit inner =
      search.with_best_enlarger({1.0 * content.left, 1.0 * content.size.width / cells, cells});
  const bool has_even_border = std::abs(content.left - (width - content.right())) <= 2;
  return inner.misfit < (has_even_border ? 1 : 0.5) * whole.misfit ? inner : whole;
}

}  // namespace

Survey::Survey(const Shape& frame, const FramingOptions& options, const Settings& monitor)
    : frame_(frame.size), options_(options), searched_(given_crop(options.crop, frame.size)) {
  const Size size = searched_.size;
  const PixelsOption& pixels = options.pixels;
  if (pixels.kind == PixelsOption::kGiven && !fits_in(pixels.size, size)) {
    throw Error("a pixel grid of {}x{} is larger than the picture of {}x{}", pixels.size.width,
                pixels.size.height, size.width, size.height);
  }
  const bool is_wanted =
      pixels.kind == PixelsOption::kAuto ||
      (pixels.kind == PixelsOption::kNotGiven && searches_unasked(size, options, monitor));
  searches_ = is_wanted && std::int64_t{size.width} * size.height <= kMostSearchedPixels &&
              fits_in({2 * kSmallestArt.width, 2 * kSmallestArt.height}, lying(size));
}

bool Survey::wants_more() const {
  if (options_.crop.kind == CropOption::kAuto && lit_ != searched_) return true;
  if (options_.pixels.kind == PixelsOption::kGiven)
    return options_.pixels.size != searched_.size && others_ < kFramesThatSettleIt;
  if (!searches_ || others_ >= kFramesThatSettleIt) return false;
  return std::ssize(sightings_) < kFramesThatSettleIt;
}

void Survey::add(Luma frame, const std::optional<Box>& window) {
  const Luma luma = searched_.size == frame.size() ? std::move(frame) : frame.part(searched_);
  if (options_.crop.kind == CropOption::kAuto) {
    const int corner = luma.border_code();
    if (const std::optional<Box> lit = luma.inside_border(corner <= kBrightestBlack ? corner : 0))
      lit_ = enclosing(lit_.value_or(*lit), *lit);
  }
  if (!luma.is_blank()) look_for_grid(luma, searched_.size == frame_ ? window : std::nullopt);
}

std::optional<Sighting> Survey::sighting_in(const Luma& luma, const Box& content,
                                            const std::optional<Box>& window) const {
  const Sighting* earlier = sightings_.empty() ? nullptr : &sightings_.back();
  if (!window) return sight_art(luma, content, {false, earlier, misses_ > 0});
  std::optional<Sighting> sighting =
      sight_art(luma.part(*window), {0, 0, window->size}, {.is_a_window = true});
  if (sighting)
    sighting->boxed = sighting->seen = moved(sighting->boxed.value_or(sighting->seen), *window);
  return sighting;
}

void Survey::look_for_grid(const Luma& luma, const std::optional<Box>& window) {
  const Box content = luma.inside_border(luma.border_code()).value_or(Box{0, 0, luma.size()});
  if (options_.pixels.kind == PixelsOption::kGiven) fit_given_grid(luma, content);
  if (const std::optional<Sighting> sighting =
          searches_ ? sighting_in(luma, content, window) : std::nullopt)
    return sightings_.push_back(*sighting);
  ++misses_;
  // A logo says nothing of the film that follows it.
  const bool is_small =
      2 * content.size.width < luma.size().width || 3 * content.size.height < luma.size().height;
  if (!is_small || !searches_) ++others_;
}

void Survey::fit_given_grid(const Luma& luma, const Box& content) {
  const Size cells = options_.pixels.size;
  const AxisSearch::Fit across = fit_cells(luma, content, cells.width);
  const AxisSearch::Fit down = fit_cells(luma.transposed(), transposed(content), cells.height);
  const double misfit = across.misfit / (across.step + 1) + down.misfit / (down.step + 1);
  if (given_grid_ && misfit >= given_misfit_) return;
  given_grid_ = {across.axis, down.axis};
  given_misfit_ = misfit;
}

// What most frames bear out, unless more show something else.
std::optional<Sighting> Survey::agreed_sighting() const {
  std::optional<Sighting> best;
  std::pair<int, int> best_support;
  for (const Sighting& sighting : sightings_) {
    Sighting agreed = sighting;
    int frames = 0;
    for (const Sighting& other : sightings_) {
      if (!shares_edges(sighting.seen.across, other.seen.across) ||
          !shares_edges(sighting.seen.down, other.seen.down))
        continue;
      agreed = merged(agreed, other);
      ++frames;
    }
    // The widest sighting has measured the pitch best.
    const std::pair support = {frames, sighting.seen.across.cells * sighting.seen.down.cells};
    if (support <= best_support) continue;
    best = agreed;
    best_support = support;
  }
  return best_support.first < others_ ? std::nullopt : best;
}

std::optional<PixelGrid> Survey::agreed_grid() const {
  const std::optional<Sighting> sighting = agreed_sighting();
  if (!sighting) return std::nullopt;
  const PixelGrid art = art_of(*sighting, searched_.size);
  if (!fits_in(kSmallestArt, lying(art.size())) || !fits_in(lying(art.size()), kLargestArt))
    return std::nullopt;
  return art;
}

std::optional<PixelGrid> Survey::grid() const {
  if (options_.pixels.kind != PixelsOption::kGiven) return agreed_grid();
  const Size cells = options_.pixels.size;
  const Size size = searched_.size;
  return given_grid_.value_or(PixelGrid{{0, 1.0 * size.width / cells.width, cells.width},
                                        {0, 1.0 * size.height / cells.height, cells.height}});
}

Cutout Survey::cutout() const {
  if (const std::optional<PixelGrid> found = grid()) return {.grid = moved(*found, searched_)};
  const Box kept = lit_.value_or(searched_);
  return {.crop = kept.size == frame_ ? std::nullopt : std::optional(kept)};
}

std::string Survey::guess(const Cutout& cutout) const {
  if (cutout.grid && options_.pixels.kind != PixelsOption::kGiven) {
    const auto [across, down] = *cutout.grid;
    const std::optional<Sighting> sighting = agreed_sighting();
    return fmt::format(
        "found {}x{} pixel art, enlarged {:.3g} by {:.3g} times{}; --pixels off leaves it as it is",
        across.cells, down.cells, across.pitch, down.pitch,
        sighting && sighting->is_in_a_window ? ", and left out the window round it" : "");
  }
  if (cutout.grid || options_.crop.kind != CropOption::kAuto) return "";
  if (!cutout.crop) return "found no black bars to take off";
  const Box& box = *cutout.crop;
  return fmt::format("took black bars off, as --crop {}:{}:{}:{} would", box.size.width,
                     box.size.height, box.left, box.top);
}

}  // namespace flyback
