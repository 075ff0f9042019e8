// Which frames a render has. The expected times follow from the definitions in docs/render.md.
#include "player/rendering/timeline.h"

#include <doctest/doctest.h>

namespace flyback {
namespace {

using Step = Timeline::Step;

struct StepsTaken {
  std::vector<Step> written;
  std::vector<double> exposed_s;
};

StepsTaken steps_of(Timeline& timeline, const std::function<Step()>& next) {
  StepsTaken steps;
  while (!timeline.has_all_frames()) {
    const Step step = next();
    if (step.action == Step::kEnd) break;
    if (step.action == Step::kWrite) steps.written.push_back(step);
    if (step.action == Step::kExpose) steps.exposed_s.push_back(step.exposed_at_s);
  }
  return steps;
}

// Of a source that has a frame on every whole second, for ten seconds.
StepsTaken by_source(const Timeline::Request& request) {
  Timeline timeline(request);
  timeline.plan_run_in({2}, std::floor(timeline.first_wanted_s()));
  return steps_of(timeline, [&, time_s = -1.0]() mutable {
    if (++time_s == 10 || timeline.has_ended_by(time_s)) return Step{Step::kEnd};
    return timeline.step_for_frame(time_s, time_s + 1);
  });
}

StepsTaken by_clock(const Timeline::Request& request) {
  Timeline timeline(request);
  timeline.plan_run_in({2}, timeline.first_wanted_s());
  return steps_of(timeline, [&] {
    return timeline.tick_is_past_the_end() ? Step{Step::kEnd} : timeline.step_for_tick();
  });
}

TEST_CASE("an excerpt begins with the frame that is showing, and is cut to its length") {
  const StepsTaken steps = by_source({.start_s = 4.5, .duration_s = 2});
  REQUIRE(steps.written.size() == 3);
  CHECK(steps.exposed_s == std::vector<double>{2, 3});
  CHECK((steps.written[0].exposed_at_s == 4 && steps.written[0].from_s == 4.5));
  CHECK((steps.written[2].from_s == 6 && steps.written[2].until_s == 6.5));
}

TEST_CASE("a time that was rounded to milliseconds still means its frame") {
  CHECK(by_source({.start_s = 3.9995, .frames = 1}).written.at(0).exposed_at_s == 4);
  CHECK(by_source({.duration_s = 3.0005}).written.size() == 3);
}

TEST_CASE("even the shortest excerpt has one frame") {
  CHECK(by_source({.start_s = 2, .duration_s = 1e-6}).written.size() == 1);
  CHECK(by_clock({.duration_s = 1e-6, .rate = Ratio{25, 1}}).written.size() == 1);
}

TEST_CASE("a clock runs in on whole ticks, and not before the source begins") {
  CHECK(by_clock({.start_s = 5.25, .frames = 1, .rate = Ratio{1, 1}}).exposed_s ==
        std::vector{3.25, 4.25});
  CHECK(by_clock({.start_s = 1.25, .frames = 1, .rate = Ratio{1, 1}}).exposed_s ==
        std::vector{0.25});
}

TEST_CASE("a still has one frame unless more are asked for") {
  const auto count = [](Timeline::Request request) {
    request.rate = Ratio{30'000, 1001};
    request.source_has_no_length = true;
    return by_clock(request).written.size();
  };
  CHECK(count({}) == 1);
  CHECK(count({.frames = 7}) == 7);
  CHECK(count({.duration_s = 10.01}) == 300);
  CHECK(count({.duration_s = 10, .is_one_picture = true}) == 1);
}

TEST_CASE("segments share out the frames, wherever they are cut") {
  for (const std::optional<Ratio> rate : {std::optional<Ratio>(), std::optional(Ratio{7, 3})}) {
    const auto times = [&](const Segment& segment) {
      const Timeline::Request request = {
          .start_s = 0.5, .duration_s = 8, .rate = rate, .segment = segment};
      std::vector<double> from_s;
      for (const Step& step : (rate ? by_clock : by_source)(request).written)
        from_s.push_back(step.from_s);
      return from_s;
    };
    for (int tenths = 1; tenths < 90; ++tenths) {
      std::vector<double> joined = times({.until_s = tenths / 10.0});
      for (const double time_s : times({.from_s = tenths / 10.0})) joined.push_back(time_s);
      CHECK(joined == times({}));
    }
    CHECK(times({}).size() == (rate ? 19 : 9));
  }
}

TEST_CASE("an auto size needs the source from its start") {
  Timeline timeline({.start_s = 60});
  timeline.plan_run_in({2, false}, 60);
  CHECK(timeline.read_from_s() == 58);
  timeline.plan_run_in({2, true}, 60);
  CHECK(timeline.read_from_s() == 0);
}

}  // namespace
}  // namespace flyback
