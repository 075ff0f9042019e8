#include "io/media/writing/gif_file.h"

#include <gif_lib.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace flyback {
namespace {

constexpr std::int64_t kShortestDelay = 2;
constexpr std::int64_t kLargeBytes = 10'000'000;

using ColourMap = std::unique_ptr<ColorMapObject, av::FreeByValue<GifFreeMapObject>>;

ColourMap colour_map(const GifPalette& palette) {
  ColourMap map(av::allocated(GifMakeMapObject(kGifTransparent + 1, nullptr)));
  std::transform(palette.begin(), palette.end(), map->Colors, [](std::uint32_t colour) {
    return GifColorType{static_cast<GifByteType>(colour >> 16U),
                        static_cast<GifByteType>(colour >> 8U), static_cast<GifByteType>(colour)};
  });
  return map;
}

void check_gif(int status) {
  if (status != GIF_OK) throw Error("cannot encode the GIF");
}

}  // namespace

void GifFile::CloseGif::operator()(GifFileType* gif) const { EGifCloseFile(gif, nullptr); }

GifFile::GifFile(const OutputOptions& options, const OutputFile& file)
    : size_(options.size),
      path_(options.path),
      warn_(options.warn),
      range_(options.bytes),
      file_(file),
      gif_(av::allocated(EGifOpen(this, take_bytes, nullptr))),
      frames_(options.size, options.gif_error_codes) {
  if (options.crf) warn_("--crf has no effect on gif");
  if (options.bits_per_s) warn_("--bitrate has no effect on gif");
  if (!options.pixel_format.empty() && options.pixel_format != "pal8")
    warn_("--pix-fmt has no effect on gif");
}

// No exception may pass through giflib.
int GifFile::take_bytes(GifFileType* gif, const std::uint8_t* bytes, int count) try {
  static_cast<GifFile*>(gif->UserData)->bytes_.append(reinterpret_cast<const char*>(bytes), count);
  return count;
} catch (const std::bad_alloc&) {
  return 0;
}

void GifFile::pass_on_bytes() {
  file_.append(bytes_);
  bytes_written_ += std::ssize(bytes_);
  bytes_.clear();
}

void GifFile::write_header() {
  constexpr std::string_view kApplication = "NETSCAPE2.0";
  constexpr std::array<std::uint8_t, 3> kLoopForEver = {1, 0, 0};
  EGifSetGifVersion(gif_.get(), true);
  check_gif(EGifPutScreenDesc(gif_.get(), size_.width, size_.height, 8, 0,
                              colour_map(*global_palette_).get()));
  check_gif(EGifPutExtensionLeader(gif_.get(), APPLICATION_EXT_FUNC_CODE));
  check_gif(EGifPutExtensionBlock(gif_.get(), kApplication.size(), kApplication.data()));
  check_gif(EGifPutExtensionBlock(gif_.get(), kLoopForEver.size(), kLoopForEver.data()));
  check_gif(EGifPutExtensionTrailer(gif_.get()));
}

void GifFile::write_patch(Held& held, std::int64_t until) {
  GifPatch& patch = held.patch;
  const bool is_first = !global_palette_;
  if (is_first) {
    global_palette_ = patch.palette;
    write_header();
  }
  const GraphicsControlBlock control = {
      DISPOSE_DO_NOT, false,
      static_cast<int>(std::clamp<std::int64_t>(until - held.start, kShortestDelay, UINT16_MAX)),
      is_first ? NO_TRANSPARENT_COLOR : kGifTransparent};
  std::array<GifByteType, 4> extension{};
  EGifGCBToExtension(&control, extension.data());
  check_gif(
      EGifPutExtension(gif_.get(), GRAPHICS_EXT_FUNC_CODE, extension.size(), extension.data()));
  // giflib would lose its copy of the last frame's palette.
  GifFreeMapObject(std::exchange(gif_->Image.ColorMap, nullptr));
  const Box& box = patch.box;
  check_gif(EGifPutImageDesc(
      gif_.get(), box.left, box.top, box.size.width, box.size.height, false,
      patch.palette == global_palette_ ? nullptr : colour_map(patch.palette).get()));
  check_gif(EGifPutLine(gif_.get(), patch.indices.data(), static_cast<int>(patch.indices.size())));
  pass_on_bytes();
  check_size_so_far(range_, bytes_written_, 0.01 * static_cast<double>(until));
}

void GifFile::write_frame(AVFrame& drawn, double time_s, double duration_s) {
  const std::int64_t start = held_count_ == 0 ? 0 : std::llround(100 * time_s);
  end_ = std::llround(100 * (time_s + duration_s));
  const std::int64_t earliest =
      held_count_ == 0 ? 0 : held_[held_count_ - 1].start + kShortestDelay;
  // One that comes too soon but stays for long is not dropped, but shown a little late.
  if (start < earliest && end_ <= earliest + kShortestDelay) return;
  if (held_count_ == 2) {
    write_patch(held_[0], held_[1].start);
    std::swap(held_[0], held_[1]);
    --held_count_;
  }
  Held& held = held_[held_count_++];
  held.start = std::max(start, earliest);
  frames_.make_patch(drawn, held.patch);
}

void GifFile::finish() {
  if (held_count_ == 2 && end_ - held_[1].start < kShortestDelay) --held_count_;
  for (int i = 0; i < held_count_; ++i)
    write_patch(held_[i], i + 1 < held_count_ ? held_[i + 1].start : end_);
  gif_.reset();
  pass_on_bytes();
  check_final_size(range_, bytes_written_);
  file_.finish();
  if (bytes_written_ <= kLargeBytes || range_.has_a_limit()) return;
  warn_(fmt::format(
      "{} is {:.0f} MB; --max-size 10M, --size 480x, --fps 15 or a shorter --duration shrinks a "
      "GIF, and an .mp4 "
      "is far smaller",
      path_ == "-" ? "the output" : shown_path(path_), 1e-6 * static_cast<double>(bytes_written_)));
}

}  // namespace flyback
