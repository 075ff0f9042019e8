// What the player does for its user, without a window.
#include "tests/player/sitting.h"

namespace flyback {
namespace {

std::string key_of(Player& player, std::string_view name) {
  Settings settings = player.tuning().in_effect();
  return find_key(keys_of(settings), name).text();
}

Sitting::Deed key_is(const std::string& name, const std::string& value) {
  return [=](Player& player) { CHECK_MESSAGE(key_of(player, name) == value, name); };
}

Sitting::Deed tune(const std::string& name, const std::string& value) {
  return [=](Player& player) {
    player.tuning().end_step();
    player.tuning().set_key({name, value});
  };
}

Sitting::Deed frame_with(const std::string& name, const std::string& value) {
  return [=](Player& player) {
    player.tuning().end_step();
    player.tuning().set_option(name, value);
  };
}

Sitting::Deed notice_is(Notices::Topic topic, const std::string& text) {
  return [=](Player& player) { CHECK(player.notices().on(topic) == text); };
}

Sitting::Deed cutout_is(Size size) {
  return [=](Player& player) { CHECK(player.info().cutout.size_from({64, 48}) == size); };
}

TEST_CASE("an open panel holds the film, and closing it goes on to the next but never quits") {
  Sitting sitting({kFiveSeconds, kFiveSecondsAgain});
  sitting.options.excerpt.duration_s = 1;
  const auto plays = [](const char* name) {
    return [name](Player& player) { CHECK(player.input().name() == name); };
  };
  sitting.press("t").until_the_end().wait(1).then(plays(kFiveSeconds));
  sitting.press("t").wait(0.1).then(plays(kFiveSecondsAgain));
  sitting.press("Ctrl+E").until_the_end().press("Escape").wait(1).press(" ").until_the_end();
  CHECK(sitting.run());
}

TEST_CASE("the monitor's menu holds the film too") {
  Sitting sitting({kFiveSeconds});
  sitting.options.excerpt.duration_s = 1;
  CHECK(sitting.press("Tab").until_the_end().wait(1).run());
}

TEST_CASE("a panel that was only looked at lets the player close, and has cost nothing since") {
  Sitting sitting({kFiveSeconds});
  sitting.options.excerpt.duration_s = 1;
  sitting.press("t").then([](Player& player) { CHECK(player.picture_size().width < 200); });
  sitting.press("t").then([&](Player& player) {
    CHECK(player.picture_size() == sitting.devices.window_size);
    CHECK(std::exchange(sitting.devices.panels_presented, 0) > 0);
  });
  CHECK(!sitting.wait(2).run());
  CHECK(sitting.devices.panels_presented == 0);
}

TEST_CASE("undo and redo go through keys, controls, framing and monitors") {
  Sitting sitting({"pattern:grey"}, {64, 48});
  const auto monitor_is = [](const char* name) {
    return [name](Player& player) { CHECK(player.tuning().loaded().name == name); };
  };
  const auto fills = [](bool is_on) {
    return [is_on](Player& player) { CHECK(player.tuning().choice().framing.fills == is_on); };
  };
  sitting.then(tune("look.glow", "90")).press("1");
  sitting.send({.kind = WindowEvent::kKey, .text = "1", .is_repeat = true});
  sitting.then(key_is("controls.contrast", "76")).then(frame_with("fill", "true")).press("c");
  sitting.then(monitor_is("amber-12")).then(key_is("look.glow", "90"));
  sitting.press("Ctrl+Z").then(monitor_is("multisync-17")).then(fills(true));
  sitting.press("Ctrl+Z").then(fills(false)).then(key_is("controls.contrast", "76"));
  sitting.press("Ctrl+Z").then(key_is("controls.contrast", "80")).then(key_is("look.glow", "90"));
  sitting.press("Ctrl+Z").then(key_is("look.glow", "50"));
  sitting.press("Ctrl+Z").then(notice_is(Notices::kAction, "Nothing to undo"));
  sitting.press("Ctrl+Shift+Z").press("Ctrl+Shift+Z").then(key_is("controls.contrast", "76"));
  sitting.then(tune("gun.gamma", "2")).press("Ctrl+Shift+Z");
  sitting.then(notice_is(Notices::kAction, "Nothing to redo")).then(key_is("gun.gamma", "2"));
  sitting.then([](Player& player) {
    player.tuning().reset_all();
    CHECK(player.tuning().in_effect() == load_monitor("multisync-17"));
  });
  sitting.press("Ctrl+Z").then(key_is("gun.gamma", "2")).then(key_is("look.glow", "90"));
  CHECK(sitting.run());
}

TEST_CASE("a grid or a crop belongs to the file that it was chosen for") {
  Sitting sitting({kFiveSeconds, kFiveSecondsAgain}, {64, 48});
  sitting.press(" ").then(frame_with("pixels", "32x24")).then(cutout_is({32, 24}));
  sitting.press(">").then(cutout_is({64, 48}));
  sitting.then(frame_with("crop", "40:30")).then(cutout_is({40, 30}));
  sitting.press("<").then(cutout_is({32, 24})).then([](Player& player) {
    CHECK_THROWS_AS(player.tuning().set_option("crop", "65:48"), Error);
    CHECK(player.tuning().as_choice().framing.crop == CropOption{});
  });
  sitting.press(">").then(cutout_is({40, 30})).press("Ctrl+Z").then(cutout_is({64, 48}));
  CHECK(sitting.run());
}

TEST_CASE("the command keeps auto, and the window looks for a grid whenever that would") {
  ScratchFolder folder;
  Sitting sitting({folder.write_grey_picture({640, 480})}, {64, 48});
  sitting.then([](Player& player) {
    Tuning& tuning = player.tuning();
    CHECK(!tuning.take_need_to_look());
    // It is a mode of the first monitor, and not of this one.
    tuning.select_monitor("arcade-20");
    CHECK(tuning.take_need_to_look());
    tuning.select_monitor("studio-20");
    CHECK(!tuning.take_need_to_look());
    CHECK(monitor_to_export(tuning, {}).framing == FramingOptions{});
    CHECK(monitor_to_export(tuning, {.grid = PixelGrid{}}).framing.pixels.kind ==
          PixelsOption::kAuto);
  });
  CHECK(sitting.run());
}

TEST_CASE("fill says what it cuts off, and a notice goes when it is no longer true") {
  for (const auto& [window, text] :
       {std::pair(Size{160, 90}, "Fill cuts off 25% of the picture, at the top and bottom"),
        {Size{80, 120}, "Fill cuts off 50% of the picture, at the sides"}}) {
    Sitting sitting({kFiveSeconds}, window);
    sitting.press(" ").then(frame_with("fill", "true")).press("m").wait(0.2);
    sitting.then(notice_is(Notices::kFill, text));
    sitting.press("Ctrl+Z").wait(0.2).then(notice_is(Notices::kFill, ""));
    CHECK(sitting.run());
  }
}

TEST_CASE("the window says why scan lines cannot show, until they are no longer asked for") {
  Sitting sitting({"pattern:grey"}, {160, 120});
  sitting.then(frame_with("mode", "640x480@60"));
  sitting.then(frame_with("lines", "240")).press("m").wait(0.2).then([](Player& player) {
    CHECK(player.notices().on(Notices::kLines).starts_with("240 scan lines are too fine"));
  });
  CHECK(sitting.press("Ctrl+Z").wait(0.2).then(notice_is(Notices::kLines, "")).run());
}

TEST_CASE("the divider is dragged without a pause, and Esc closes the bar's menu alone") {
  Sitting sitting({kFiveSeconds});
  sitting.press("b").drag({205, 100}, {100, 90}).then([](Player& player) {
    CHECK(player.viewer().overlays().divider == 0.25);
    CHECK(!player.state().is_paused());
  });
  // The last button but one, and then what would be the menu's first entry.
  sitting.click({355, 210}).press("Escape").click({390, 30});
  CHECK(sitting.then([](Player& player) { CHECK(player.state().is_paused()); }).run());
}

TEST_CASE("the loupe is a close-up in a corner, and leaves the rest alone") {
  constexpr Size kWindow = {384, 288};
  Sitting sitting({"pattern:bars"}, kWindow);
  // With a mask, --zoom works in the phosphors' own colours, and a loupe does not.
  sitting.options.monitor.overrides = {{"tube.mask", "none"}};
  CanvasBuffer plain(kWindow);
  CanvasBuffer close_up({128, 96});
  sitting.then([&](Player& player) { player.viewer().draw_monitor(plain.view()); });
  sitting.send({.kind = WindowEvent::kUnderPointer, .pixel = {191.5, 143.5}}).press("z").wait(0.1);
  sitting.then([&](Player& player) {
    player.tuning().set_option("zoom", "24");
    const Canvas seen = sitting.devices.screen.view();
    player.viewer().draw_monitor(close_up.view());
    for (int y = 2; y < 94; ++y)
      REQUIRE(
          std::equal(close_up.view().at(2, y), close_up.view().at(126, y), seen.at(246, 12 + y)));
    for (int y = 160; y < kWindow.height; ++y)
      REQUIRE(std::equal(seen.row(y), seen.at(kWindow.width, y), plain.view().row(y)));
  });
  CHECK(sitting.run());
}

TEST_CASE("at another speed the film takes its share of the time, with every frame on its sound") {
  for (const auto& each : {std::pair("[[[", 0.25), {"]]", 1.5}, {"]]]]]]]", 4.0}}) {
    const double speed = each.second;
    INFO("speed ", speed);
    Sitting sitting({kFiveSeconds}, {32, 24});
    FakeDevices& devices = sitting.devices;
    devices.draw_cost_s = 0.002;
    sitting.options.keep_open = true;
    sitting.press(" ").press("Down");
    for (const char key : std::string_view(each.first)) sitting.press({key});
    sitting.wait(3).then([&](Player& /*player*/) {
      devices.presented_at_s.clear();
      devices.samples_heard = 0;
      devices.first_heard_at_s = HUGE_VAL;
    });
    sitting.press(" ").until_the_end().then([&](Player& /*player*/) {
      const double heard_s = devices.last_heard_at_s - devices.first_heard_at_s;
      CHECK(std::abs(heard_s - 5 / speed) < 0.1 / std::min(speed, 1.0));
      CHECK(std::abs(static_cast<double>(devices.samples_heard) / 48'000 - heard_s) < 0.001);
      for (int frame = 10; frame < 140; ++frame) {
        const double heard_at_s = devices.first_heard_at_s + frame / (30 * speed);
        REQUIRE(std::any_of(devices.presented_at_s.begin(), devices.presented_at_s.end(),
                            [&](double at_s) { return std::abs(at_s - heard_at_s) < 0.004; }));
      }
    });
    CHECK(sitting.run());
  }
}

}  // namespace
}  // namespace flyback
