// What flyback.h gives a host to build its controls from.
#include <doctest/doctest.h>
#include <flyback.h>

#include <memory>
#include <string>
#include <vector>

namespace {

TEST_CASE("every key that the library lists has its usual value, its limits and its choices") {
  int index = 0;
  for (; const flyback_key* key = flyback_key_at(index); ++index) {
    CAPTURE(key->name);
    const std::unique_ptr<flyback_monitor, decltype(&flyback_close)> monitor(
        flyback_open(nullptr, 1, nullptr, 0), flyback_close);
    CHECK(std::string(flyback_get(monitor.get(), key->name)) == key->usual);
    for (const char* const* choice = key->choices; choice != nullptr && *choice != nullptr;
         ++choice)
      CHECK(flyback_set(monitor.get(), key->name, *choice) == FLYBACK_OK);
    if (key->lowest == key->highest) continue;
    for (const double beyond : {key->lowest - 1, key->highest + 1})
      CHECK(flyback_set(monitor.get(), key->name, std::to_string(beyond).c_str()) == FLYBACK_ERROR);
  }
  CHECK(index > 100);
  CHECK(flyback_key_at(-1) == nullptr);
}

TEST_CASE("the library reads a size as the command line does") {
  const std::unique_ptr<flyback_monitor, decltype(&flyback_close)> monitor(
      flyback_open(nullptr, 1, nullptr, 0), flyback_close);
  const auto size_for = [&](const char* text, const flyback_image* frame) {
    int width = 0;
    int height = 0;
    return flyback_picture_size(monitor.get(), text, frame, &width, &height) == FLYBACK_OK
               ? std::to_string(width) + 'x' + std::to_string(height)
               : flyback_error(monitor.get());
  };
  CHECK(size_for("auto", nullptr) == "1440x1080");
  CHECK(size_for("720p", nullptr) == "1280x720");
  CHECK(size_for("x768", nullptr) == "1024x768");
  CHECK(size_for("large", nullptr).starts_with("size must be WxH"));
  std::vector<std::uint32_t> pixels(std::size_t{90} * 160);
  const flyback_image tall = {pixels.data(), 90, 160, 0, FLYBACK_BGRA};
  flyback_apply(monitor.get(), "fill");
  CHECK(size_for("auto", &tall) == "1080x1920");
}

}  // namespace
