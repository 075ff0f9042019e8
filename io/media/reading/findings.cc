#include "io/media/reading/findings.h"

#include "io/media/conversion/colour_tags.h"
#include "io/media/conversion/conversion.h"
#include "io/media/images/rgb_frame.h"
#include "io/media/reading/samples.h"
#include "io/media/reading/scout.h"

namespace flyback {
namespace {

// Some emulators never write the alpha of what they save. A film that fades in is not like that.
class AlphaJudge final : public FrameJudge {
 public:
  void add(const VideoFrame& frame) override { is_used_ |= !is_wholly_transparent(*frame.image); }
  [[nodiscard]] bool wants_more() const override { return !is_used_; }
  [[nodiscard]] bool has_seen_a_picture() const override { return is_used_; }

 private:
  bool is_used_ = false;
};

class SurveyJudge final : public FrameJudge {
 public:
  SurveyJudge(Survey survey, const Findings& so_far)
      : survey_(std::move(survey)), ignores_alpha_(so_far.has_empty_alpha) {}

  void add(const VideoFrame& frame) override {
    const VideoFrame seen = shared_copy(frame);
    if (ignores_alpha_) make_opaque_if_wholly_transparent(*seen.image);
    survey_.add(brightness_of(seen), seen.orientation == Orientation{}
                                         ? window_within_shadow(*seen.image)
                                         : std::nullopt);
  }
  [[nodiscard]] bool wants_more() const override { return survey_.wants_more(); }
  [[nodiscard]] bool has_seen_a_picture() const override { return survey_.has_seen_a_picture(); }
  [[nodiscard]] Survey& survey() { return survey_; }

 private:
  Luma brightness_of(const VideoFrame& frame);

  Survey survey_;
  bool ignores_alpha_;
  Conversion conversion_{kernels::KernelSet{}};
};

// Most video has it ready, in its first plane.
Luma SurveyJudge::brightness_of(const VideoFrame& frame) {
  const AVFrame& image = *frame.image;
  const AVPixFmtDescriptor& format = format_of(image);
  const AVComponentDescriptor& luma = format.comp[0];
  const bool is_ready = !is_rgb(format) && format.nb_components == 3 &&
                        format.flags == AV_PIX_FMT_FLAG_PLANAR && luma.shift == 0 &&
                        frame.orientation == Orientation{};
  if (!is_ready) return Luma(conversion_.at_its_own_size(frame));
  Luma brightness(frame.shape.size);
  const int width = image.width;
  for (int y = 0; y < image.height; ++y) {
    const std::uint8_t* from = image.data[0] + std::ptrdiff_t{y} * image.linesize[0];
    std::uint8_t* to = brightness.row(y);
    if (luma.step == 1) std::copy_n(from, width, to);
    for (std::ptrdiff_t x = 0; luma.step == 2 && x < width; ++x)
      to[x] = static_cast<std::uint8_t>((from[2 * x] | from[2 * x + 1] << 8) >> (luma.depth - 8));
  }
  return brightness;
}

bool has_empty_alpha(InputReader& reader) {
  if (!is_wholly_transparent(*reader.first_image())) return false;
  AlphaJudge alpha;
  Scout scout(&alpha, nullptr, *reader.info().shape);
  reader.show_frames_to(scout);
  return !alpha.has_seen_a_picture();
}

}  // namespace

Findings examine(InputReader& reader, const InputOptions& options,
                 std::vector<std::string>& guesses) {
  Findings found;
  const std::optional<Shape> shape = reader.info().shape;
  if (!shape) return found;
  found.has_empty_alpha = has_empty_alpha(reader);
  if (found.has_empty_alpha)
    guesses.emplace_back("every pixel is transparent, so its alpha channel was ignored");

  std::optional<SurveyJudge> judge;
  if (options.survey) judge.emplace(options.survey(*shape), found);
  std::optional<Combing> combing;
  if (options.interlace == Interlace::kAuto && reader.may_hide_interlace()) combing.emplace();
  Scout scout(judge ? &*judge : nullptr, combing ? &*combing : nullptr, *shape);
  reader.show_frames_to(scout);

  if (judge) {
    found.cutout = judge->survey().cutout();
    if (std::string guess = judge->survey().guess(found.cutout); !guess.empty())
      guesses.push_back(std::move(guess));
  }
  if (combing) found.undeclared_first_field = combing->first_field();
  if (found.undeclared_first_field) {
    guesses.push_back(
        fmt::format("found interlace that it does not declare, {} field first; --interlace off "
                    "leaves it as it is",
                    found.undeclared_first_field == Parity::kTop ? "top" : "bottom"));
  }
  return found;
}

}  // namespace flyback
