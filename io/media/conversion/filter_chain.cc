#include "io/media/conversion/filter_chain.h"

#include <array>

extern "C" {
#include <libavfilter/avfilter.h>
#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
}

namespace flyback {
namespace {

bool is_sound(const AVFrame& frame) { return frame.nb_samples > 0; }

}  // namespace

void FilterChain::FreeGraph::operator()(AVFilterGraph* graph) const { avfilter_graph_free(&graph); }

FilterChain::Kind FilterChain::kind_of(const AVFrame& frame) {
  return {{frame.width, frame.height},
          frame.format,
          frame.colorspace,
          frame.color_range,
          frame.color_trc,
          frame.color_primaries,
          {frame.sample_aspect_ratio.num, std::max(frame.sample_aspect_ratio.den, 1)}};
}

bool FilterChain::has_filter(const char* name) { return avfilter_get_by_name(name) != nullptr; }

FilterChain::FilterChain(const AVFrame& example)
    : kind_(kind_of(example)),
      is_for_sound_(is_sound(example)),
      graph_(av::allocated(avfilter_graph_alloc())) {
  graph_->nb_threads = 1;
  if (is_for_sound_) {
    std::array<char, 256> speakers{};
    av_channel_layout_describe(&example.ch_layout, speakers.data(), speakers.size());
    source_ = last_ =
        create("abuffer",
               {{"sample_rate", std::to_string(example.sample_rate)},
                {"sample_fmt", av_get_sample_fmt_name(static_cast<AVSampleFormat>(example.format))},
                {"channel_layout", speakers.data()}});
    return;
  }
  source_ = last_ = create(
      "buffer",
      {{"video_size", fmt::format("{}x{}", example.width, example.height)},
       {"pix_fmt", std::to_string(example.format)},
       {"time_base", fmt::format("1/{}", kTimeBase.den)},
       // From FFmpeg 7 on, these three overrule the frames' own.
       {"pixel_aspect", fmt::format("{}/{}", kind_.pixel_aspect.first, kind_.pixel_aspect.second)},
       {"colorspace", std::to_string(example.colorspace)},
       {"range", std::to_string(example.color_range)}});
}

int FilterChain::check(int status) const {
  return av::check(status,
                   is_for_sound_ ? "cannot convert the sound" : "cannot convert the picture");
}

AVFilterContext* FilterChain::create(const char* filter, const av::Options& options) {
  const AVFilter* kind = avfilter_get_by_name(filter);
  if (kind == nullptr) throw Error("this FFmpeg lacks the {} filter", filter);
  AVFilterContext* context =
      av::allocated(avfilter_graph_alloc_filter(graph_.get(), kind, nullptr));
  av::Dictionary dictionary(options);
  av::check(avfilter_init_dict(context, dictionary.address()),
            fmt::format("the {} filter failed", filter));
  return context;
}

FilterChain& FilterChain::add(const char* filter, const av::Options& options) {
  AVFilterContext* next = create(filter, options);
  check(avfilter_link(last_, 0, next, 0));
  last_ = next;
  return *this;
}

void FilterChain::finish() {
  add(is_for_sound_ ? "abuffersink" : "buffersink");
  check(avfilter_graph_config(graph_.get(), nullptr));
}

bool FilterChain::suits(const AVFrame& frame) const { return kind_of(frame) == kind_; }

void FilterChain::push(const AVFrame* frame) { check(av_buffersrc_write_frame(source_, frame)); }

bool FilterChain::pull(AVFrame& frame) {
  av_frame_unref(&frame);
  const int status = av_buffersink_get_frame(last_, &frame);
  return status != AVERROR(EAGAIN) && status != AVERROR_EOF && check(status) >= 0;
}

double FilterChain::time_s(const AVFrame& pulled) const {
  return static_cast<double>(pulled.pts) * av_q2d(av_buffersink_get_time_base(last_));
}

}  // namespace flyback
