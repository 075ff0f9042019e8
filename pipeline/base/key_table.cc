#include "pipeline/base/keys.h"

namespace flyback {

// clang-format off
std::vector<Key> keys_of(Geometry& geometry) {
  Geometry& g = geometry;
  return {
    {"controls.hsize", &g.hsize, "Width (HSIZE).", "", 0, 100},
    {"controls.hpos", &g.hpos, "Position; higher is further right (HPOS).", "", 0, 100},
    {"controls.vsize", &g.vsize, "Height (VSIZE).", "", 0, 100},
    {"controls.vpos", &g.vpos, "Position; higher is further up (VPOS).", "", 0, 100},
    {"controls.pincushion", &g.pincushion, "Higher bows the sides outward (HPIN).", "", 0, 100},
    {"controls.pin_balance", &g.pin_balance, "Higher bends top and bottom to the right (HPINBAL).", "", 0, 100},
    {"controls.trapezoid", &g.trapezoid, "Higher widens the top (HTRAP).", "", 0, 100},
    {"controls.parallelogram", &g.parallelogram, "Higher leans the top to the right (HPARAL).", "", 0, 100},
    {"controls.top_corner", &g.top_corner, "Higher widens the top corners (HCORT).", "", 0, 100},
    {"controls.bottom_corner", &g.bottom_corner, "Higher widens the bottom corners (HCORB).", "", 0, 100},
    {"controls.linearity", &g.linearity, "Higher squeezes top and bottom (VLIN).", "", 0, 100},
    {"controls.linearity_balance", &g.linearity_balance, "Higher stretches the top half (VLINBAL).", "", 0, 100},
  };
}

std::vector<Key> keys_of(Settings& settings) {
  Controls& controls = settings.controls;
  SignalSettings& signal = settings.signal;
  DeflectionSettings& deflection = settings.deflection;
  SupplySettings& supply = settings.supply;
  GunSettings& gun = settings.gun;
  PhosphorSettings& phosphor = settings.phosphor;
  TubeSettings& tube = settings.tube;

  std::vector<Key> keys = {
    {"description", &settings.description, "One line about the monitor."},
    {"look.scanlines", &settings.look.scanlines, "How deep the scan lines are. 50 is as built; higher is dimmer.", "", 0, 100},
    {"look.mask", &settings.look.mask, "How strongly the mask shows. 50 is as built; higher is dimmer.", "", 0, 100},
    {"look.glow", &settings.look.glow, "How much light the glass scatters. 50 is as built.", "", 0, 100},
    {"look.curvature", &settings.look.curvature, "How far the face bulges. 50 is as built.", "", 0, 100},
    {"controls.contrast", &controls.contrast, "Video gain. White is aligned at 80.", "", 0, 100},
    {"controls.brightness", &controls.brightness, "Black level. Black is at cut-off at 50.", "", 0, 100},
  };
  for (const Key& key : keys_of(static_cast<Geometry&>(controls))) keys.push_back(key);
  keys.insert(keys.end(), {
    {"controls.temperature_k", &controls.temperature_k, "White point. Aligned at 5000, 6500 and 9300.", "K", 5000, 9300},
    {"controls.red", &controls.red, "Red gain. 50 is as aligned.", "", 0, 100},
    {"controls.green", &controls.green, "Green gain.", "", 0, 100},
    {"controls.blue", &controls.blue, "Blue gain.", "", 0, 100},
    {"controls.hfocus", &controls.hfocus, "Dynamic focus at the sides (HFOCUS). 50 is sharpest.", "", 0, 100},
    {"controls.vfocus", &controls.vfocus, "Dynamic focus at top and bottom (VFOCUS).", "", 0, 100},
    {"controls.hmoire", &controls.hmoire, "Horizontal moire cancellation (HMOIRE).", "", 0, 100},
    {"controls.vmoire", &controls.vmoire, "Vertical moire cancellation (VMOIRE).", "", 0, 100},
    {"controls.osd_contrast", &controls.osd_contrast, "The menu's brightness.", "", 0, 100},
    {"controls.saturation", &controls.saturation, "The decoder's colour gain. 50 is neutral, and 0 is grey.", "", 0, 100},
    {"controls.hue", &controls.hue, "The decoder's hue. 50 is neutral.", "", 0, 100},
    {"controls.sharpness", &controls.sharpness, "The decoder's peaking. 50 is neutral.", "", 0, 100},

    {"link.kind", &settings.link.kind, "How the picture reaches the set. A console or a tape makes `rgb` composite."},
    {"link.standard", &settings.link.standard, "`auto` is PAL for 25 and 50 frames a second, and otherwise NTSC."},
    {"link.console", &settings.link.console, "Whose clocks the encoder has; `none` for the standard's."},
    {"link.phase_error_deg", &settings.link.phase_error_deg, "The picture's subcarrier against the burst's.", "deg", -180, 180},

    {"tape.speed", &settings.tape.speed, "A VHS recorder between the encoder and the set."},
    {"tape.wear", &settings.tape.wear, "Noise and drop-outs. 0 is a new tape.", "", 0, 100},
    {"tape.tracking", &settings.tape.tracking, "A band of noise. 0 is perfect tracking.", "", 0, 100},
    {"tape.generations", &settings.tape.generations, "How often it was recorded; 2 is a copy.", "", 1, 10},

    {"rf.snr_db", &settings.rf.snr_db, "An aerial's carrier over its noise. Snow shows under 40.", "dB", 0, 100},
    {"rf.ghost_us", &settings.rf.ghost_us, "How late its echo comes.", "us", 0, 30},
    {"rf.ghost_level", &settings.rf.ghost_level, "The echo's strength against the signal's.", "", -1, 1},

    {"decoder.separation", &settings.decoder.separation, "How colour is parted from brightness."},
    {"decoder.pal_delay_line", &settings.decoder.pal_delay_line, "Average PAL's colour over two lines."},
    {"decoder.axes", &settings.decoder.axes, "The demodulators' angles and gains; `us` is warmer."},

    {"signal.amplitude_v", &signal.amplitude_v, "The card's swing from black to white.", "V", 0, 2},
    {"signal.offset_v", &signal.offset_v, "The card's DC offset.", "V", -5, 5},
    {"signal.edge_ns", &signal.edge_ns, "The card's 10-90% edge time.", "ns", 0, 500},
    {"signal.sync", &signal.sync, "How the card sends sync."},
    {"signal.cable_m", &signal.cable_m, "A cheap extension cable: softness and a ghost.", "m", 0, 100},
    {"signal.noise_v", &signal.noise_v, "White noise picked up by the cable, rms at pixel rate.", "V", 0, 0.5},
    {"signal.hum_v", &signal.hum_v, "Peak mains hum that gets past the clamp.", "V", 0, 0.5},
    {"signal.hum_hz", &signal.hum_hz, "The hum's frequency.", "Hz", 40, 130},
    {"signal.jitter_ns", &signal.jitter_ns, "Peak timing error of each line.", "ns", 0, 2000},

    {"preamp.chip", &settings.preamp.chip, "The video preamplifier."},
    {"preamp.noise", &settings.preamp.noise, "The chip's own noise, 66 dB down."},
    {"preamp.output_stage_edge_ns", &settings.preamp.output_stage_edge_ns, "10-90% edge time of the stage that drives the cathodes.", "ns", 1, 100},

    {"deflection.h_min_khz", &deflection.h_min_khz, "Lowest line rate.", "kHz", 15, 130},
    {"deflection.h_max_khz", &deflection.h_max_khz, "Highest line rate; at most 6.5 times the lowest.", "kHz", 15, 130},
    {"deflection.v_min_hz", &deflection.v_min_hz, "Lowest field rate.", "Hz", 47, 160},
    {"deflection.v_max_hz", &deflection.v_max_hz, "Highest field rate.", "Hz", 47, 160},
    {"deflection.any_mode", &deflection.any_mode, "Lock to anything, past the TDA4856's own limits."},
    {"deflection.preferred_mode", &deflection.preferred_mode, "The mode that `--mode auto` scales into."},
    {"deflection.unlock_blanking", &deflection.unlock_blanking, "Blank while out of lock (BLKDIS = 0)."},

    {"supply.eht_kv", &supply.eht_kv, "Anode voltage with no beam.", "kV", 10, 32},
    {"supply.eht_source_mohm", &supply.eht_source_mohm, "Its source resistance, which makes the raster breathe.", "Mohm", 0, 5},
    {"supply.eht_compensation", &supply.eht_compensation, "The share of the breathing that HSMOD and VSMOD cancel.", "", 0, 1},
    {"supply.beam_limit_ua", &supply.beam_limit_ua, "Mean current of all guns that the limiter holds; 0 for none.", "uA", 0, 5000},

    {"gun.gamma", &gun.gamma, "Current against drive.", "", 1, 3},
    {"gun.white_ua", &gun.white_ua, "Each gun's current at white.", "uA", 10, 1000},
    {"gun.spread", &gun.spread, "How unlike the three guns are, for the alignment to correct.", "", 0, 1},
    {"gun.spot_mm", &gun.spot_mm, "The spot's standard deviation at no current; 0 for no spot.", "mm", 0, 2},
    {"gun.spot_growth_mm", &gun.spot_growth_mm, "Added at white, as the square root of current.", "mm", 0, 2},
    {"gun.defocus_mm", &gun.defocus_mm, "Blur in a corner without dynamic focus.", "mm", 0, 2},
    {"gun.convergence_x_mm", &gun.convergence_x_mm, "Red lands this far right of green, and blue this far left.", "mm", -3, 3},
    {"gun.convergence_y_mm", &gun.convergence_y_mm, "Red lands this far below green, and blue this far above.", "mm", -3, 3},
    {"gun.convergence_radial_mm", &gun.convergence_radial_mm, "In a corner, red lands this far outside green, and blue inside.", "mm", -3, 3},

    {"phosphor.red_x", &phosphor.primaries[0].x, "CIE 1931 chromaticity.", "", 0.5, 0.74},
    {"phosphor.red_y", &phosphor.primaries[0].y, "CIE 1931 chromaticity.", "", 0.26, 0.38},
    {"phosphor.green_x", &phosphor.primaries[1].x, "CIE 1931 chromaticity.", "", 0.15, 0.35},
    {"phosphor.green_y", &phosphor.primaries[1].y, "CIE 1931 chromaticity.", "", 0.52, 0.8},
    {"phosphor.blue_x", &phosphor.primaries[2].x, "CIE 1931 chromaticity.", "", 0.12, 0.18},
    {"phosphor.blue_y", &phosphor.primaries[2].y, "CIE 1931 chromaticity.", "", 0.03, 0.14},
    {"phosphor.monochrome", &phosphor.monochrome, "One phosphor, lit by the picture's luminance."},
    {"phosphor.monochrome_x", &phosphor.monochrome_colour.x, "Its chromaticity.", "", 0.1, 0.74},
    {"phosphor.monochrome_y", &phosphor.monochrome_colour.y, "Its chromaticity.", "", 0.03, 0.8},
    {"phosphor.afterglow_red", &phosphor.afterglow.at(0), "The share of the light that comes later than 1/60 s.", "", 0, 0.95},
    {"phosphor.afterglow_green", &phosphor.afterglow.at(1), "The same for green, and for a monochrome phosphor.", "", 0, 0.95},
    {"phosphor.afterglow_blue", &phosphor.afterglow.at(2), "The same for blue.", "", 0, 0.95},
    {"phosphor.white_level", &phosphor.white_level, "White's light in the output. Lower leaves more room for lines and mask.", "", 0.1, 2},

    {"tube.width_mm", &tube.width_mm, "The picture's width.", "mm", 100, 1000},
    {"tube.height_mm", &tube.height_mm, "The picture's height.", "mm", 75, 750},
    {"tube.overscan", &tube.overscan, "How much wider and taller than that the raster is, as a share.", "", 0, 0.25},
    {"tube.face_follows_mode", &tube.face_follows_mode, "The face takes a widescreen mode's shape."},
    {"tube.face", &tube.face, "The face's shape."},
    {"tube.radius_mm", &tube.radius_mm, "Its radius of curvature.", "mm", 300, 100000},
    {"tube.border_mm", &tube.border_mm, "Glass between the picture and the bezel.", "mm", 0, 30},
    {"tube.corner_mm", &tube.corner_mm, "Radius of the face's corners.", "mm", 0, 37},
    {"tube.mask", &tube.mask, "The shadow mask."},
    {"tube.mask_scale", &tube.mask_scale, "Snapped to whole output pixels, or at its true pitch."},
    {"tube.mask_pitch_mm", &tube.mask_pitch_mm, "From one dot or stripe to the next of its colour.", "mm", 0.1, 2},
    {"tube.mask_depth", &tube.mask_depth, "How strongly the pixel-scale mask shows.", "", 0, 1},
    {"tube.damper_wires", &tube.damper_wires, "Wires across an aperture grille.", "", 0, 3},
    {"tube.halation", &tube.halation, "The share of the light that the glass scatters widely.", "", 0, 0.4},
    {"tube.halation_mm", &tube.halation_mm, "Its standard deviation.", "mm", 1, 30},
    {"tube.diffusion", &tube.diffusion, "The share that it scatters by a millimetre or two.", "", 0, 0.4},
    {"tube.corner_falloff", &tube.corner_falloff, "The share of the light that is lost in a corner.", "", 0, 0.8},
    {"tube.unlit", &tube.unlit, "The room's light on the dark face.", "", 0, 0.1},
    {"tube.bezel", &tube.bezel, "Draw the bezel; otherwise black surrounds the face."},
    {"tube.bezel_mm", &tube.bezel_mm, "The room left for it above and below the face.", "mm", 0, 60},
  });
  return keys;
}
// clang-format on

}  // namespace flyback
