// The logic behind the panel and the bar.
#include <set>

#include "io/folder.h"
#include "pipeline/base/text.h"
#include "player/options/render_options.h"
#include "player/window/panel/preset_pictures.h"
#include "player/window/panel/slider_scale.h"
#include "tests/player/sitting.h"

namespace flyback {
namespace {

TEST_CASE("an export holds the last film until it ends, and holds up no other") {
  using enum Ending::Next;
  using enum Ending::Step;
  Ending ending;
  CHECK(ending.decide({.next = kAnother, .is_exporting = true}) == kGoOn);
  CHECK(ending.decide({.next = kTheSame, .is_tuning = true}) == kGoOn);
  CHECK(ending.decide({.next = kNothing, .is_exporting = true}) == kWait);
  CHECK(ending.decide({.next = kNothing}) == kClose);
}

TEST_CASE("each key has a label of its own, and a slider with round steps from end to end") {
  Settings settings;
  std::set<std::string> labels;
  for (const Key& key : keys_of(settings)) {
    INFO(key.name);
    CHECK((labels.emplace(key.label).second && key.label.find('_') == std::string_view::npos));
    if (!std::holds_alternative<double*>(key.member)) continue;
    const SliderScale scale(key);
    CHECK((scale.value_at(0) == key.lowest && scale.value_at(1) == key.highest));
    for (int step = 1; step <= 100; ++step) {
      const double value = scale.value_at(step / 100.0);
      REQUIRE(value >= scale.value_at((step - 1) / 100.0));
      REQUIRE(fmt::format("{}", value).size() <= 6);
      REQUIRE(scale.value_at(scale.share_of(value)) == value);
      if (key.steps == Steps::kWhole) REQUIRE(value == std::round(value));
    }
  }
  const std::vector<Key> keys = keys_of(settings);
  CHECK(SliderScale(find_key(keys, "tape.generations")).value_at(0.4) == 5);
  // The geometric mean of 300 and 100000.
  CHECK(SliderScale(find_key(keys, "tube.radius_mm")).value_at(0.5) == 5480);
}

TEST_CASE("every button of the bar can be reached in a window of any size") {
  for (const Size picture : {Size{320, 240}, {300, 500}, {1024, 768}, {3840, 2160}}) {
    const BarLayout layout = lay_out_bar({.picture = picture,
                                          .has_seek_bar = true,
                                          .has_other_inputs = true,
                                          .has_sound = true,
                                          .shows_menu = true});
    const ControlBar bar = {layout, std::nullopt};
    CHECK(layout.buttons.size() == 21);
    for (const BarButton& button : bar.layout.buttons) {
      const Box& box = button.box;
      CHECK((box.left >= 0 && box.top >= 0 && box.right() <= picture.width &&
             box.bottom() <= SeekBar::top_in(picture)));
      CHECK(bar.button_at({1.0 * box.left, 1.0 * box.top}) == &button);
      CHECK(bar.button_at({box.right() - 1.0, box.bottom() - 1.0}) == &button);
    }
  }
}

RenderOptions render_for(const ExportChoices& choices, const ExportSubject& subject,
                         const FramingOptions& framing = {}) {
  MonitorChoice monitor;
  monitor.monitor = kDefaultMonitor;
  monitor.framing = framing;
  std::vector<std::string> words = words_for(portable(choices.arguments(subject, monitor)));
  words.insert(words.end(), {"-o", choices.free_path(subject)});
  return parse_render_options(words);
}

TEST_CASE("an export's choices become a render, and a bad one changes nothing") {
  ScratchFolder folder;
  const ExportSubject film = {
      .input = "films/a.mkv", .duration_s = 90, .position_s = 7.5, .picture = {1000, 500}};
  ExportChoices choices;
  choices.set_format("GIF animation", film);
  choices.set_size("x480");
  choices.set_from("1:00", film);
  choices.set_to(" 62.5", film);
  choices.set_folder(folder.path());
  choices.set_largest_size("8M");
  CHECK_THROWS_AS(choices.set_size("large"), Error);
  CHECK_THROWS_AS(choices.set_from("90", film), Error);
  CHECK_THROWS_AS(choices.set_to("60", film), Error);
  CHECK_THROWS_AS(choices.set_folder(folder.write("a-crt.gif", "mine")), Error);
  CHECK_THROWS_AS(choices.set_largest_size("small"), Error);

  RenderOptions render = render_for(choices, film, {.fills = true});
  CHECK(render.output.path == folder.path() + "/a-crt-2.gif");
  CHECK(render.monitor.framing.size == Size{960, 480});
  CHECK((render.excerpt.start_s == 60 && render.excerpt.duration_s == 2.5));
  CHECK(render.most_bytes == 8'000'000);

  for (const ExportFormat& format : export_formats()) {
    choices.set_format(format.name, film);
    render = render_for(choices, film);
    CHECK(is_a_picture(render.output.format) == !format.moves);
    CHECK(render.excerpt.start_s == (format.moves ? 60 : 7.5));
  }
  choices.set_from("70", film);
  CHECK(!choices.to_s(film));
}

TEST_CASE("a still is exported as a picture, or as five seconds of film") {
  const ExportSubject still = {.input = "-shot.jpg", .is_still = true};
  ExportChoices choices;
  choices.set_format("WebM video", {.input = "film.mp4"});
  CHECK(render_for(choices, still).output.path == "./-shot-crt.png");
  choices.set_format("MP4 video", still);
  CHECK(render_for(choices, still).excerpt.duration_s == 5);
}

TEST_CASE("an export of a signal keeps its rate and its format") {
  MonitorChoice monitor;
  monitor.monitor = kDefaultMonitor;
  monitor.signal.rate_hz = 20e6;
  monitor.signal.format = television::SampleFormat::kU8;
  std::vector<std::string> words = words_for(ExportChoices().arguments({"cvbs:a.u8"}, monitor));
  words.insert(words.end(), {"-o", "a.mp4"});
  const television::CvbsOptions signal = parse_render_options(words).monitor.signal;
  CHECK((signal.rate_hz == 20e6 && signal.format == television::SampleFormat::kU8));
}

TEST_CASE("a folder is listed in natural order, by kind") {
  ScratchFolder folder;
  for (const char* name : {"b10.MP4", "b9.png", ".hidden.mp4", "notes.txt"}) folder.write(name, "");
  std::filesystem::create_directory(folder.path() + "/more.mp4");
  const auto [folders, media, others] = list_folder(folder.path());
  CHECK(folders == std::vector{folder.path() + "/more.mp4"});
  CHECK(media == std::vector{folder.path() + "/b9.png", folder.path() + "/b10.MP4"});
  CHECK(others.size() == 1);
  CHECK_THROWS_AS(list_folder(folder.path() + "/gone"), Error);
}

TEST_CASE("each preset has a picture of its own") {
  std::vector<CanvasBuffer> pictures;
  for (const std::string& name : preset_names()) {
    INFO(name);
    CanvasBuffer picture = picture_of_monitor(load_monitor(name), {72, 43});
    const std::span<const std::uint32_t> pixels(picture.view().pixels, 72 * 43);
    CHECK(std::any_of(pixels.begin(), pixels.end(),
                      [](auto pixel) { return (pixel & 0xff00) > 0x8000; }));
    CHECK(std::find(pictures.begin(), pictures.end(), picture) == pictures.end());
    pictures.push_back(std::move(picture));
  }
}

}  // namespace
}  // namespace flyback
