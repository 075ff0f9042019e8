// HEIC and AVIF stills. libheif joins their tiles, and applies their rotation and crop.
#include <utility>

#include "io/media/images/image_header.h"
#include "io/media/images/image_run.h"
#include "io/media/images/rgb_frame.h"

#if FLYBACK_HAS_LIBHEIF
#include <libheif/heif.h>

#include "io/files.h"
#include "pipeline/base/text.h"
#endif

namespace flyback {
namespace {

// Sequences have other brands, and FFmpeg reads them as films.
std::optional<std::string_view> heif_brand(std::string_view start) {
  if (start.size() < 12 || start.substr(4, 4) != "ftyp") return std::nullopt;
  for (const std::string_view brand : {"heic", "heix", "heim", "heis", "mif1", "mif2", "avif"}) {
    if (start.substr(8, 4) == brand) return brand;
  }
  return std::nullopt;
}

#if FLYBACK_HAS_LIBHEIF

template <typename T, auto kFree>
using HeifHandle = std::unique_ptr<T, av::FreeByValue<kFree>>;

void check_heif(const heif_error& error) {
  if (error.code == heif_error_Ok) return;
  throw Error("is a HEIC or AVIF picture that is damaged or cannot be decoded ({})",
              on_one_line(std::string(trim(error.message))));
}

// Both libraries number them as ITU-T H.273 does.
void tag_as(const heif_image_handle& handle, AVFrame& frame) {
  heif_color_profile_nclx* found = nullptr;
  if (heif_image_handle_get_nclx_color_profile(&handle, &found).code != heif_error_Ok) return;
  const HeifHandle<heif_color_profile_nclx, heif_nclx_color_profile_free> tags(found);
  if (static_cast<int>(tags->color_primaries) < AVCOL_PRI_NB)
    frame.color_primaries = static_cast<AVColorPrimaries>(tags->color_primaries);
  if (static_cast<int>(tags->transfer_characteristics) < AVCOL_TRC_NB)
    frame.color_trc = static_cast<AVColorTransferCharacteristic>(tags->transfer_characteristics);
}

void copy_rows(const heif_image& image, int bits, int samples_in_row, AVFrame& frame) {
  int stride = 0;
  const std::uint8_t* pixels =
      heif_image_get_plane_readonly(&image, heif_channel_interleaved, &stride);
  if (pixels == nullptr) throw Error("holds no picture that can be decoded");
  for (std::ptrdiff_t y = 0; y < frame.height; ++y) {
    const std::uint8_t* from = pixels + y * stride;
    std::uint8_t* to = frame.data[0] + y * frame.linesize[0];
    if (bits == 8) std::copy_n(from, samples_in_row, to);
    for (std::ptrdiff_t i = 0; bits > 8 && i < samples_in_row; ++i) {
      const unsigned code = from[2 * i] + 256U * from[2 * i + 1];
      const unsigned full = code << (16 - bits) | code >> (2 * bits - 16);
      to[2 * i] = static_cast<std::uint8_t>(full);
      to[2 * i + 1] = static_cast<std::uint8_t>(full >> 8U);
    }
  }
}

VideoFrame decode_heif(const std::string& bytes) {
  const HeifHandle<heif_context, heif_context_free> context(av::allocated(heif_context_alloc()));
  check_heif(heif_context_read_from_memory_without_copy(context.get(), bytes.data(), bytes.size(),
                                                        nullptr));
  heif_image_handle* primary = nullptr;
  check_heif(heif_context_get_primary_image_handle(context.get(), &primary));
  const HeifHandle<heif_image_handle, heif_image_handle_release> handle(primary);
  check_size(
      {heif_image_handle_get_ispe_width(primary), heif_image_handle_get_ispe_height(primary)});
  check_size({heif_image_handle_get_width(primary), heif_image_handle_get_height(primary)});

  const bool is_deep = heif_image_handle_get_luma_bits_per_pixel(primary) > 8;
  // Premultiplied colours are over black already.
  const bool has_alpha = heif_image_handle_has_alpha_channel(primary) != 0 &&
                         heif_image_handle_is_premultiplied_alpha(primary) == 0;
  constexpr std::array<std::pair<heif_chroma, AVPixelFormat>, 4> kLayouts = {
      {{heif_chroma_interleaved_RGB, AV_PIX_FMT_RGB24},
       {heif_chroma_interleaved_RGBA, AV_PIX_FMT_RGBA},
       {heif_chroma_interleaved_RRGGBB_LE, AV_PIX_FMT_RGB48LE},
       {heif_chroma_interleaved_RRGGBBAA_LE, AV_PIX_FMT_RGBA64LE}}};
  const auto [chroma, format] = kLayouts[(is_deep ? 2 : 0) + (has_alpha ? 1 : 0)];
  heif_image* decoded = nullptr;
  check_heif(heif_decode_image(primary, &decoded, heif_colorspace_RGB, chroma, nullptr));
  const HeifHandle<heif_image, heif_image_release> image(decoded);

  std::vector<std::uint8_t> profile(heif_image_handle_get_raw_color_profile_size(primary));
  if (!profile.empty())
    check_heif(heif_image_handle_get_raw_color_profile(primary, profile.data()));
  const Size size = {heif_image_get_width(decoded, heif_channel_interleaved),
                     heif_image_get_height(decoded, heif_channel_interleaved)};
  VideoFrame frame = new_rgb_frame(size, format, profile);
  const int bits =
      is_deep ? std::clamp(heif_image_get_bits_per_pixel_range(decoded, heif_channel_interleaved),
                           9, 16)
              : 8;
  copy_rows(*image, bits, size.width * (has_alpha ? 4 : 3), *frame.image);
  tag_as(*handle, *frame.image);
  return frame;
}

class HeifStill final : public ImageRun {
 public:
  explicit HeifStill(const std::string& bytes) : frame_(decode_heif(bytes)) {}

  std::optional<VideoFrame> next() override {
    if (std::exchange(has_been_read_, true)) return std::nullopt;
    return shared_copy(frame_);
  }
  void seek(double /*time_s*/) override { has_been_read_ = false; }

 private:
  VideoFrame frame_;
  bool has_been_read_ = false;
};

#endif

}  // namespace

std::unique_ptr<ImageRun> open_if_heif(std::string_view start, [[maybe_unused]] InputBytes& bytes) {
  const std::optional<std::string_view> brand = heif_brand(start);
  if (!brand) return nullptr;
#if FLYBACK_HAS_LIBHEIF
  return std::make_unique<HeifStill>(bytes.read_all(kLargestImageFileBytes));
#else
  if (brand == "avif") return nullptr;  // FFmpeg reads the simplest of these.
  throw Error("is a HEIC picture, and this flyback was built without libheif");
#endif
}

}  // namespace flyback
