// Everything that a monitor file holds. key_table.cc gives each member's name, range and meaning.
#pragma once

#include <map>
#include <string>

#include "pipeline/base/colour.h"

namespace flyback {

enum class PreampChip { kTda4886, kTda4887, kTda9206 };
enum class SyncKind { kSeparate, kComposite, kGreen, kNone };
enum class FaceShape { kFlat, kCylindrical, kSpherical };
enum class MaskKind { kNone, kDot, kSlot, kGrille };
enum class MaskScale { kPixel, kTrue };
enum class LinkKind { kRgb, kSvideo, kComposite, kRf };
enum class StandardChoice { kAuto, kNtsc, kPal };
enum class Console { kNone, kNes, kSnes, kMegadrive, kPlaystation, kApple2, kCga };
enum class Separation { kNotch, kComb };
enum class ColourAxes { kStandard, kUs };
enum class TapeSpeed { kOff, kSp, kLp, kEp };

struct LinkSettings {
  LinkKind kind = LinkKind::kRgb;  // As it was asked for. See link_in_use().
  StandardChoice standard = StandardChoice::kAuto;
  Console console = Console::kNone;
  double phase_error_deg = 0;
  bool operator==(const LinkSettings&) const = default;
};

struct RfSettings {
  double snr_db = 44;
  double ghost_us = 1.5;
  double ghost_level = 0;
  bool operator==(const RfSettings&) const = default;
};

struct DecoderSettings {
  Separation separation = Separation::kNotch;
  bool pal_delay_line = true;
  ColourAxes axes = ColourAxes::kStandard;
  bool operator==(const DecoderSettings&) const = default;
};

struct TapeSettings {
  TapeSpeed speed = TapeSpeed::kOff;
  double wear = 0;
  double tracking = 0;
  double generations = 1;
  bool operator==(const TapeSettings&) const = default;
};

struct SignalSettings {
  double amplitude_v = 0.7;
  double offset_v = 0;
  double edge_ns = 1;
  SyncKind sync = SyncKind::kSeparate;
  double cable_m = 0;
  double noise_v = 0;
  double hum_v = 0;
  double hum_hz = 50;
  double jitter_ns = 0;
  bool operator==(const SignalSettings&) const = default;
};

// The controls that are remembered for each mode. 50 is the factory's setting.
struct Geometry {
  double hsize = 50;
  double hpos = 50;
  double vsize = 50;
  double vpos = 50;
  double pincushion = 50;
  double pin_balance = 50;
  double trapezoid = 50;
  double parallelogram = 50;
  double top_corner = 50;
  double bottom_corner = 50;
  double linearity = 50;
  double linearity_balance = 50;
  bool operator==(const Geometry&) const = default;
};

// What an auto size did.
struct AutoSizing {
  std::string mode;
  Geometry before;
  Geometry after;
  bool operator==(const AutoSizing&) const = default;
};

struct Controls : Geometry {
  double contrast = 80;
  double brightness = 50;
  double osd_contrast = 50;
  double temperature_k = 6500;
  double red = 50;
  double green = 50;
  double blue = 50;
  double hfocus = 50;
  double vfocus = 50;
  double hmoire = 0;
  double vmoire = 0;
  double saturation = 50;
  double hue = 50;
  double sharpness = 50;
  bool operator==(const Controls&) const = default;
};

struct PreampSettings {
  PreampChip chip = PreampChip::kTda4887;
  bool noise = false;
  double output_stage_edge_ns = 5.5;
  bool operator==(const PreampSettings&) const = default;
};

struct DeflectionSettings {
  double h_min_khz = 30;
  double h_max_khz = 115;
  double v_min_hz = 50;
  double v_max_hz = 160;
  bool any_mode = false;
  std::string preferred_mode = "640x480@60";
  bool unlock_blanking = true;
  bool operator==(const DeflectionSettings&) const = default;
};

struct SupplySettings {
  double eht_kv = 25;
  double eht_source_mohm = 0;
  double eht_compensation = 0;
  double beam_limit_ua = 0;
  bool operator==(const SupplySettings&) const = default;
};

struct GunSettings {
  double gamma = 2.25;
  double white_ua = 300;
  double spread = 0;
  double spot_mm = 0;
  double spot_growth_mm = 0;
  double defocus_mm = 0;
  double convergence_x_mm = 0;
  double convergence_y_mm = 0;
  double convergence_radial_mm = 0;
  bool operator==(const GunSettings&) const = default;
};

struct PhosphorSettings {
  Rgb<Chromaticity> primaries = kSrgbPrimaries;
  bool monochrome = false;
  Chromaticity monochrome_colour = {0.3127, 0.3290};
  Triple afterglow{};
  double white_level = 1;
  bool operator==(const PhosphorSettings&) const = default;
};

struct TubeSettings {
  double width_mm = 312;
  double height_mm = 234;
  double overscan = 0;
  bool face_follows_mode = false;
  FaceShape face = FaceShape::kFlat;
  double radius_mm = 1210;
  double border_mm = 0;
  double corner_mm = 0;
  MaskKind mask = MaskKind::kNone;
  MaskScale mask_scale = MaskScale::kPixel;
  double mask_pitch_mm = 0.27;
  double mask_depth = 0.5;
  double damper_wires = 0;
  double halation = 0;
  double halation_mm = 7;
  double diffusion = 0;
  double corner_falloff = 0;
  double unlit = 0;
  bool bezel = false;
  double bezel_mm = 0;
  bool operator==(const TubeSettings&) const = default;
};

// 50 is the monitor as built.
struct LookSettings {
  double scanlines = 50;
  double mask = 50;
  double glow = 50;
  double curvature = 50;
  bool operator==(const LookSettings&) const = default;
};

// The defaults are those of a monitor with no faults and no character.
struct Settings {
  std::string description;
  LookSettings look;
  Controls controls;
  LinkSettings link;
  TapeSettings tape;
  RfSettings rf;
  DecoderSettings decoder;
  SignalSettings signal;
  PreampSettings preamp;
  DeflectionSettings deflection;
  SupplySettings supply;
  GunSettings gun;
  PhosphorSettings phosphor;
  TubeSettings tube;
  // By mode name. A mode that is not here has the geometry in `controls`.
  std::map<std::string, Geometry> modes;
  bool operator==(const Settings&) const = default;
};

// A console's encoder and a recorder have no RGB output, so either makes an RGB link composite.
inline LinkKind link_in_use(const Settings& settings) {
  const bool needs_encoding =
      settings.link.console != Console::kNone || settings.tape.speed != TapeSpeed::kOff;
  return settings.link.kind == LinkKind::kRgb && needs_encoding ? LinkKind::kComposite
                                                                : settings.link.kind;
}
inline bool has_decoder(const Settings& settings) {
  return link_in_use(settings) != LinkKind::kRgb;
}

}  // namespace flyback
