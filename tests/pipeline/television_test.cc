// What the command line cannot reach of the encoder, the decoder and the reader of samples.
#include "pipeline/television/television.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <cstring>

#include "pipeline/television/cvbs_reader.h"

namespace flyback::television {
namespace {

PictureBuffer confetti(Size size) {
  PictureBuffer picture(size);
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const std::uint64_t bits =
          scramble(static_cast<std::uint64_t>(y / 4), static_cast<std::uint64_t>(x / 5));
      const auto byte = [&](unsigned shift) { return static_cast<std::uint8_t>(bits >> shift); };
      picture.set(x, y, {byte(0), byte(8), byte(16)});
    }
  }
  return picture;
}

// The rows that a field of this number writes.
std::vector<std::uint8_t> codes_of_field(const Decoded& decoded, const Format& format, int number) {
  const Picture& picture = decoded.picture;
  const int step = format.interlaced() ? 2 : 1;
  std::vector<std::uint8_t> codes;
  for (int y = number % step; y < picture.size.height; y += step) {
    for (int c = 0; c < 3; ++c)
      codes.insert(codes.end(), picture.row(c, y), picture.row(c, y) + picture.size.width);
  }
  return codes;
}

int furthest_apart(const std::vector<std::uint8_t>& a, const std::vector<std::uint8_t>& b) {
  REQUIRE(a.size() == b.size());
  int furthest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) furthest = std::max(furthest, std::abs(a[i] - b[i]));
  return furthest;
}

Settings spoilt_link(LinkKind kind) {
  Settings settings;
  settings.link.kind = kind;
  settings.rf = {.snr_db = 30, .ghost_us = 2.2, .ghost_level = 0.2};
  settings.signal.cable_m = 20;
  settings.signal.noise_v = 0.01;
  settings.signal.hum_v = 0.05;
  settings.decoder.separation = Separation::kComb;
  return settings;
}

TEST_CASE("threads: a television's field depends on neither the threads nor the fields before") {
  WorkerPool one(1);
  WorkerPool three(3);
  for (const Format& format : {broadcast_format(Standard::kPal),
                               game_format(Standard::kNtsc, Console::kNes, {256, 240})}) {
    const PictureBuffer picture = confetti(format.size);
    for (const LinkKind kind : {LinkKind::kSvideo, LinkKind::kRf}) {
      Television whole(spoilt_link(kind), format, Window::kStandard, 7, one);
      Television excerpt(spoilt_link(kind), format, Window::kStandard, 7, three);
      whole.send(picture.view(1), 2);
      CHECK(furthest_apart(codes_of_field(whole.send(picture.view(1), 3), format, 3),
                           codes_of_field(excerpt.send(picture.view(1), 3), format, 3)) == 0);
      const auto wire = whole.wire();
      CHECK(std::equal(wire.begin(), wire.end(), excerpt.wire().begin()));
    }
  }
}

TEST_CASE("a television gives the references' picture on every target") {
  WorkerPool pool(1);
  const Format format = game_format(Standard::kPal, Console::kMegadrive, {320, 32});
  const PictureBuffer picture = confetti(format.size);
  const auto codes_on = [&](kernels::Target target) {
    Television set(spoilt_link(LinkKind::kComposite), format, Window::kPicture, 7, pool, target);
    return codes_of_field(set.send(picture.view(1), 1), format, 1);
  };
  const std::vector<std::uint8_t> expected = codes_on(kernels::Target::reference());
  for (const kernels::Target& target : kernels::Target::supported()) {
    INFO(target.name());
    CHECK(furthest_apart(codes_on(target), expected) <= 1);
  }
}

TEST_CASE("a game of any size goes through any console") {
  WorkerPool pool(1);
  int turn = 0;
  for (const Size size : {Size{1, 1}, Size{160, 144}, Size{283, 239}, Size{756, 240},
                          Size{757, 288}, Size{921, 576}, Size{512, 448}}) {
    for (const Console console : {Console::kNone, Console::kNes, Console::kMegadrive,
                                  Console::kPlaystation, Console::kCga}) {
      const Format format =
          game_format(++turn % 2 == 0 ? Standard::kPal : Standard::kNtsc, console, size);
      INFO(size.width, "x", size.height, " on console ", static_cast<int>(console));
      Television set(Settings{}, format, Window::kPicture, 1, pool);
      const PictureBuffer picture = confetti(format.size);
      const Decoded& decoded = set.send(picture.view(1), turn / 2 - 3);
      CHECK(decoded.picture.size == set.mode().size());
      CHECK(set.mode().h.front > 0);
      CHECK(set.mode().v.front >= 0);
      CHECK(decoded.has_vertical_sync);
      CHECK(decoded.has_colour);
      CHECK(std::all_of(decoded.sync.begin(), decoded.sync.end(),
                        [](LineSync sync) { return sync.present && sync.late_ns == 0; }));
    }
  }
}

TEST_CASE("samples that come a few bytes at a time, from within a V-sync, begin at an even field") {
  WorkerPool pool(1);
  const Format format = broadcast_format(Standard::kNtsc);
  const PictureBuffer picture = confetti(format.size);
  Television set(Settings{}, format, Window::kPicture, 1, pool);
  std::vector<std::int16_t> samples;
  std::vector<std::vector<std::uint8_t>> sent;
  for (int number = 0; number < 4; ++number) {
    sent.push_back(codes_of_field(set.send(picture.view(1), number), format, number));
    const auto wire = set.wire();
    samples.insert(samples.end(), wire.begin(), wire.end());
  }
  std::span<const std::byte> left = std::as_bytes(std::span(samples).subspan(3 * 910 + 400));
  const auto read = [&](std::span<std::uint8_t> bytes) {
    const std::size_t count = std::min({left.size(), bytes.size(), std::size_t{333}});
    std::memcpy(bytes.data(), left.data(), count);
    left = left.subspan(count);
    return count;
  };
  CvbsReader reader(read, {}, [](const std::string& message) { FAIL(message); });
  REQUIRE(reader.format() == format);
  Field field;
  for (int number = 2; number < 4; ++number) {
    REQUIRE(reader.next(field));
    CHECK(furthest_apart(codes_of_field(set.receive(field), format, number), sent[number]) <= 3);
  }
  CHECK(!reader.next(field));
}

}  // namespace
}  // namespace flyback::television
