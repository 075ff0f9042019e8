// The OBS filter, a client of flyback.h. A frame takes three of OBS's turns:
//
//   turn   graphics thread                                    painter
//   n      draws the source, and asks for it to be read back
//   n + 1  lends that frame and a texture to the painter      draws the monitor
//   n + 2  takes both back, and shows the texture
//
// While the painter is busy the last picture stays, and only the newest frame waits for it.
#include <atomic>
#include <bit>
#include <utility>

#include "embed/obs/painter.h"
#include "embed/obs/properties.h"
#include "embed/obs/surfaces.h"

namespace flyback::obs {
namespace {

// A source that has not been drawn for so many turns was hidden, and its pictures are out of date.
constexpr int kTurnsUntilHidden = 3;

class SourceFilter {
 public:
  explicit SourceFilter(obs_source_t* self) : self_(self) {}
  ~SourceFilter() {
    painter_.reset();  // It may be in the surfaces, and nobody else is kept waiting for it.
    obs_enter_graphics();
    readback_.reset();
    upload_.reset();
    obs_leave_graphics();
  }
  SourceFilter(const SourceFilter&) = delete;
  SourceFilter& operator=(const SourceFilter&) = delete;

  [[nodiscard]] Painter& painter() { return *painter_; }

  // For any thread. It is the source's until the first picture's is known.
  [[nodiscard]] Size size() const {
    const Size source = source_size();
    const Size picture = std::bit_cast<Size>(shown_size_.load());
    return source == Size{} || picture == Size{} ? source : picture;
  }

  void begin_turn() { turns_unseen_ = std::min(turns_unseen_ + 1, kTurnsUntilHidden + 1); }

  // OBS may ask several times in a turn, for its preview and its projectors.
  void render() {
    const Size source = source_size();
    if (source == Size{}) return;
    if (turns_unseen_ > kTurnsUntilHidden) forget_the_past();
    if (std::exchange(turns_unseen_, 0) > 0) take_turn(source);
    upload_->draw();
  }

 private:
  // Empty if it has no picture.
  [[nodiscard]] Size source_size() const {
    obs_source_t* source = obs_filter_get_target(self_);
    if (source == nullptr) return {};
    const Size size = {static_cast<int>(obs_source_get_base_width(source)),
                       static_cast<int>(obs_source_get_base_height(source))};
    return size.width > 0 && size.height > 0 ? size : Size{};
  }

  void forget_the_past() {
    readback_->drop_waiting_frame();
    upload_->show_nothing();
    is_out_of_date_ = true;
  }

  void take_turn(Size source) {
    if (const std::optional<Painter::Result> result = painter_->collect()) {
      const bool is_to_be_shown = result->is_drawn && !is_out_of_date_;
      readback_->take_back();
      upload_->take_back(is_to_be_shown);
      if (is_to_be_shown) shown_size_ = std::bit_cast<std::uint64_t>(result->size);
      wanted_size_ = result->size;
      is_painting_ = false;
    }
    if (const std::optional<flyback_image> frame =
            is_painting_ ? std::nullopt : readback_->lend()) {
      painter_->start({*frame, upload_->lend(wanted_size_), captured_at_s_,
                       std::exchange(is_out_of_date_, false)});
      is_painting_ = true;
    }
    readback_->capture(obs_filter_get_target(self_), source);
    captured_at_s_ = 1e-9 * static_cast<double>(obs_get_video_frame_time());
  }

  obs_source_t* self_;
  std::unique_ptr<Readback> readback_ = std::make_unique<Readback>();
  std::unique_ptr<Upload> upload_ = std::make_unique<Upload>();
  std::unique_ptr<Painter> painter_ = std::make_unique<Painter>(
      [](const std::string& warning) { blog(LOG_WARNING, "flyback: %s", warning.c_str()); });
  std::atomic<std::uint64_t> shown_size_ = 0;  // An atomic Size would need libatomic under Clang.
  Size wanted_size_;
  double captured_at_s_ = 0;
  int turns_unseen_ = 1;
  bool is_painting_ = false;
  bool is_out_of_date_ = false;
};

SourceFilter& source_filter(void* filter) { return *static_cast<SourceFilter*>(filter); }

// Nothing may be thrown into OBS.
template <typename Work>
auto logging_failure(const Work& work) noexcept -> decltype(work()) {
  try {
    return work();
  } catch (const std::exception& error) {
    blog(LOG_ERROR, "flyback: %s", error.what());
    return decltype(work())();
  }
}

void* create(obs_data_t* settings, obs_source_t* self) {
  return logging_failure([&] {
    auto filter = std::make_unique<SourceFilter>(self);
    filter->painter().ask_for(request_in(settings));
    return filter.release();
  });
}

void update(void* filter, obs_data_t* settings) {
  logging_failure([&] { source_filter(filter).painter().ask_for(request_in(settings)); });
}

bool search_again(obs_properties_t* /*properties*/, obs_property_t* /*button*/, void* filter) {
  if (filter != nullptr) source_filter(filter).painter().search_again();
  return false;
}

// OBS also asks for those of the kind of filter, with none to go with them.
obs_properties_t* properties(void* filter) {
  return logging_failure([&] {
    return new_properties(filter != nullptr ? source_filter(filter).painter().warnings() : "",
                          search_again);
  });
}

void register_filter() {
  obs_source_info info{};
  info.id = "flyback";
  info.type = OBS_SOURCE_TYPE_FILTER;
  info.output_flags = OBS_SOURCE_VIDEO | OBS_SOURCE_SRGB;
  info.get_name = [](void* /*kind*/) { return "flyback CRT"; };
  info.create = create;
  info.destroy = [](void* filter) { delete static_cast<SourceFilter*>(filter); };
  info.update = update;
  info.get_defaults = [](obs_data_t* settings) {
    logging_failure([&] { set_defaults(settings); });
  };
  info.get_properties = properties;
  info.get_width = [](void* filter) -> std::uint32_t { return source_filter(filter).size().width; };
  info.get_height = [](void* filter) -> std::uint32_t {
    return source_filter(filter).size().height;
  };
  info.video_tick = [](void* filter, float /*seconds*/) { source_filter(filter).begin_turn(); };
  info.video_render = [](void* filter, gs_effect_t* /*effect*/) { source_filter(filter).render(); };
  obs_register_source(&info);
}

}  // namespace
}  // namespace flyback::obs

OBS_DECLARE_MODULE()

const char* obs_module_name() { return "flyback"; }
const char* obs_module_description() { return "A late-1990s CRT monitor, television and VHS"; }

bool obs_module_load() {
  flyback::obs::register_filter();
  return true;
}
