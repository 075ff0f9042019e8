#include "io/media/conversion/conversion.h"

#include <algorithm>

#include "io/media/conversion/colour_tags.h"
#include "io/media/conversion/filter_chain.h"

namespace flyback {
namespace {

constexpr const char* kScalerFlags = "bicubic+accurate_rnd+full_chroma_int+full_chroma_inp";

// Newer versions of libswscale take all grey for full range, so that is expanded afterwards.
bool is_limited_grey(const AVFrame& source) {
  return !is_full_range(source) && format_of(source).nb_components < 3;
}

// For what is already RGB. Newer versions would apply the source's range to it once more.
void add_rgb_scaler(FilterChain& chain, Size size) {
  chain.add("scale", {{"w", std::to_string(size.width)},
                      {"h", std::to_string(size.height)},
                      {"flags", kScalerFlags}});
}

void add_scaler(FilterChain& chain, const AVFrame& source, Size size) {
  if (is_rgb(format_of(source)) && !av::kScalerUndoesItsOwnMatrix)
    return add_rgb_scaler(chain, size);
  chain.add("scale",
            {{"w", std::to_string(size.width)},
             {"h", std::to_string(size.height)},
             {"flags", kScalerFlags},
             {"in_color_matrix", matrix_name(source)},
             {"in_range", is_full_range(source) || is_limited_grey(source) ? "pc" : "tv"}});
}

void add_range_expansion(FilterChain& chain) {
  const std::string expanded = "clip((val-16*maxval/255)*255/219+0.5,0,maxval)";
  chain.add("lutrgb", {{"r", expanded}, {"g", expanded}, {"b", expanded}});
}

// zimg is several times as quick as libswscale at that accuracy, but takes fewer kinds of frame.
bool suits_zimg(const AVFrame& source) {
  const std::string_view matrix = matrix_name(source);
  const bool planar = source.format == AV_PIX_FMT_YUV420P || source.format == AV_PIX_FMT_YUV422P ||
                      source.format == AV_PIX_FMT_YUV420P10;
  return planar && source.width % 2 == 0 && source.height % 2 == 0 &&
         std::min(source.width, source.height) >= 64 && matrix != "fcc" && matrix != "smpte240m" &&
         source.colorspace != AVCOL_SPC_RGB && FilterChain::has_filter("zscale");
}

// Naming one transfer and one set of primaries on both sides leaves them alone.
void add_zimg_scaler(FilterChain& chain, const AVFrame& source, Size size) {
  const std::string_view matrix = matrix_name(source);
  const bool resizes = size != Size{source.width, source.height};
  chain.add("zscale", {{"w", std::to_string(size.width)},
                       {"h", std::to_string(size.height)},
                       {"f", resizes ? "spline16" : "bilinear"},
                       {"min", matrix == "bt709"    ? "709"
                               : matrix == "bt2020" ? "2020_ncl"
                                                    : "170m"},
                       {"rin", is_full_range(source) ? "pc" : "tv"},
                       {"m", "gbr"},
                       {"r", "pc"},
                       {"tin", "709"},
                       {"t", "709"},
                       {"pin", "709"},
                       {"p", "709"}});
}

void add_format(FilterChain& chain, const char* format) {
  chain.add("format", {{"pix_fmts", format}});
}

// As zimg names it, or null. The last two are not linear, and need the frame's own curve.
const char* unusual_matrix_name(const AVFrame& frame) {
  if (!has_unusual_matrix(frame) || !FilterChain::has_filter("zscale")) return nullptr;
  if (frame.colorspace == AVCOL_SPC_YCGCO) return "ycgco";
  if (frame.color_primaries != AVCOL_PRI_BT2020) return nullptr;
  if (frame.colorspace == AVCOL_SPC_ICTCP && has_high_dynamic_range(frame)) return "ictcp";
  return frame.colorspace == AVCOL_SPC_BT2020_CL && !has_high_dynamic_range(frame) ? "2020_cl"
                                                                                   : nullptr;
}

// 203 cd/m2 is diffuse white (ITU-R BT.2408). Mobius leaves the tones below it alone.
void add_tone_mapping(FilterChain& chain, const AVFrame& source) {
  const bool narrow = source.color_primaries == AVCOL_PRI_BT709;
  chain.add("zscale",
            {{"tin", source.color_trc == AVCOL_TRC_SMPTE2084 ? "smpte2084" : "arib-std-b67"},
             {"pin", narrow                                         ? "709"
                     : source.color_primaries == AVCOL_PRI_SMPTE432 ? "smpte432"
                                                                    : "2020"},
             {"min", "gbr"},
             {"rin", "pc"},
             {"t", "linear"},
             {"p", "709"},
             {"m", "gbr"},
             {"r", "pc"},
             {"npl", "203"}});
  add_format(chain, "gbrpf32le");
  chain.add("tonemap", {{"tonemap", "mobius"}, {"desat", "0"}, {"param", "0.5"}, {"peak", "4.93"}});
  chain.add("zscale", {{"t", "iec61966-2-1"}});
}

}  // namespace

Conversion::Conversion(const kernels::KernelSet& kernels)
    : in_rgb_(av::make_frame()),
      lent_(av::make_frame()),
      converted_(av::make_frame()),
      unpacker_(kernels.ycbcr) {}

Conversion::~Conversion() = default;

std::optional<std::string> Conversion::fault_in_colours(const AVFrame& frame) {
  if (!has_unusual_matrix(frame) || unusual_matrix_name(frame) != nullptr)
    return ToSrgb::fault_in_profile(frame);
  const char* own = av_color_space_name(frame.colorspace);
  return fmt::format("its matrix, {}, cannot be decoded, and was taken as {}",
                     own == nullptr ? "which is unknown" : own, matrix_name(frame));
}

// Newer filters refuse a frame with such a tag, so it goes in under another. libswscale fills in
// the chroma, which zimg cannot do at an odd size.
AVFrame& Conversion::with_a_usual_matrix(AVFrame& source) {
  if (!has_unusual_matrix(source)) return source;
  const char* matrix = unusual_matrix_name(source);
  av_frame_unref(in_rgb_.get());
  av::check(av_frame_ref(in_rgb_.get(), &source), "cannot convert the picture");
  const std::string_view nearest = matrix_name(source);
  in_rgb_->colorspace = nearest == "bt2020"  ? AVCOL_SPC_BT2020_NCL
                        : nearest == "bt709" ? AVCOL_SPC_BT709
                                             : AVCOL_SPC_BT470BG;
  if (matrix == nullptr) return *in_rgb_;
  if (!matrix_chain_ || !matrix_chain_->suits(*in_rgb_)) {
    const bool has_alpha = (format_of(source).flags & AV_PIX_FMT_FLAG_ALPHA) != 0;
    const char* range = is_full_range(source) ? "pc" : "tv";
    const char* curve = source.color_trc == AVCOL_TRC_SMPTE2084      ? "smpte2084"
                        : source.color_trc == AVCOL_TRC_ARIB_STD_B67 ? "arib-std-b67"
                                                                     : "2020_10";
    auto chain = std::make_unique<FilterChain>(*in_rgb_);
    chain->add("scale", {{"flags", kScalerFlags}, {"in_range", range}, {"out_range", range}});
    add_format(*chain, has_alpha ? "yuva444p16" : "yuv444p16");
    chain->add("zscale", {{"min", matrix},
                          {"rin", range},
                          {"m", "gbr"},
                          {"r", "pc"},
                          {"tin", curve},
                          {"t", curve},
                          {"pin", "2020"},
                          {"p", "2020"}});
    add_format(*chain, has_alpha ? "gbrap16" : "gbrp16");
    chain->finish();
    matrix_chain_ = std::move(chain);
  }
  matrix_chain_->push(in_rgb_.get());
  if (!matrix_chain_->pull(*in_rgb_)) throw Error("cannot convert the picture");
  in_rgb_->color_trc = source.color_trc;
  in_rgb_->color_primaries = source.color_primaries;
  return *in_rgb_;
}

Picture Conversion::run(AVFrame& given, const Layout& layout) {
  AVFrame& source = with_a_usual_matrix(given);
  to_srgb_.set_up_for(source);
  const Picture own = in_its_own_colours(source, layout);
  return to_srgb_.is_needed() ? to_srgb_.run(own) : own;
}

Picture Conversion::in_its_own_colours(AVFrame& source, const Layout& layout) {
  const Size size = {source.width, source.height};
  if (layout == Layout{{}, size, size} && !has_high_dynamic_range(source) &&
      Unpacker::takes(source))
    return unpacker_.unpack(source, 0);
  source.sample_aspect_ratio = {1, 1};
  if (update_if_changed(is_deep_, to_srgb_.is_deep())) chain_.reset();
  if (update_if_changed(layout_, layout) || !chain_ || !chain_->suits(source)) build_chain(source);
  chain_->push(&source);
  if (!chain_->pull(*converted_)) throw Error("cannot convert the picture");
  // The planes are green, blue, red.
  const AVFrame& gbr = *converted_;
  return {layout.raster,
          {gbr.data[2], gbr.data[0], gbr.data[1]},
          {gbr.linesize[2], gbr.linesize[0], gbr.linesize[1]}};
}

// The chain copies a frame that owns no buffers, so these are only read.
Picture Conversion::run(const Picture& source, const Layout& layout) {
  lent_->format = AV_PIX_FMT_GBRP;
  lent_->width = source.size.width;
  lent_->height = source.size.height;
  for (int plane = 0; plane < 3; ++plane) {
    lent_->data[plane] = const_cast<std::uint8_t*>(source.planes[(plane + 1) % 3]);
    lent_->linesize[plane] = static_cast<int>(source.strides[(plane + 1) % 3]);
  }
  return run(*lent_, layout);
}

// Scaling comes first, so that the rest works on few pixels and on no subsampled chroma.
void Conversion::build_chain(const AVFrame& source) {
  const Orientation orientation = layout_.orientation;
  const Size scaled = layout_.scaled;
  const Size raster = layout_.raster;
  chain_.reset();
  auto chain = std::make_unique<FilterChain>(source);
  const Size stored = orientation.transposed ? Size{scaled.height, scaled.width} : scaled;
  // EXR's colours are over black already.
  if ((format_of(source).flags & AV_PIX_FMT_FLAG_ALPHA) != 0 && !is_floating_point(source)) {
    const char* with_alpha = is_deep_ || av::kPremultiplyDims ? "gbrap16" : "gbrap";
    // Over black before scaling, or the hidden colours would bleed in.
    add_scaler(*chain, source, {source.width, source.height});
    add_format(*chain, source.format == AV_PIX_FMT_PAL8 ? "rgba" : with_alpha);
    add_rgb_scaler(*chain, {source.width, source.height});
    add_format(*chain, with_alpha);
    chain->add("premultiply", {{"inplace", "1"}});
    add_rgb_scaler(*chain, stored);
  } else {
    suits_zimg(source) ? add_zimg_scaler(*chain, source, stored)
                       : add_scaler(*chain, source, stored);
  }
  if (has_high_dynamic_range(source)) {
    add_format(*chain, "gbrp16le");
    add_tone_mapping(*chain, source);
  }
  add_format(*chain, is_deep_ ? "gbrp16" : "gbrp");
  if (is_limited_grey(source)) add_range_expansion(*chain);

  if (orientation.transposed) chain->add("transpose", {{"dir", "cclock_flip"}});
  if (orientation.flip_across) chain->add("hflip");
  if (orientation.flip_down) chain->add("vflip");
  const av::Options whole = {{"w", std::to_string(raster.width)},
                             {"h", std::to_string(raster.height)}};
  if (scaled.width > raster.width || scaled.height > raster.height) {
    chain->add("crop", whole);
  } else if (scaled != raster) {
    chain->add("pad", {whole[0],
                       whole[1],
                       {"x", std::to_string((raster.width - scaled.width) / 2)},
                       {"y", std::to_string((raster.height - scaled.height) / 2)}});
  }
  chain->finish();
  chain_ = std::move(chain);
}

}  // namespace flyback
