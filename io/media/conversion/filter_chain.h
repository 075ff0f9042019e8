#pragma once

#include "io/media/av.h"

struct AVFilterContext;
struct AVFilterGraph;

namespace flyback {

// A libavfilter graph for pictures or sound like one example. Options are set one by one and never
// parsed from a description, so no file name needs escaping.
class FilterChain {
 public:
  // Frames' times are in these.
  static constexpr AVRational kTimeBase = {1, 1'000'000};

  static bool has_filter(const char* name);

  explicit FilterChain(const AVFrame& example);

  FilterChain& add(const char* filter, const av::Options& options = {});
  void finish();

  [[nodiscard]] bool suits(const AVFrame& frame) const;
  // Null ends the stream.
  void push(const AVFrame* frame);
  // Returns whether there was a frame.
  bool pull(AVFrame& frame);
  [[nodiscard]] double time_s(const AVFrame& pulled) const;

 private:
  struct FreeGraph {
    void operator()(AVFilterGraph* graph) const;
  };
  struct Kind {
    Size size;
    int format = 0;
    AVColorSpace matrix{};
    AVColorRange range{};
    AVColorTransferCharacteristic transfer{};
    AVColorPrimaries primaries{};
    std::pair<int, int> pixel_aspect;
    bool operator==(const Kind&) const = default;
  };
  static Kind kind_of(const AVFrame& frame);
  int check(int status) const;
  AVFilterContext* create(const char* filter, const av::Options& options);

  Kind kind_;
  bool is_for_sound_;
  std::unique_ptr<AVFilterGraph, FreeGraph> graph_;
  AVFilterContext* source_ = nullptr;
  AVFilterContext* last_ = nullptr;
};

}  // namespace flyback
