#include "pipeline/front/framing.h"

#include <algorithm>

#include "pipeline/board/yoke.h"
#include "pipeline/front/scan_lines.h"
#include "pipeline/signal/game_mode.h"
#include "pipeline/television_modes.h"

namespace flyback {
namespace {

constexpr double kClassicAspect = 4.0 / 3;
// Under `cover`, a sliver of a picture is not blown up without bound.
constexpr double kMostCoverage = 16;
// Files round their pixels' shape, and television's active line is a little wider than 4:3.
constexpr double kSameShape = 0.03;
constexpr double kVerySameShape = 0.01;
constexpr double kLeastShareOfLines = 0.9;

bool is_near(double aspect, double other, double tolerance) {
  return std::abs(aspect / other - 1) < tolerance;
}

// 854x480 and 1366x768 mean 16:9.
double as_meant(double aspect) {
  for (const double usual : {16.0 / 9, 9.0 / 16, kClassicAspect, 1 / kClassicAspect}) {
    if (is_near(aspect, usual, 0.004)) return usual;
  }
  return aspect;
}

Box rescaled(const Box& box, Point factor, Size frame) {
  const int left = std::min(round_to_int(box.left * factor.x), frame.width - 1);
  const int top = std::min(round_to_int(box.top * factor.y), frame.height - 1);
  return {left,
          top,
          {std::max(round_to_int(box.right() * factor.x) - left, 1),
           std::max(round_to_int(box.bottom() * factor.y) - top, 1)}};
}

}  // namespace

bool Framing::Subject::is_console_picture() const {
  return has_square_pixels && is_console_size(size);
}

Framing::Framing(const Source& source, const FramingOptions& options, const Settings& monitor)
    : source_(source),
      options_(options),
      fit_(options.fit.value_or(options.fills ? Fit::kCover : Fit::kContain)),
      own_tube_(monitor.tube),
      range_(monitor.deflection),
      own_link_(monitor.link),
      has_decoder_(source.recording || has_decoder(monitor)) {
  if (source.shape) first_ = subject_of(*source.shape);
  output_size_ = choose_output_size();
  if (options.fills)
    filling_.emplace(own_tube_, monitor.look, turned(output_size_, options.stance).aspect());
  mode_ = choose_mode();
  if (!options.mode && !source.recording) choose_lines(monitor);
}

// ---- The source

// If a stream changes its size, the same share of it is taken.
Cutout Framing::cutout_of(Size frame) const {
  if (!source_.shape || frame == source_.shape->size) return source_.cutout;
  const Point factor = {1.0 * frame.width / source_.shape->size.width,
                        1.0 * frame.height / source_.shape->size.height};
  Cutout cutout = source_.cutout;
  if (cutout.crop) cutout.crop = rescaled(*cutout.crop, factor, frame);
  if (cutout.grid)
    cutout.grid = {cutout.grid->across.scaled(factor.x), cutout.grid->down.scaled(factor.y)};
  return cutout;
}

Framing::Subject Framing::subject_of(const Shape& frame) const {
  const Cutout cutout = cutout_of(frame.size);
  const Shape cut = {cutout.size_from(frame.size), cutout.grid ? 1 : frame.pixel_aspect};
  const double aspect = options_.aspect.value_or(cut.aspect());
  return {turned(cut.size, options_.stance),
          options_.stance == Stance::kOnItsSide ? 1 / aspect : aspect,
          !options_.aspect && is_near(cut.pixel_aspect, 1, kVerySameShape)};
}

// A console's picture is the face's shape, and keeps its shape when it switches size.
double Framing::shown_aspect(const Subject& subject) const {
  if (options_.mode) return subject.aspect;
  const bool has_switched =
      first_ && is_console_size(first_->size) && is_console_size(subject.size);
  const Subject& model = has_switched ? *first_ : subject;
  if (!model.is_console_picture()) return model.aspect;
  return options_.fills ? kClassicAspect : face_aspect();
}

bool Framing::fills_shape(const Subject& subject, double aspect) const {
  return is_near(shown_aspect(subject), aspect, kVerySameShape);
}

// Whether it goes pixel for pixel into a listed mode of its size, which has this shape. The PC's
// modes fill the face even where their pixels are not square.
bool Framing::suits_listed_mode(const Subject& subject, double aspect) const {
  if (options_.fills || options_.aspect) return fills_shape(subject, aspect);
  return subject.has_square_pixels || is_near(shown_aspect(subject), aspect, kSameShape);
}

// ---- The output

Size Framing::choose_output_size() const {
  double aspect = options_.fills && first_ ? as_meant(shown_aspect(*first_)) : kClassicAspect;
  if (options_.stance == Stance::kOnItsSide) aspect = 1 / aspect;
  const int shorter = kDefaultOutputSize.height;
  Size size = options_.size.value_or(aspect < 1 ? Size{shorter, 0} : Size{0, shorter});
  if (size.width == 0) size.width = round_to_even(size.height * aspect);
  if (size.height == 0) size.height = round_to_even(size.width / aspect);
  check_output_size(size, "the output");
  return size;
}

double Framing::face_aspect() const {
  const TubeSettings& tube = filling_ ? filling_->tube : own_tube_;
  return tube.width_mm / tube.height_mm;
}

View Framing::view() const {
  // More than any phosphor needs, which a half float holds with ease.
  constexpr double kUnlimitedNits = 64 * kHdrWhiteNits;
  Camera camera = {options_.stops};
  if (options_.range != Range::kSrgb) {
    camera.meters_white = options_.range == Range::kHdr10;
    camera.ceiling =
        options_.peak_nits.value_or(camera.meters_white ? kDefaultPeakNits : kUnlimitedNits) /
        kHdrWhiteNits;
    camera.encoding = Encoding::kLinear;
  }
  return {options_.zoom, options_.stance,
          filling_ ? std::optional(filling_->seen_mm) : std::nullopt, camera};
}

double Framing::share_lost_to_filling() const {
  if (!filling_ || options_.fit || !first_ || fills_shape(*first_, face_aspect())) return 0;
  const double wider = shown_aspect(*first_) / face_aspect();
  return 1 - std::min(wider, 1 / wider);
}

// A taller tube has more lines, which may be more than the monitor's own oscillator could scan.
Settings Framing::as_framed(Settings monitor) const {
  if (source_.recording && !has_decoder(monitor)) monitor.link.kind = LinkKind::kComposite;
  if (!filling_) return monitor;
  monitor.tube = with_outline_of(monitor.tube, filling_->tube);
  monitor.deflection.any_mode |= !has_decoder_ && !options_.mode && !accepts(range_, mode_) &&
                                 accepts(range_, preferred_mode(range_));
  return monitor;
}

Settings Framing::as_owned(Settings framed) const {
  if (source_.recording && framed.link.kind == LinkKind::kComposite &&
      own_link_.kind == LinkKind::kRgb)
    framed.link.kind = LinkKind::kRgb;
  if (!filling_) return framed;
  framed.tube = with_outline_of(framed.tube, own_tube_);
  framed.deflection.any_mode = range_.any_mode;
  return framed;
}

// ---- The mode

// Under `cover` a game loses whole rows or columns, and the rest keep lines of their own.
Size Framing::game_raster(const Subject& subject) const {
  if (fit_ != Fit::kCover || fills_shape(subject, face_aspect())) return subject.size;
  const double wider = shown_aspect(subject) / face_aspect();
  const auto kept = [](int count, double share) {
    return share < 1 ? std::max(count - round_to_even(count * (1 - share)), 1) : count;
  };
  return {kept(subject.size.width, 1 / wider), kept(subject.size.height, wider)};
}

double Framing::game_aspect(const Subject& subject) const {
  const bool keeps_its_shape = fit_ == Fit::kContain && !fills_shape(subject, face_aspect());
  return keeps_its_shape ? shown_aspect(subject) : face_aspect();
}

// One in which each of the subject's rows has whole lines of its own.
std::optional<Mode> Framing::native_mode(const Subject& subject) const {
  const bool is_game = is_game_size(subject.size);
  const bool fills_the_face = fills_shape(subject, face_aspect());
  const bool may_be_listed = suits_listed_mode(subject, filling_ ? face_aspect() : kClassicAspect);
  if (std::optional<Mode> listed = classic_mode(range_, subject.size); listed && may_be_listed)
    return listed;
  if (!is_game) return std::nullopt;
  // Television's 720 columns need no mode of their own where the usual one has their rows.
  if (Mode usual = preferred_mode(range_);
      !filling_ && fills_the_face && !usual.shape() && usual.size().height == subject.size.height &&
      subject.size.width > usual.size().width && subject.size.height == 480)
    return usual;
  std::optional<Mode> built = game_mode(range_, game_raster(subject));
  if (built) built->picture_aspect = game_aspect(subject);
  return built;
}

Mode Framing::resampling_mode() const {
  return filling_ ? filling_->extended(preferred_mode(range_), own_tube_) : preferred_mode(range_);
}

// A small video is told from a handheld's or an arcade's picture by its shape.
bool Framing::is_encoded_as_a_game(const Subject& subject) const {
  constexpr int kFewestRows = 144;
  constexpr double kWidestHandheld = 1.6;
  return is_game_size(subject.size) &&
         (own_link_.console != Console::kNone || source_.cutout.grid ||
          subject.is_console_picture() ||
          (subject.size.height >= kFewestRows && subject.size.aspect() < kWidestHandheld));
}

Mode Framing::television_mode(const std::optional<Subject>& subject) const {
  const std::optional<double> filled = filling_ ? std::optional(face_aspect()) : std::nullopt;
  if (source_.recording) return sent_mode(*source_.recording, filled);
  if (options_.mode)
    return sent_mode(format_for(*options_.mode, own_link_),
                     filled ? filled : options_.mode->shape());
  const television::Standard standard = standard_for(own_link_.standard, source_.frames_per_s);
  if (subject && is_encoded_as_a_game(*subject)) {
    const television::Format game = format_for(game_raster(*subject), standard, own_link_.console);
    if (game.is_game) return sent_mode(game, game_aspect(*subject));
  }
  return sent_mode(television::broadcast_format(standard, own_link_.console), filled);
}

Mode Framing::choose_mode() const {
  if (has_decoder_) return television_mode(first_);
  if (!options_.mode) {
    const std::optional<Mode> native = first_ ? native_mode(*first_) : std::nullopt;
    return native ? *native : resampling_mode();
  }
  Mode mode = adapted_to(range_, *options_.mode);
  if (filling_) mode.picture_aspect = face_aspect();
  return mode;
}

// A game keeps its own columns. Anything else has the usual ones, or more for more lines.
std::optional<Mode> Framing::mode_of_lines(int lines) const {
  if (lines < kFewestLines) return std::nullopt;
  const bool is_game = first_ && is_game_size(first_->size);
  const Mode usual = has_decoder_ ? television_mode(std::nullopt) : resampling_mode();
  const Size own = is_game ? game_raster(*first_) : usual.size();
  const double aspect = is_game ? game_aspect(*first_) : usual.shape().value_or(face_aspect());
  const int columns =
      is_game ? own.width : std::max(own.width, round_to_even(lines * own.aspect()));
  if (has_decoder_) {
    const television::Format format =
        format_for({columns, lines}, standard_for(own_link_.standard, source_.frames_per_s),
                   own_link_.console);
    return format.is_game ? std::optional(sent_mode(format, aspect)) : std::nullopt;
  }
  const int lines_per_row = is_game && lines % own.height == 0 ? lines / own.height : 1;
  std::optional<Mode> mode =
      mode_with_lines(range_, {columns, lines / lines_per_row}, lines_per_row);
  if (mode) mode->picture_aspect = aspect;
  return mode;
}

void Framing::choose_lines(const Settings& monitor) {
  const auto take = [this](int lines) {
    const std::optional<Mode> mode = lines == mode_.v.active ? mode_ : mode_of_lines(lines);
    if (mode && *mode != mode_) {
      mode_ = *mode;
      lines_ = lines;
    }
    return mode.has_value();
  };
  if (options_.lines) {
    // The usual mode ends the search, if nothing nearer does.
    for (int off = 0; !take(*options_.lines + off); off = off < 0 ? -off : -off - 1) continue;
    return;
  }
  const bool is_scaled = first_ && !has_decoder_ && !native_mode(*first_);
  if (!is_scaled || !asks_for_deep_lines(monitor)) return;
  const ScanLines usual(as_framed(monitor), mode_, output_size_, view());
  if (!usual.can_show() && usual.count_that_shows() >= kFewestLines) take(usual.count_that_shows());
}

Mode Framing::mode_for(const std::optional<Shape>& frame) const {
  if (options_.mode || lines_ || !frame || !first_ || frame == source_.shape) return mode_;
  const Subject subject = subject_of(*frame);
  if (has_decoder_) return television_mode(subject);
  if (is_game_size(subject.size)) {
    if (std::optional<Mode> mode = with_sync_of(mode_, game_raster(subject))) {
      mode->picture_aspect = game_aspect(subject);
      return *mode;
    }
  }
  // A stream that began small is not held to that size.
  if (!is_game_size(first_->size) || mode_.size() != game_raster(*first_)) return mode_;
  std::optional<Mode> mode = with_sync_of(mode_, resampling_mode().size());
  if (mode) mode->picture_aspect = face_aspect();
  return mode.value_or(mode_);
}

// ---- The place in the raster

Placement Framing::place(const std::optional<Shape>& frame, const Mode& mode,
                         const TubeSettings& tube) const {
  const Size raster = mode.size();
  const Point picture_mm = Yoke::picture_mm(tube, mode);
  const double picture_aspect = picture_mm.x / picture_mm.y;
  const auto scaled_to = [&](Size scaled) {
    Placement placement = {turned(scaled, options_.stance), turned(raster, options_.stance),
                           frame ? cutout_of(frame->size) : Cutout{}};
    if (!mode.picture_aspect) return placement;
    const double pixel_aspect = picture_aspect * mode.v.active / mode.h.active;
    placement.repeats = turned({mode.pixels_per_column, mode.lines_per_row}, options_.stance);
    placement.repeated_pixel_aspect =
        options_.stance == Stance::kOnItsSide ? 1 / pixel_aspect : pixel_aspect;
    return placement;
  };
  if (!frame || fit_ == Fit::kStretch) return scaled_to(raster);

  const Subject subject = subject_of(*frame);
  const bool is_ours = !options_.mode && (mode == mode_ || mode.picture_aspect);
  const bool is_native = subject.size == raster && suits_listed_mode(subject, picture_aspect);
  if (is_native || (is_ours && is_game_size(subject.size) && game_raster(subject) == raster &&
                    is_near(game_aspect(subject), picture_aspect, kVerySameShape)))
    return scaled_to(subject.size);

  // As on a television, a game of 224 rows leaves a few of 240 lines dark.
  if (lines_ && is_ours && subject.size.width == raster.width && is_game_size(subject.size) &&
      subject.size.height <= raster.height &&
      subject.size.height >= kLeastShareOfLines * raster.height)
    return scaled_to(subject.size);

  double wider = (is_ours ? shown_aspect(subject) : subject.aspect) / picture_aspect;
  if (fit_ == Fit::kCover) wider = std::clamp(wider, 1 / kMostCoverage, kMostCoverage);
  // Where a hair of the shape is all that it costs, the rows keep their own lines.
  const bool keeps_its_rows =
      is_ours && subject.size.height == raster.height && fills_shape(subject, picture_aspect);
  if (keeps_its_rows || (filling_ && is_near(wider, 1, kVerySameShape / 2)))
    return scaled_to(raster);
  if ((wider > 1) == (fit_ == Fit::kContain))
    return scaled_to({raster.width, std::max(round_to_int(raster.height / wider), 1)});
  return scaled_to({std::max(round_to_int(raster.width * wider), 1), raster.height});
}

Mode mode_for_unscaled(Size frame, const Settings& monitor) {
  constexpr int kLeastSide = 64;
  if (std::min(frame.width, frame.height) < kLeastSide) return preferred_mode(monitor.deflection);
  const Mode chosen = Framing({Shape{frame}}, {}, monitor).mode();
  return chosen.size() == frame ? chosen
                                : coordinated_mode(monitor.deflection, frame).value_or(chosen);
}

}  // namespace flyback
