// Where a source goes: the video mode, its place in that mode's raster, the tube's shape and the
// output's size. Everything here is a pure function, so every host frames a source alike.
#pragma once

#include "pipeline/front/filling_tube.h"
#include "pipeline/front/framing_options.h"
#include "pipeline/front/source.h"

namespace flyback {

// What a host is to do with an upright frame: take the cutout from it, scale that, and then crop it
// or pad it with black, evenly on both sides, to the raster. The raster is upright too.
struct Placement {
  Size scaled;
  Size raster;
  Cutout cutout{};
  // The card will repeat a small raster's columns and rows so often. A host that draws subtitles
  // does that itself first, to have room for them; a pixel then has this shape.
  Size repeats = {1, 1};
  double repeated_pixel_aspect = 1;
  bool operator==(const Placement&) const = default;
};

class Framing {
 public:
  // Throws an Error if the output would be over the limits.
  Framing(const Source& source, const FramingOptions& options, const Settings& monitor);

  [[nodiscard]] const Mode& mode() const { return mode_; }
  // For a later frame, which may have another size. It has the sync of mode().
  [[nodiscard]] Mode mode_for(const std::optional<Shape>& frame) const;
  [[nodiscard]] Size output_size() const { return output_size_; }
  [[nodiscard]] View view() const;
  // Empty unless the mode was chosen for its number of scan lines.
  [[nodiscard]] std::optional<int> chosen_lines() const { return lines_; }
  // The share of the source that is cut off because --fill gave the tube another shape.
  [[nodiscard]] double share_lost_to_filling() const;
  // For any frame in any mode, since a source may change its size and a script the mode.
  [[nodiscard]] Placement place(const std::optional<Shape>& frame, const Mode& mode,
                                const TubeSettings& tube) const;

  // The monitor as it is to be built, and back.
  [[nodiscard]] Settings as_framed(Settings monitor) const;
  [[nodiscard]] Settings as_owned(Settings framed) const;

 private:
  // A frame's cutout, as the monitor sees it: turned, if that is on its side.
  struct Subject {
    Size size;
    double aspect = 1;
    bool has_square_pixels = true;  // And nobody has said otherwise.
    [[nodiscard]] bool is_console_picture() const;
  };

  [[nodiscard]] Cutout cutout_of(Size frame) const;
  [[nodiscard]] Subject subject_of(const Shape& frame) const;
  [[nodiscard]] double shown_aspect(const Subject& subject) const;
  [[nodiscard]] bool fills_shape(const Subject& subject, double aspect) const;
  [[nodiscard]] bool suits_listed_mode(const Subject& subject, double aspect) const;
  [[nodiscard]] double face_aspect() const;
  [[nodiscard]] Size game_raster(const Subject& subject) const;
  [[nodiscard]] double game_aspect(const Subject& subject) const;

  [[nodiscard]] Size choose_output_size() const;
  [[nodiscard]] Mode choose_mode() const;
  [[nodiscard]] std::optional<Mode> native_mode(const Subject& subject) const;
  [[nodiscard]] Mode resampling_mode() const;
  [[nodiscard]] std::optional<Mode> mode_of_lines(int lines) const;
  void choose_lines(const Settings& monitor);
  [[nodiscard]] bool is_encoded_as_a_game(const Subject& subject) const;
  [[nodiscard]] Mode television_mode(const std::optional<Subject>& subject) const;

  Source source_;
  FramingOptions options_;
  Fit fit_;
  TubeSettings own_tube_;
  DeflectionSettings range_;
  LinkSettings own_link_;
  bool has_decoder_;
  std::optional<Subject> first_;
  Size output_size_;
  std::optional<FillingTube> filling_;
  Mode mode_;
  std::optional<int> lines_;
};

// For a host that cannot scale: a mode of just this size if the monitor can scan one, and otherwise
// its preferred mode.
Mode mode_for_unscaled(Size frame, const Settings& monitor);

}  // namespace flyback
