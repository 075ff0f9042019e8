// Settles --crop and --pixels for a source, from a few of its frames. The host chooses those, and
// must choose the same ones whichever part of the source it is going to show.
#pragma once

#include <string>

#include "pipeline/front/framing_options.h"
#include "pipeline/front/source.h"
#include "pipeline/front/survey/sighting.h"

namespace flyback {

class Survey {
 public:
  // Throws an Error with the sizes, if the crop or the grid does not fit in the frame.
  Survey(const Shape& frame, const FramingOptions& options, const Settings& monitor);

  // Whether another frame could change the result.
  [[nodiscard]] bool wants_more() const;
  // Whether any so far had a picture in it.
  [[nodiscard]] bool has_seen_a_picture() const { return others_ > 0 || !sightings_.empty(); }
  // Upright, of the source's size. `window` is the opaque part of a screenshot with a shadow.
  void add(Luma frame, const std::optional<Box>& window = std::nullopt);

  [[nodiscard]] Cutout cutout() const;
  // One line that tells the user what was guessed. Empty if nothing was.
  [[nodiscard]] std::string guess(const Cutout& cutout) const;

 private:
  void look_for_grid(const Luma& luma, const std::optional<Box>& window);
  [[nodiscard]] std::optional<Sighting> sighting_in(const Luma& luma, const Box& content,
                                                    const std::optional<Box>& window) const;
  void fit_given_grid(const Luma& luma, const Box& content);
  [[nodiscard]] std::optional<Sighting> agreed_sighting() const;
  [[nodiscard]] std::optional<PixelGrid> agreed_grid() const;
  [[nodiscard]] std::optional<PixelGrid> grid() const;

  Size frame_;
  FramingOptions options_;
  bool searches_ = false;
  Box searched_;  // What a given crop leaves.

  std::optional<Box> lit_;
  std::vector<Sighting> sightings_;  // Positions are within searched_.
  int misses_ = 0;                   // Frames in which none was found.
  int others_ = 0;                   // Those of them that had a picture of some size.
  std::optional<PixelGrid> given_grid_;
  double given_misfit_ = 0;
};

}  // namespace flyback
