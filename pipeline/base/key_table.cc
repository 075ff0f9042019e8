#include "pipeline/base/keys.h"

namespace flyback {

// clang-format off
std::vector<Key> keys_of(Geometry& geometry) {
  using enum Steps;
  Geometry& g = geometry;
  return {
    {"controls.hsize", "Width", &g.hsize, "Width (HSIZE).", "", 0, 100, kWhole},
    {"controls.hpos", "Left or right", &g.hpos, "Position; higher is further right (HPOS).", "", 0, 100, kWhole},
    {"controls.vsize", "Height", &g.vsize, "Height (VSIZE).", "", 0, 100, kWhole},
    {"controls.vpos", "Down or up", &g.vpos, "Position; higher is further up (VPOS).", "", 0, 100, kWhole},
    {"controls.pincushion", "Pincushion", &g.pincushion, "Higher bows the sides outward (HPIN).", "", 0, 100, kWhole},
    {"controls.pin_balance", "Pin balance", &g.pin_balance, "Higher bends top and bottom to the right (HPINBAL).", "", 0, 100, kWhole},
    {"controls.trapezoid", "Trapezoid", &g.trapezoid, "Higher widens the top (HTRAP).", "", 0, 100, kWhole},
    {"controls.parallelogram", "Parallelogram", &g.parallelogram, "Higher leans the top to the right (HPARAL).", "", 0, 100, kWhole},
    {"controls.top_corner", "Top corners", &g.top_corner, "Higher widens the top corners (HCORT).", "", 0, 100, kWhole},
    {"controls.bottom_corner", "Bottom corners", &g.bottom_corner, "Higher widens the bottom corners (HCORB).", "", 0, 100, kWhole},
    {"controls.linearity", "Linearity", &g.linearity, "Higher squeezes top and bottom (VLIN).", "", 0, 100, kWhole},
    {"controls.linearity_balance", "Linearity balance", &g.linearity_balance, "Higher stretches the top half (VLINBAL).", "", 0, 100, kWhole},
  };
}

namespace {

std::vector<Key> television_keys_of(Settings& settings) {
  using enum Steps;
  return {
    {"link.kind", "Connection", &settings.link.kind, "How the picture reaches the set. A console or a tape makes `rgb` composite."},
    {"link.standard", "Standard", &settings.link.standard, "`auto` is PAL for 25 and 50 frames a second, and otherwise NTSC."},
    {"link.console", "Console", &settings.link.console, "Encode the picture as this console does. `none` follows the standard."},
    {"link.phase_error_deg", "Phase error", &settings.link.phase_error_deg, "How far the colour subcarrier is out of phase with the burst. It shifts the hue.", "deg", -180, 180, kWhole},

    {"tape.speed", "VHS tape", &settings.tape.speed, "A VHS recorder between the encoder and the set."},
    {"tape.wear", "Wear", &settings.tape.wear, "Noise and drop-outs. 0 is a new tape.", "", 0, 100, kWhole},
    {"tape.tracking", "Tracking error", &settings.tape.tracking, "A band of noise. 0 is perfect tracking.", "", 0, 100, kWhole},
    {"tape.generations", "Generations", &settings.tape.generations, "1 is the first recording, 2 a copy of it, and so on.", "", 1, 10, kWhole},

    {"rf.snr_db", "Signal to noise", &settings.rf.snr_db, "The signal-to-noise ratio at the aerial. Snow shows under 40.", "dB", 0, 100, kWhole},
    {"rf.ghost_us", "Ghost's delay", &settings.rf.ghost_us, "The delay of the echo that makes a ghost image.", "us", 0, 30},
    {"rf.ghost_level", "Ghost's strength", &settings.rf.ghost_level, "The strength of that echo, relative to the signal.", "", -1, 1},

    {"decoder.separation", "Colour filter", &settings.decoder.separation, "How the decoder separates colour from brightness."},
    {"decoder.pal_delay_line", "PAL delay line", &settings.decoder.pal_delay_line, "Average PAL's colour over two lines."},
    {"decoder.axes", "Colour axes", &settings.decoder.axes, "The demodulators' angles and gains; `us` is warmer."},
  };
}

}  // namespace

std::vector<Key> keys_of(Settings& settings) {
  using enum Steps;
  Controls& controls = settings.controls;
  SignalSettings& signal = settings.signal;
  DeflectionSettings& deflection = settings.deflection;
  SupplySettings& supply = settings.supply;
  GunSettings& gun = settings.gun;
  PhosphorSettings& phosphor = settings.phosphor;
  TubeSettings& tube = settings.tube;

  std::vector<Key> keys = {
    {"description", "Description", &settings.description, "One line about the monitor."},
    {"look.scanlines", "Scan lines", &settings.look.scanlines, "How deep the scan lines are. 50 is as built; higher is dimmer.", "", 0, 100, kWhole},
    {"look.mask", "Mask", &settings.look.mask, "How strongly the mask shows. 50 is as built; higher is dimmer.", "", 0, 100, kWhole},
    {"look.glow", "Glow", &settings.look.glow, "How much light the glass scatters. 50 is as built.", "", 0, 100, kWhole},
    {"look.curvature", "Curvature", &settings.look.curvature, "How far the face bulges. 50 is as built.", "", 0, 100, kWhole},
    {"controls.contrast", "Contrast", &controls.contrast, "Video gain. White is aligned at 80.", "", 0, 100, kWhole},
    {"controls.brightness", "Brightness", &controls.brightness, "Black level. Black is at cut-off at 50.", "", 0, 100, kWhole},
  };
  for (const Key& key : keys_of(static_cast<Geometry&>(controls))) keys.push_back(key);
  keys.insert(keys.end(), {
    {"controls.temperature_k", "White point", &controls.temperature_k, "White point. Aligned at 5000, 6500 and 9300.", "K", 5000, 9300, kWhole},
    {"controls.red", "Red", &controls.red, "Red gain. 50 is as aligned.", "", 0, 100, kWhole},
    {"controls.green", "Green", &controls.green, "Green gain.", "", 0, 100, kWhole},
    {"controls.blue", "Blue", &controls.blue, "Blue gain.", "", 0, 100, kWhole},
    {"controls.hfocus", "Focus at sides", &controls.hfocus, "Dynamic focus at the sides (HFOCUS). 50 is sharpest.", "", 0, 100, kWhole},
    {"controls.vfocus", "Focus at top", &controls.vfocus, "Dynamic focus at top and bottom (VFOCUS).", "", 0, 100, kWhole},
    {"controls.hmoire", "Moire across", &controls.hmoire, "Horizontal moire cancellation (HMOIRE).", "", 0, 100, kWhole},
    {"controls.vmoire", "Moire down", &controls.vmoire, "Vertical moire cancellation (VMOIRE).", "", 0, 100, kWhole},
    {"controls.osd_contrast", "Menu brightness", &controls.osd_contrast, "The menu's brightness.", "", 0, 100, kWhole},
    {"controls.saturation", "Saturation", &controls.saturation, "The decoder's colour gain. 50 is neutral, and 0 is grey.", "", 0, 100, kWhole},
    {"controls.hue", "Hue", &controls.hue, "The decoder's hue. 50 is neutral.", "", 0, 100, kWhole},
    {"controls.sharpness", "Sharpness", &controls.sharpness, "The decoder's peaking. 50 is neutral.", "", 0, 100, kWhole},
  });
  for (const Key& key : television_keys_of(settings)) keys.push_back(key);
  keys.insert(keys.end(), {
    {"signal.amplitude_v", "Signal level", &signal.amplitude_v, "The card's swing from black to white.", "V", 0, 2},
    {"signal.offset_v", "DC offset", &signal.offset_v, "The card's DC offset.", "V", -5, 5},
    {"signal.edge_ns", "Edge time", &signal.edge_ns, "The card's 10-90% edge time.", "ns", 0, 500, kRatios},
    {"signal.sync", "Sync", &signal.sync, "How the card sends sync."},
    {"signal.cable_m", "Cable length", &signal.cable_m, "A cheap extension cable: softness and a ghost.", "m", 0, 100, kRatios},
    {"signal.noise_v", "Noise", &signal.noise_v, "White noise picked up by the cable, rms at pixel rate.", "V", 0, 0.5, kRatios},
    {"signal.hum_v", "Hum", &signal.hum_v, "Peak mains hum that gets past the clamp.", "V", 0, 0.5, kRatios},
    {"signal.hum_hz", "Hum frequency", &signal.hum_hz, "The hum's frequency.", "Hz", 40, 130},
    {"signal.jitter_ns", "Jitter", &signal.jitter_ns, "Peak timing error of each line.", "ns", 0, 2000, kRatios},

    {"preamp.chip", "Chip", &settings.preamp.chip, "The video preamplifier."},
    {"preamp.noise", "Chip noise", &settings.preamp.noise, "The chip's own noise, 66 dB down."},
    {"preamp.output_stage_edge_ns", "Output edge time", &settings.preamp.output_stage_edge_ns, "10-90% edge time of the stage that drives the cathodes.", "ns", 1, 100, kRatios},

    {"deflection.h_min_khz", "Lowest line rate", &deflection.h_min_khz, "Lowest line rate.", "kHz", 15, 130, kRatios},
    {"deflection.h_max_khz", "Highest line rate", &deflection.h_max_khz, "Highest line rate; at most 6.5 times the lowest.", "kHz", 15, 130, kRatios},
    {"deflection.v_min_hz", "Lowest refresh", &deflection.v_min_hz, "Lowest field rate.", "Hz", 47, 160, kWhole},
    {"deflection.v_max_hz", "Highest refresh", &deflection.v_max_hz, "Highest field rate.", "Hz", 47, 160, kWhole},
    {"deflection.any_mode", "Take any mode", &deflection.any_mode, "Lock to anything, past the TDA4856's own limits."},
    {"deflection.preferred_mode", "Preferred mode", &deflection.preferred_mode, "The mode that `--mode auto` scales into."},
    {"deflection.unlock_blanking", "Blank if unlocked", &deflection.unlock_blanking, "Blank while out of lock (BLKDIS = 0)."},

    {"supply.eht_kv", "Anode voltage", &supply.eht_kv, "Anode voltage with no beam.", "kV", 10, 32},
    {"supply.eht_source_mohm", "Breathing", &supply.eht_source_mohm, "Its source resistance, which makes the raster breathe.", "Mohm", 0, 5},
    {"supply.eht_compensation", "Compensation", &supply.eht_compensation, "The share of the breathing that HSMOD and VSMOD cancel.", "", 0, 1},
    {"supply.beam_limit_ua", "Beam limit", &supply.beam_limit_ua, "Mean current of all guns that the limiter holds; 0 for none.", "uA", 0, 5000, kWhole},

    {"gun.gamma", "Gamma", &gun.gamma, "Current against drive.", "", 1, 3},
    {"gun.white_ua", "Current at white", &gun.white_ua, "Each gun's current at white.", "uA", 10, 1000, kRatios},
    {"gun.spread", "Gun mismatch", &gun.spread, "How unlike the three guns are, for the alignment to correct.", "", 0, 1},
    {"gun.spot_mm", "Spot size", &gun.spot_mm, "The spot's standard deviation at no current; 0 for no spot.", "mm", 0, 2, kRatios},
    {"gun.spot_growth_mm", "Spot growth", &gun.spot_growth_mm, "Added at white, as the square root of current.", "mm", 0, 2, kRatios},
    {"gun.defocus_mm", "Corner blur", &gun.defocus_mm, "Blur in a corner without dynamic focus.", "mm", 0, 2, kRatios},
    {"gun.convergence_x_mm", "Fringes across", &gun.convergence_x_mm, "Red lands this far right of green, and blue this far left.", "mm", -3, 3},
    {"gun.convergence_y_mm", "Fringes down", &gun.convergence_y_mm, "Red lands this far below green, and blue this far above.", "mm", -3, 3},
    {"gun.convergence_radial_mm", "Corner fringes", &gun.convergence_radial_mm, "In a corner, red lands this far outside green, and blue inside.", "mm", -3, 3},

    {"phosphor.red_x", "Red x", &phosphor.primaries[0].x, "CIE 1931 chromaticity.", "", 0.5, 0.74},
    {"phosphor.red_y", "Red y", &phosphor.primaries[0].y, "CIE 1931 chromaticity.", "", 0.26, 0.38},
    {"phosphor.green_x", "Green x", &phosphor.primaries[1].x, "CIE 1931 chromaticity.", "", 0.15, 0.35},
    {"phosphor.green_y", "Green y", &phosphor.primaries[1].y, "CIE 1931 chromaticity.", "", 0.52, 0.8},
    {"phosphor.blue_x", "Blue x", &phosphor.primaries[2].x, "CIE 1931 chromaticity.", "", 0.12, 0.18},
    {"phosphor.blue_y", "Blue y", &phosphor.primaries[2].y, "CIE 1931 chromaticity.", "", 0.03, 0.14},
    {"phosphor.monochrome", "Monochrome", &phosphor.monochrome, "One phosphor, lit by the picture's luminance."},
    {"phosphor.monochrome_x", "Monochrome x", &phosphor.monochrome_colour.x, "Its chromaticity.", "", 0.1, 0.74},
    {"phosphor.monochrome_y", "Monochrome y", &phosphor.monochrome_colour.y, "Its chromaticity.", "", 0.03, 0.8},
    {"phosphor.afterglow_red", "Red afterglow", &phosphor.afterglow.at(0), "The share of the light that comes later than 1/60 s.", "", 0, 0.95, kRatios},
    {"phosphor.afterglow_green", "Green afterglow", &phosphor.afterglow.at(1), "The same for green, and for a monochrome phosphor.", "", 0, 0.95, kRatios},
    {"phosphor.afterglow_blue", "Blue afterglow", &phosphor.afterglow.at(2), "The same for blue.", "", 0, 0.95, kRatios},
    {"phosphor.white_level", "White level", &phosphor.white_level, "White's light in the output. Lower leaves more room for lines and mask.", "", 0.1, 2},

    {"tube.width_mm", "Picture width", &tube.width_mm, "The picture's width.", "mm", 100, 1000, kWhole},
    {"tube.height_mm", "Picture height", &tube.height_mm, "The picture's height.", "mm", 75, 750, kWhole},
    {"tube.overscan", "Overscan", &tube.overscan, "How much wider and taller than that the raster is, as a share.", "", 0, 0.25},
    {"tube.face_follows_mode", "Widescreen face", &tube.face_follows_mode, "The face takes a widescreen mode's shape."},
    {"tube.face", "Face shape", &tube.face, "The face's shape."},
    {"tube.radius_mm", "Face radius", &tube.radius_mm, "Its radius of curvature.", "mm", 300, 100000, kRatios},
    {"tube.border_mm", "Glass border", &tube.border_mm, "Glass between the picture and the bezel.", "mm", 0, 30},
    {"tube.corner_mm", "Corner radius", &tube.corner_mm, "Radius of the face's corners.", "mm", 0, 37},
    {"tube.mask", "Mask type", &tube.mask, "The shadow mask."},
    {"tube.mask_scale", "Mask scale", &tube.mask_scale, "Snapped to whole output pixels, or at its true pitch."},
    {"tube.mask_pitch_mm", "Mask pitch", &tube.mask_pitch_mm, "From one dot or stripe to the next of its colour.", "mm", 0.1, 2, kRatios},
    {"tube.mask_depth", "Mask depth", &tube.mask_depth, "How strongly the pixel-scale mask shows.", "", 0, 1},
    {"tube.damper_wires", "Damper wires", &tube.damper_wires, "Wires across an aperture grille.", "", 0, 3, kWhole},
    {"tube.halation", "Halation", &tube.halation, "The share of the light that the glass scatters widely.", "", 0, 0.4},
    {"tube.halation_mm", "Halation width", &tube.halation_mm, "Its standard deviation.", "mm", 1, 30, kRatios},
    {"tube.diffusion", "Diffusion", &tube.diffusion, "The share that it scatters by a millimetre or two.", "", 0, 0.4},
    {"tube.corner_falloff", "Dark corners", &tube.corner_falloff, "The share of the light that is lost in a corner.", "", 0, 0.8},
    {"tube.unlit", "Room light", &tube.unlit, "The room's light on the dark face.", "", 0, 0.1, kRatios},
    {"tube.bezel", "Bezel", &tube.bezel, "Draw the bezel; otherwise black surrounds the face."},
    {"tube.bezel_mm", "Bezel width", &tube.bezel_mm, "The room left for it above and below the face.", "mm", 0, 60, kWhole},
  });
  return keys;
}
// clang-format on

}  // namespace flyback
