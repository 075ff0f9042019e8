// The options that frame a source, and their one table. The command line, the C library and the
// filter all read that table, so an option that is added to it reaches every host.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "pipeline/signal/mode.h"
#include "pipeline/tube/projection.h"

namespace flyback {

inline constexpr Size kDefaultOutputSize = {1440, 1080};
inline constexpr int kFewestLines = 100;
inline constexpr int kMostLines = 2160;

enum class Fit { kContain, kCover, kStretch };

// Whether the source is enlarged pixel art.
struct PixelsOption {
  // kUsual is what the program does unasked, for hosts that would otherwise do nothing.
  enum Kind { kNotGiven, kUsual, kAuto, kOff, kGiven };
  Kind kind = kNotGiven;
  Size size{};
  bool operator==(const PixelsOption&) const = default;
};

struct CropOption {
  enum Kind { kOff, kAuto, kCentred, kPlaced };
  Kind kind = kOff;
  Box box{};
  bool operator==(const CropOption&) const = default;
};

// What the host draws on. Its output decides that, and no option.
enum class Range { kSrgb, kLinear, kHdr10 };

struct FramingOptions {
  CropOption crop{};
  PixelsOption pixels{};
  std::optional<double> aspect{};
  std::optional<Mode> mode{};  // Empty for auto.
  std::optional<int> lines{};  // Likewise.
  std::optional<Fit> fit{};
  bool fills = false;
  Stance stance = Stance::kUpright;
  std::optional<Size> size{};  // A side of 0 follows from the shape.
  Zoom zoom{};
  std::optional<double> stops{};  // Empty for auto.
  std::optional<double> peak_nits{};
  Range range = Range::kSrgb;
  bool operator==(const FramingOptions&) const = default;
};

struct FramingOption {
  std::string_view name;         // The flag, without its dashes.
  std::string_view placeholder;  // Empty for a switch, whose value is true or false.
  std::string_view help;
  // Throws an Error that names `what`, and says what it takes.
  void (*set)(FramingOptions& options, std::string_view value, std::string_view what);
  // What set() would take to make it as it is. Empty for the default.
  std::optional<std::string> (*get)(const FramingOptions& options);
};

std::span<const FramingOption> framing_options();
// In any letter case. Null if there is none.
const FramingOption* find_framing_option(std::string_view name);

// For a host that draws at a size of its own, and so takes every option but `size`. Throws an Error
// that names the option.
void set_host_option(FramingOptions& options, std::string_view name, std::string_view value);

}  // namespace flyback
