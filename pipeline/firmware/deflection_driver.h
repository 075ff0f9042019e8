// From a mode's factory preset and the user's controls to the TDA4856's registers, and back.
#pragma once

#include "pipeline/chips/tda4856_registers.h"
#include "pipeline/firmware/sync_reading.h"

namespace flyback {

enum class WhenUnlocked { kBlank, kShow };

// What the factory stores for one mode.
struct ModePreset {
  std::string name;
  Signature signature;
  tda4856::Registers registers;
  double back_porch_ns = 0;
  double active_share = 0;  // Of the line.
  // The vertical ramp, as a line against the lines since V-sync; and at the picture's edges.
  double ramp_at_vsync = 0;
  double ramp_per_line = 0;
  double ramp_top = 0;
  double ramp_bottom = 0;
};

ModePreset factory_preset(const Mode& mode, SyncKind sync, const DeflectionSettings& monitor);
// How long after V-sync the vertical retrace begins.
double trigger_delay_ns(const Mode& mode, SyncKind sync);

tda4856::Registers deflection_registers(const ModePreset& preset, const Controls& controls,
                                        WhenUnlocked when_unlocked);

// The size and position that make the measured video fill the face. A black picture changes
// nothing.
Geometry autosized(const ModePreset& preset, const Controls& controls, const SyncReading& reading);

}  // namespace flyback
