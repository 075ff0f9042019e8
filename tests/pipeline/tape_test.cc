#include "pipeline/television/tape.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace flyback::television {
namespace {

constexpr TapeSettings kRuinedTape = {TapeSpeed::kEp, 100, 100, 10};

// Both wires of one field of a tone and a colour. Odd fields are longer, and start later.
std::vector<float> played(Tape& tape, Standard standard, int number, bool s_video) {
  Field field;
  field.standard = standard;
  field.number = number;
  field.lines = field.figures().frame_lines / 2 + number % 2;
  field.line_samples = 4 * field.figures().cycles_per_line;
  field.line_0 = (3 + 0.5 * (number % 2)) * field.line_samples + 8;
  field.has_separate_chroma = s_video;
  for (int i = 0; i < field.samples(); ++i) {
    field.volts.data()[i] = 0.35F + 0.3F * std::sin(static_cast<float>(i % 1000) * 0.2F);
    (s_video ? field.chroma_v : field.volts).data()[i] += i % 4 < 2 ? 0.2F : -0.2F;
  }
  tape.configure(kRuinedTape);
  tape.play(field);
  std::vector<float> wires(field.volts.data(), field.volts.data() + field.samples());
  wires.insert(wires.end(), field.chroma_v.data(), field.chroma_v.data() + field.samples());
  return wires;
}

TEST_CASE("threads: a tape's field depends on neither the threads nor the fields before it") {
  WorkerPool one(1);
  WorkerPool three(3);
  Tape used(5, three);
  for (const Standard standard : {Standard::kPal, Standard::kNtsc}) {
    for (const int number : {8, 3}) {
      Tape fresh(5, one);
      const bool same =
          played(used, standard, number, false) == played(fresh, standard, number, false);
      CHECK(same);
    }
  }
}

TEST_CASE("a whole tape plays as its reference does on every target") {
  WorkerPool pool(1);
  for (const bool s_video : {false, true}) {
    const Standard standard = s_video ? Standard::kPal : Standard::kNtsc;
    Tape reference(5, pool, kernels::Target::reference());
    const std::vector<float> wanted = played(reference, standard, 1, s_video);
    for (const kernels::Target target : kernels::Target::supported()) {
      INFO(target.name(), ", S-Video ", s_video);
      Tape tape(5, pool, target);
      const std::vector<float> got = played(tape, standard, 1, s_video);
      const bool close = std::equal(got.begin(), got.end(), wanted.begin(),
                                    [](float a, float b) { return std::abs(a - b) < 1e-4F; });
      CHECK(close);
    }
  }
}

}  // namespace
}  // namespace flyback::television
