#include "pipeline/front/presenter.h"

#include <doctest/doctest.h>

#include "io/monitor_file.h"

namespace flyback {
namespace {

// Grey wherever it is placed.
class WideFrame final : public HostFrame {
 public:
  static constexpr Shape kShape = {{1280, 540}};
  [[nodiscard]] std::optional<Shape> shape() const override { return kShape; }
  Picture placed(const Placement& placement) override {
    codes_ = PictureBuffer(placement.raster);
    const int bar = std::max((placement.raster.height - placement.scaled.height) / 2, 0);
    for (int y = bar; y < placement.raster.height - bar; ++y) {
      for (std::uint8_t* row : codes_.rows(y)) std::fill_n(row, placement.raster.width, 150);
    }
    return codes_.view(static_cast<std::uint64_t>(bar) + 1);
  }

 private:
  PictureBuffer codes_;
};

// The green in the middle of the upper bar, once it has been drawn as seldom as the presenter asks.
std::uint32_t bar_at_rest(std::initializer_list<Fit> fits) {
  WideFrame frame;
  Presentation presentation = {.settings = load_monitor("multisync-17")};
  presentation.framing.fit = *fits.begin();
  Source source;
  source.shape = WideFrame::kShape;
  Presenter presenter(presentation, source, frame, {});
  presenter.show([] {});
  CanvasBuffer canvas({160, 120});
  for (const Fit fit : fits) {
    presentation.framing.fit = fit;
    presenter.reframe(presentation.framing);
    while (!presenter.is_at_rest()) {
      presenter.clock().jump_to(0, presenter.fresh_for_s() + 0.02);
      presenter.draw(canvas.view());
    }
  }
  return *canvas.view().at(80, 14) >> 8U & 255U;
}

TEST_CASE("a still that is framed anew does not come to rest in the old afterglow") {
  const std::uint32_t dark = bar_at_rest({Fit::kContain});
  REQUIRE(bar_at_rest({Fit::kCover}) > dark + 100);
  CHECK(bar_at_rest({Fit::kCover, Fit::kContain}) == dark);
}

}  // namespace
}  // namespace flyback
