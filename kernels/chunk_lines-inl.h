// Which lines each part of a row is cut through.
#if defined(FLYBACK_KERNELS_CHUNK_LINES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FLYBACK_KERNELS_CHUNK_LINES_INL_H
#undef FLYBACK_KERNELS_CHUNK_LINES_INL_H
#else
#define FLYBACK_KERNELS_CHUNK_LINES_INL_H
#endif

#include "kernels/beam.h"
#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

// A curved row crosses several lines, but a chunk of it touches only two or three. This is
// lines_touched() for every chunk at once, with the blur as wide as it is there.
struct ChunkLines {
  using Lines = std::array<std::int32_t, std::tuple_size_v<Columns::OfChunks>>;

  HWY_INLINE ChunkLines(const BeamParams& p, const Columns& columns) {
    const auto store_line_at = [&p](Floats v, std::int32_t* to) HWY_ATTR {
      const Floats line = hn::Clamp(hn::Floor(v), all(-1), all(static_cast<float>(p.line_count)));
      hn::StoreU(hn::Sub(bits_of(hn::Add(line, all(kRounder))), bits_of(all(kRounder))), IntTag(),
                 to);
    };
    for (int i = 0; i * Columns::kChunk < columns.count; i += lanes()) {
      const Floats nearest = load(&columns.chunk_x2[0][i]);
      const Floats farthest = load(&columns.chunk_x2[1][i]);
      const Floats one = evaluate(p.position, nearest);
      const Floats other = evaluate(p.position, farthest);
      const Floats least_inverse =
          hn::Min(evaluate(p.inverse_width, nearest), evaluate(p.inverse_width, farthest));
      const Floats reach = hn::Div(all(0.5F), hn::Max(least_inverse, all(1 / p.width)));
      store_line_at(hn::Sub(hn::Min(one, other), reach), &first[i]);
      store_line_at(hn::Add(hn::Max(one, other), reach), &last[i]);
    }
  }

  // Calls draw(edges, lines, begin, end) for each stretch of columns whose chunks touch the same
  // lines. `edges` is the number of boundaries between those: a constant, up to kMostKnown.
  template <int kMostKnown = 3, typename Draw>
  HWY_INLINE void for_each_stretch(const Columns& columns, const Draw& draw) const {
    const int chunks = (columns.count + Columns::kChunk - 1) / Columns::kChunk;
    // Without a branch, which the processor could not foresee.
    Lines ends;
    int count = 0;
    for (int chunk = 1; chunk < chunks; ++chunk) {
      ends[count] = chunk;
      count += ((first[chunk] ^ first[chunk - 1]) | (last[chunk] ^ last[chunk - 1])) != 0 ? 1 : 0;
    }
    ends[count++] = chunks;
    for (int stretch = 0, begin = 0; stretch < count; begin = ends[stretch++]) {
      const LineRange lines = {first[begin], last[begin]};
      with_constant<kMostKnown>(lines.last - lines.first, [&](auto edges) HWY_ATTR {
        draw(edges, lines, begin * Columns::kChunk, ends[stretch] * Columns::kChunk);
      });
    }
  }

  Lines first;
  Lines last;
};

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
