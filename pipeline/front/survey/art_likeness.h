// Tells art from the other things that have a grid: enlarged film, and test patterns.
#pragma once

#include "pipeline/front/survey/luma.h"

namespace flyback {

// Crisp cells are flat right up to their edges, which no lens or smoothing leaves them.
enum class Cells { kSoft, kCrisp };

// Of a frame's cells, one pixel each.
bool looks_like_art(const Luma& cells, Cells kind);

}  // namespace flyback
