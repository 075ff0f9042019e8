#pragma once

#include <map>

#include "io/media/reading/input.h"

namespace flyback {

// The crop and the pixel grid of each input. Those that are chosen in the window belong to one
// input, and the others have those of the command line.
class Cutouts {
 public:
  struct Choice {
    CropOption crop{};
    PixelsOption pixels{};
    bool operator==(const Choice&) const = default;
  };
  using ByInput = std::map<std::string, Choice>;

  explicit Cutouts(const FramingOptions& given) : given_{given.crop, given.pixels} {}

  // It has just been looked at, as applied() says.
  void take_up(const Input& input, const FramingOptions& framing, const Settings& monitor);
  [[nodiscard]] FramingOptions applied(FramingOptions framing, const std::string& input) const;
  [[nodiscard]] FramingOptions applied(const FramingOptions& framing) const {
    return applied(framing, input_);
  }

  // For the present input. Throws an Error if it cannot have this crop and this grid.
  void check(const FramingOptions& framing, const Settings& monitor) const;
  void choose(const FramingOptions& framing);
  void forget_choice() { chosen_.erase(input_); }
  [[nodiscard]] const ByInput& all() const { return chosen_; }
  void restore(ByInput all) { chosen_ = std::move(all); }

  // Whether the present input has to be looked at again, which is then taken as done. Another
  // monitor or mode may call for a search that the last did not.
  bool take_need_to_look(const FramingOptions& framing, const Settings& monitor);

 private:
  [[nodiscard]] bool would_search(FramingOptions framing, const Settings& monitor) const;

  Choice given_;
  ByInput chosen_;

  std::string input_;
  std::optional<Shape> shape_;
  bool can_reopen_ = false;
  Choice looked_with_;
  bool has_searched_ = false;
};

}  // namespace flyback
