// What the user has chosen in the filter's properties.
#pragma once

#include <string>
#include <vector>

namespace flyback::obs {

struct Request {
  // A change to any of this opens the monitor again, warm, since it might have to lock anew.
  struct Setup {
    std::string monitor;
    std::string size;
    std::vector<std::string> choices;  // As flyback_apply() takes them.
    std::string more;                  // The same, with spaces between. They have the last word.
    int searches_asked_for = 0;        // For a pixel grid.
    bool operator==(const Setup&) const = default;
  };

  Setup setup;
  std::vector<std::string> sliders;  // "key=value", of those that have been moved.
};

}  // namespace flyback::obs
