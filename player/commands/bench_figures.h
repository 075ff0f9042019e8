// What `flyback bench` measures. Times are the best of several rounds, since noise only adds.
#pragma once

#include "player/options/monitor_choice.h"

namespace flyback {

struct BenchOptions {
  MonitorChoice monitor;
  std::string input;
  bool json = false;
  std::string against;
};

struct Figure {
  std::string name;
  double value = 0;
};

// A table: each row has a name and the same figures.
struct Section {
  std::string name;
  std::string title;
  std::vector<std::pair<std::string, std::vector<Figure>>> rows;
};

struct BenchReport {
  std::string processor;
  std::string input;
  std::string mode;
  Size size;
  WhyFloats why_signal_in_floats;
  WhyFloats why_light_in_floats;
  std::vector<Section> sections;
};

// The first monitor that it runs is the one that --trace-bus follows.
BenchReport measure_everything(const BenchOptions& options, FileLedger& files);

}  // namespace flyback
