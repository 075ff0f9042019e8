// Tells art from the other things that have a grid: enlarged film, and test patterns.
#pragma once

#include "pipeline/front/survey/luma.h"

namespace flyback {

// Crisp cells are flat right up to their edges, which no lens or smoothing leaves them.
enum class Cells { kSoft, kCrisp };

// Of a frame's cells, one pixel each. Less is asked of those that have a size that only games have.
bool looks_like_art(const Luma& cells, Cells kind, bool has_a_games_size);
// Art has runs of one colour, which the data in a heat map has not.
bool has_plain_areas(const Luma& cells);

}  // namespace flyback
