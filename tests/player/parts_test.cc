// The parts of the player that touch no file, window or clock.
#include <doctest/doctest.h>

#include "pipeline/front/framing_options.h"
#include "player/window/pacer.h"
#include "player/window/play_state.h"
#include "player/window/playlist.h"

namespace flyback {
namespace {

TEST_CASE("a playlist ends, loops, and keeps its place when an input is struck off") {
  Playlist list({"a", "b", "c"}, false);
  list.arrive_at(2);
  CHECK(!list.after_the_end(true));
  CHECK(!list.has(list.skipped(2, 1)));
  list.strike_off(0);
  CHECK(list.name(list.index()) == "c");
  CHECK(list.toggle_loop());
  CHECK(list.after_the_end(true) == list.index());
  CHECK(!list.after_the_end(false));

  Playlist loop({"a", "b"}, true);
  CHECK(loop.skipped(0, -1) == 1);
  loop.insert_next({"e"});
  loop.insert_and_arrive(1, "d");
  CHECK(loop.name(loop.after_the_end(true).value_or(0)) == "e");
  loop.arrive_at(3);
  CHECK(loop.after_the_end(true) == 0);
  CHECK(!loop.toggle_loop());
  CHECK(!loop.after_the_end(true));
}

TEST_CASE("a pause lasts through a seek, and nothing opens a player that has closed") {
  PlayState state;
  state.toggle_pause();
  state.note_frame_shown();
  CHECK(state.is(PlayState::kPaused));
  state.await_frame(state.motion());
  state.note_frame_shown();
  state.toggle_pause();
  CHECK(state.is(PlayState::kPlaying));
  state.close();
  state.await_frame(Motion::kPlaying);
  CHECK(state.is(PlayState::kClosed));
}

TEST_CASE("a frame is begun as early as drawing has been found to take") {
  Pacer pacer;
  for (int frame = 0; frame < 100; ++frame) {
    pacer.note_draw_cost(0.010);
    pacer.note_present_cost(0.008);
  }
  CHECK(pacer.slack_s(1.1, 1.0) == doctest::Approx(0.1 - 0.010 - Pacer::kHeadStartS));
  CHECK(pacer.must_overlap(1, 1 + 1.0 / 60, 1));
  CHECK(!pacer.must_overlap(1, 1 + 1.0 / 50, 1));
}

TEST_CASE("each framing option gives back a text that sets it as it was") {
  const std::vector<std::pair<const char*, const char*>> cases = {
      {"crop", "auto"},
      {"crop", "100:50"},
      {"crop", "100:50:3:0"},
      {"pixels", "off"},
      {"pixels", "256x224"},
      {"aspect", "16:9"},
      {"aspect", "2.3911"},
      {"mode", "480i"},
      {"mode", "800x600@59.94"},
      {"mode", "1000x700i@87.3"},
      {"mode", "12.6 320 328 376 400 200 206 207 225 doublescan +vsync"},
      {"mode", "1.259 32 33 38 40 480 490 492 525"},
      {"fit", "cover"},
      {"fill", "true"},
      {"portrait", "true"},
      {"size", "x360"},
      {"size", "4k"},
      {"zoom", "3"},
      {"zoom", "2.5@0.1,0.9"},
      {"exposure", "-1.5"},
      {"peak-nits", "600"}};
  for (const auto& each : cases) {
    INFO(each.first, " ", each.second);
    const FramingOption& option = *find_framing_option(each.first);
    FramingOptions given;
    CHECK(!option.get(given));
    option.set(given, each.second, each.first);
    FramingOptions again;
    option.set(again, option.get(given).value_or(""), each.first);
    CHECK(again == given);
  }
}

}  // namespace
}  // namespace flyback
