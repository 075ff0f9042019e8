// The C API, as a host sees it.
#include <doctest/doctest.h>
#include <flyback.h>

#include <array>
#include <cmath>
#include <memory>
#include <string>
#include <thread>
#include <vector>

namespace {

using Handle = std::unique_ptr<flyback_monitor, decltype(&flyback_close)>;

Handle open_preset(const char* preset, int threads = 1) {
  return {flyback_open(preset, threads, nullptr, 0), flyback_close};
}

struct Pixels {
  Pixels(int width, int height, flyback_format format, std::array<std::uint8_t, 4> fill = {})
      : bytes_each(format == FLYBACK_RGB565 ? 2
                   : format == FLYBACK_RGB  ? 3
                                            : 4),
        bytes(static_cast<std::size_t>(width) * height * bytes_each),
        image({bytes.data(), width, height, 0, format}) {
    for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = fill[i % bytes_each];
  }
  [[nodiscard]] int at(int x, int y, int byte) const {
    return bytes[(y * image.width + x) * bytes_each + byte];
  }
  [[nodiscard]] int middle(int byte) const { return at(image.width / 2, image.height / 2, byte); }

  int bytes_each;
  std::vector<std::uint8_t> bytes;
  flyback_image image;
};

// What `ideal` is defined to show.
bool is_ideal(int shown, int code) {
  return std::abs(shown - 255 * (1.055 * std::pow(code / 255.0, 2.25 / 2.4) - 0.055)) <= 3;
}

int grey_shown(const Handle& monitor, double time_s) {
  flyback_mode mode{};
  REQUIRE(flyback_get_mode(monitor.get(), &mode) == FLYBACK_OK);
  const Pixels frame(mode.width, mode.height, FLYBACK_RGB, {128, 128, 128});
  const Pixels picture(32, 24, FLYBACK_RGB);
  REQUIRE(flyback_draw(monitor.get(), &frame.image, time_s, &picture.image) == FLYBACK_OK);
  return picture.middle(1);
}

bool failed_with(const Handle& monitor, flyback_status status, const char* cause) {
  return status == FLYBACK_ERROR &&
         std::string(flyback_error(monitor.get())).find(cause) != std::string::npos;
}

TEST_CASE("a part of a film that is led up to is drawn as in the whole film") {
  const Pixels white(640, 480, FLYBACK_RGB, {255, 255, 255});
  const Pixels black(640, 480, FLYBACK_RGB);
  const Pixels drawn(64, 48, FLYBACK_RGB);
  const Pixels led_up_to(64, 48, FLYBACK_RGB);
  const Handle whole = open_preset("green-12");
  const Handle part = open_preset("green-12");
  REQUIRE(flyback_show(whole.get(), &white.image, 0, &drawn.image) == FLYBACK_OK);
  REQUIRE(flyback_expose(part.get(), &white.image, 0, 64, 48) == FLYBACK_OK);
  REQUIRE(flyback_show(whole.get(), &black.image, 0.04, &drawn.image) == FLYBACK_OK);
  REQUIRE(flyback_show(part.get(), &black.image, 0.04, &led_up_to.image) == FLYBACK_OK);
  CHECK(drawn.middle(1) > 100);
  CHECK(led_up_to.bytes == drawn.bytes);
  CHECK(failed_with(part, flyback_expose(part.get(), &white.image, 1, 0, 48), "picture"));
}

TEST_CASE("the library writes 4:2:0 in BT.709's limited range") {
  const Handle monitor = open_preset("ideal");
  const Pixels red(640, 480, FLYBACK_RGB, {255, 0, 0});
  std::vector<std::uint8_t> planes(64 * 48 * 3 / 2);
  const auto show = [&](int width, std::uint8_t* to) {
    return flyback_show_yuv420(monitor.get(), &red.image, 0, width, 48, to);
  };
  REQUIRE(show(64, planes.data()) == FLYBACK_OK);
  CHECK(std::abs(planes[64 * 24 + 32] - 63) <= 3);
  CHECK(std::abs(planes[64 * 48 + 32 * 12 + 16] - 102) <= 3);
  CHECK(std::abs(planes[64 * 60 + 32 * 12 + 16] - 240) <= 3);
  CHECK(failed_with(monitor, show(63, planes.data()), "even"));
  CHECK(failed_with(monitor, show(64, nullptr), "planes"));
}

TEST_CASE("a host learns the usual size, has PAL for its rate, and sees the menu open") {
  const Handle monitor = open_preset("tv-20");
  const Pixels wide(1280, 720, FLYBACK_RGB, {128, 128, 128});
  int width = 0;
  int height = 0;
  REQUIRE(flyback_apply(monitor.get(), "fill") == FLYBACK_OK);
  REQUIRE(flyback_look_ahead(monitor.get(), &wide.image) == FLYBACK_OK);
  REQUIRE(flyback_picture_size(monitor.get(), "auto", nullptr, &width, &height) == FLYBACK_OK);
  CHECK(std::pair(width, height) == std::pair(1920, 1080));

  CHECK(failed_with(monitor, flyback_set_frame_rate(monitor.get(), -1), "rate"));
  REQUIRE(flyback_set_frame_rate(monitor.get(), 25) == FLYBACK_OK);
  REQUIRE(flyback_expose(monitor.get(), &wide.image, 0, 64, 36) == FLYBACK_OK);
  flyback_mode mode{};
  REQUIRE(flyback_get_mode(monitor.get(), &mode) == FLYBACK_OK);
  CHECK(mode.field_hz == doctest::Approx(50));

  CHECK(flyback_menu_is_open(monitor.get()) == 0);
  REQUIRE(flyback_press(monitor.get(), "menu") == FLYBACK_OK);
  CHECK(flyback_menu_is_open(monitor.get()) == 1);
}

TEST_CASE("the library reads RGB565, and alpha over black") {
  const Handle monitor = open_preset("ideal");
  const Pixels picture(64, 48, FLYBACK_RGB);
  const auto shows = [&](flyback_format format, std::array<std::uint8_t, 4> bytes,
                         std::array<int, 3> codes) {
    const Pixels frame(640, 480, format, bytes);
    REQUIRE(flyback_start_afresh(monitor.get()) == FLYBACK_OK);
    REQUIRE(flyback_draw(monitor.get(), &frame.image, 0, &picture.image) == FLYBACK_OK);
    for (int c = 0; c < 3; ++c) CHECK(is_ideal(picture.middle(c), codes[c]));
    CHECK(failed_with(monitor, flyback_draw(monitor.get(), &frame.image, 0, &frame.image),
                      "for the frame"));
  };
  // 11111 100000 01000: 31 of 31, 32 of 63 and 8 of 31.
  shows(FLYBACK_RGB565, {0x08, 0xfc}, {255, 130, 66});
  shows(FLYBACK_RGBA_OVER_BLACK, {250, 150, 100, 153}, {150, 90, 60});
  shows(FLYBACK_BGRA_OVER_BLACK, {250, 150, 100, 153}, {60, 90, 150});
}

TEST_CASE("the library takes settings as they are typed, and puts a key back") {
  const Handle monitor = {flyback_open_file("arcade-20", flyback_usual_threads(), nullptr, 0),
                          flyback_close};
  for (const char* setting : {"look.mask=80", "fit=cover", "fill"})
    CHECK(flyback_apply(monitor.get(), setting) == FLYBACK_OK);
  CHECK(failed_with(monitor, flyback_apply(monitor.get(), "fit=sideways"), "contain"));
  CHECK(std::string(flyback_changes(monitor.get())) == "look.mask=80\n");
  CHECK(flyback_reset(monitor.get(), "look.mask") == FLYBACK_OK);
  CHECK(std::string(flyback_changes(monitor.get())).empty());
  std::array<char, 200> error{};
  CHECK(flyback_open_file("missing.toml", 1, error.data(), error.size()) == nullptr);
  CHECK(std::string(error.data()).find("missing.toml") != std::string::npos);
}

TEST_CASE("a frame that starts afresh has no afterglow of the one before") {
  const auto black_after_white = [](bool starts_afresh) {
    const Handle monitor = open_preset("ideal");
    REQUIRE(flyback_apply(monitor.get(), "phosphor.afterglow_green=0.5") == FLYBACK_OK);
    const Pixels white(640, 480, FLYBACK_RGB, {255, 255, 255});
    const Pixels black(640, 480, FLYBACK_RGB);
    const Pixels picture(32, 24, FLYBACK_RGB);
    REQUIRE(flyback_draw(monitor.get(), &white.image, 0, &picture.image) == FLYBACK_OK);
    if (starts_afresh) flyback_start_afresh(monitor.get());
    REQUIRE(flyback_draw(monitor.get(), &black.image, 1.0 / 60, &picture.image) == FLYBACK_OK);
    return picture.middle(1);
  };
  CHECK(black_after_white(false) > 150);
  CHECK(black_after_white(true) <= 1);
}

TEST_CASE("the library keeps each colour in its place, in every format") {
  const Handle monitor = open_preset("ideal");
  for (const flyback_format in : {FLYBACK_BGRA, FLYBACK_RGBA, FLYBACK_RGB}) {
    for (const flyback_format out : {FLYBACK_BGRA, FLYBACK_RGBA, FLYBACK_RGB}) {
      const Pixels frame(640, 480, in, {200, 120, 60, 0});
      const Pixels picture(45, 34, out);
      REQUIRE(flyback_draw(monitor.get(), &frame.image, 0, &picture.image) == FLYBACK_OK);
      const bool swapped = (in == FLYBACK_BGRA) != (out == FLYBACK_BGRA);
      CHECK(is_ideal(picture.middle(0), swapped ? 60 : 200));
      CHECK(is_ideal(picture.middle(1), 120));
      CHECK(is_ideal(picture.middle(2), swapped ? 200 : 60));
      if (out != FLYBACK_RGB) CHECK(picture.middle(3) == 255);
    }
  }
}

TEST_CASE("the library follows strides, bottom-up ones too") {
  const Handle monitor = open_preset("ideal");
  Pixels frame(640, 480, FLYBACK_RGB);
  std::fill_n(frame.bytes.begin(), frame.bytes.size() / 2, 255);
  Pixels wide(50, 30, FLYBACK_BGRA, {9, 9, 9, 9});
  const flyback_image upside_down = {&wide.bytes[29 * 200], 40, 30, -200, FLYBACK_BGRA};
  REQUIRE(flyback_draw(monitor.get(), &frame.image, 0, &upside_down) == FLYBACK_OK);
  CHECK(wide.at(39, 5, 1) == 0);
  CHECK(is_ideal(wide.at(39, 25, 1), 255));
  CHECK(wide.at(40, 25, 1) == 9);
}

TEST_CASE("the library chooses a mode for a frame's size") {
  const Handle monitor = open_preset(nullptr);
  const auto chosen = [&](int width, int height) {
    flyback_mode mode{};
    REQUIRE(flyback_choose_mode(monitor.get(), width, height) == FLYBACK_OK);
    flyback_get_mode(monitor.get(), &mode);
    return mode;
  };
  CHECK(chosen(800, 600).line_khz == doctest::Approx(37.879).epsilon(1e-4));  // VESA's.
  CHECK(chosen(16, 16).width == 640);
  for (const auto [width, height] : {std::array{256, 224}, {352, 288}, {960, 540}}) {
    const flyback_mode mode = chosen(width, height);
    CHECK((mode.width == width && mode.height == height && mode.line_khz >= 29.7));
  }
  CHECK(grey_shown(monitor, 0) > 110);
}

TEST_CASE("through the library, a later mode blanks the picture until it locks") {
  const Handle monitor = open_preset("ideal");
  CHECK(is_ideal(grey_shown(monitor, 1e9), 128));
  REQUIRE(flyback_set_mode(monitor.get(), "800x600@72") == FLYBACK_OK);
  CHECK(grey_shown(monitor, 1e9 + 0.1) == 0);
  CHECK(is_ideal(grey_shown(monitor, 1e9 + 1.5), 128));
  CHECK(is_ideal(grey_shown(monitor, 0), 128));
}

TEST_CASE("keys, buttons and the bus reach only their own monitor") {
  const Handle other = open_preset("ideal");
  const Handle monitor = open_preset("ideal");
  const int before = grey_shown(monitor, 0);
  SUBCASE("key") { CHECK(flyback_set(monitor.get(), "controls.contrast", "50") == FLYBACK_OK); }
  SUBCASE("button") {
    for (int i = 0; i < 15; ++i) CHECK(flyback_press(monitor.get(), "left") == FLYBACK_OK);
  }
  SUBCASE("bus") {
    const std::array<std::uint8_t, 2> contrast = {0x02, 0x60};
    CHECK(flyback_i2c(monitor.get(), 0x44, contrast.data(), 2, nullptr, 0) == FLYBACK_OK);
  }
  CHECK(grey_shown(monitor, 0.1) < before - 10);
  CHECK(grey_shown(other, 0.1) == before);
}

TEST_CASE("the library reads a chip, and reports a refusal") {
  const Handle monitor = open_preset(nullptr);
  std::array<std::uint8_t, 21> registers{};
  const std::uint8_t first = 0;
  REQUIRE(flyback_i2c(monitor.get(), 0x3a, &first, 1, registers.data(), registers.size()) ==
          FLYBACK_OK);
  CHECK(std::abs((registers[6] << 4 | registers[7] >> 4) - 525) <= 2);  // Vperiod, in lines.
  CHECK(flyback_i2c(monitor.get(), 0x10, &first, 1, nullptr, 0) == FLYBACK_NACK);
}

TEST_CASE("the library refuses bad input, and carries on") {
  std::array<char, 200> error{};
  CHECK(flyback_open("ideel", 1, error.data(), error.size()) == nullptr);
  CHECK(std::string(error.data()).ends_with("did you mean 'ideal'?"));
  CHECK(flyback_open_toml("[gun]\ngamma = 9", 1, error.data(), 8) == nullptr);
  CHECK(std::string(error.data()) == "TOML:2:");
  CHECK(flyback_open_toml(nullptr, 1, nullptr, 99) == nullptr);
  CHECK(flyback_open(nullptr, 0, nullptr, 0) == nullptr);
  CHECK(flyback_press(nullptr, "menu") == FLYBACK_ERROR);
  flyback_close(nullptr);

  const Handle monitor(flyback_open_toml("base = 'ideal'", 1, nullptr, 0), flyback_close);
  flyback_monitor* self = monitor.get();
  const Pixels frame(640, 480, FLYBACK_RGB);
  Pixels small(8, 8, FLYBACK_RGB);
  CHECK(failed_with(monitor, flyback_set(self, "controls.contrast", "101"), "0 to 100"));
  CHECK(
      failed_with(monitor, flyback_set(self, "deflection.preferred_mode", "big"), "unknown mode"));
  CHECK(failed_with(monitor, flyback_set(self, nullptr, "1"), "NULL"));
  CHECK(failed_with(monitor, flyback_set_mode(self, "99999x1@60"), "width"));
  CHECK(failed_with(monitor, flyback_choose_mode(self, -1, 0), "each side"));
  CHECK(failed_with(monitor, flyback_get_mode(self, nullptr), "NULL"));
  CHECK(failed_with(monitor, flyback_press(self, "eject"), "degauss"));
  CHECK(failed_with(monitor, flyback_i2c(self, 0x88, nullptr, 0, nullptr, 0), "0x7f"));
  CHECK(failed_with(monitor, flyback_i2c(self, 0x44, nullptr, 1, nullptr, 0), "NULL"));
  CHECK(failed_with(monitor, flyback_draw(self, &small.image, 0, &small.image), "takes 640x480"));
  CHECK(failed_with(monitor, flyback_draw(self, &frame.image, NAN, &small.image), "time"));
  CHECK(failed_with(monitor, flyback_draw(self, &frame.image, 0, nullptr), "no pixels"));
  small.image.stride = 23;
  CHECK(failed_with(monitor, flyback_draw(self, &frame.image, 0, &small.image), "stride"));
  small.image.format = 3;
  CHECK(failed_with(monitor, flyback_draw(self, &frame.image, 0, &small.image), "format"));
  CHECK(is_ideal(grey_shown(monitor, 0), 128));
}

TEST_CASE("threads: two monitors at once draw what each would alone") {
  const Pixels frame(640, 480, FLYBACK_RGB, {200, 120, 60});
  const auto draw = [&frame](Pixels* picture, int threads) {
    const Handle monitor = open_preset("worn-17", threads);
    for (int n = 0; n < 3; ++n)
      flyback_draw(monitor.get(), &frame.image, n / 60.0, &picture->image);
  };
  std::array<Pixels, 3> pictures = {
      {{800, 300, FLYBACK_BGRA}, {800, 300, FLYBACK_BGRA}, {800, 300, FLYBACK_BGRA}}};
  draw(&pictures[0], 1);
  std::thread other(draw, &pictures[1], 2);
  draw(&pictures[2], 3);
  other.join();
  CHECK(pictures[0].middle(2) > 100);
  CHECK((pictures[0].bytes == pictures[1].bytes && pictures[0].bytes == pictures[2].bytes));
}

}  // namespace
