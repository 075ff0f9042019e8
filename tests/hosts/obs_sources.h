// The three kinds of source that OBS has. Each takes `width`, `height`, and `file`, which holds
// RGBA frames. It shows one in each turn, round and round.
//
//   drawn   draws itself with the effect that it is given, as an image does
//   custom  sets up an effect of its own, as a window, a game or a scene does
//   sent    hands its frames to OBS, as a camera or a film does
#pragma once

void register_test_sources();
