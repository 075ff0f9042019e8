#include "io/media/writing/pixel_packer.h"

#include "io/media/conversion/colour_tags.h"
#include "kernels/half.h"

namespace flyback {
namespace {

// The planes are green, blue, red.
void widen_halves(const AVFrame& linear, AVFrame& floats) {
  for (std::ptrdiff_t y = 0; y < linear.height; ++y) {
    const auto* words =
        reinterpret_cast<const std::uint32_t*>(linear.data[0] + y * linear.linesize[0]);
    for (unsigned plane = 0; plane < 3; ++plane) {
      auto* out = reinterpret_cast<float*>(floats.data[plane] + y * floats.linesize[plane]);
      const unsigned c = (plane + 1) % 3;
      for (std::ptrdiff_t x = 0; x < linear.width; ++x)
        out[x] = kernels::from_half(words[2 * x + c / 2] >> (16 * (c % 2)));
    }
  }
}

AVPixelFormat planar_format_for(const YcbcrFormat& format) {
  const bool is_420 = format.step.height == 2;
  if (format.bits > 10) return is_420 ? AV_PIX_FMT_YUV420P12 : AV_PIX_FMT_YUV422P12;
  if (format.bits > 8) return is_420 ? AV_PIX_FMT_YUV420P10 : AV_PIX_FMT_YUV422P10;
  if (format.is_full_range) return is_420 ? AV_PIX_FMT_YUVJ420P : AV_PIX_FMT_YUVJ422P;
  return is_420 ? AV_PIX_FMT_YUV420P : AV_PIX_FMT_YUV422P;
}

}  // namespace

PixelPacker::PixelPacker(const AVCodecContext& encoder, const OutputOptions& options)
    : encoder_(encoder),
      encoding_(options.encoding()),
      planar_size_{encoder.width, encoder.height} {
  const AVPixFmtDescriptor& pixels = *av_pix_fmt_desc_get(encoder.pix_fmt);
  if (encoding_ == Encoding::kLinear) planar_format_ = encoder.pix_fmt;
  if (options.hdr_peak_nits || pixels.log2_chroma_w + pixels.log2_chroma_h > 0)
    set_up_subsampler(options);
}

void PixelPacker::set_up_subsampler(const OutputOptions& options) {
  const AVPixFmtDescriptor& pixels = *av_pix_fmt_desc_get(encoder_.pix_fmt);
  const bool is_hdr10 = options.hdr_peak_nits.has_value();
  const Size step = {is_hdr10 && pixels.log2_chroma_w == 0 ? 1 : 2,
                     pixels.log2_chroma_h == 0 ? 1 : 2};
  const int depth = pixels.comp[0].depth;
  planar_size_ = {round_up(encoder_.width, step.width), round_up(encoder_.height, step.height)};
  const YcbcrFormat format = {
      .size = planar_size_,
      .step = step,
      .siting =
          encoder_.chroma_sample_location == AVCHROMA_LOC_LEFT ? Siting::kLeft : Siting::kCentre,
      .bits = std::min(round_up(depth, 2), 12),
      .is_full_range = encoder_.color_range == AVCOL_RANGE_JPEG,
      .matrix = is_hdr10                                   ? kernels::kBt2020
                : encoder_.colorspace == AVCOL_SPC_BT470BG ? kernels::kBt601
                                                           : kernels::kBt709};
  if (is_hdr10) {
    subsampler_ = new_hdr10_subsampler(format, *options.hdr_peak_nits, options.target);
  } else {
    planar_format_ = planar_format_for(format);
    subsampler_ = new_srgb_subsampler(format, options.target);
  }
}

void PixelPacker::build_chain(const AVFrame& example) {
  FilterChain& chain = chain_.emplace(example);
  const char* matrix = encoder_.colorspace == AVCOL_SPC_BT470BG ? "bt601" : "bt709";
  const char* range = encoder_.color_range == AVCOL_RANGE_JPEG ? "pc" : "tv";
  av::Options scaling = {
      {"flags", "bicubic+accurate_rnd"}, {"out_color_matrix", matrix}, {"out_range", range}};
  if (subsampler_)
    scaling.insert(scaling.end(), {{"in_color_matrix", matrix}, {"in_range", range}});
  chain.add("scale", scaling);
  chain.add("format", {{"pix_fmts", av_get_pix_fmt_name(encoder_.pix_fmt)}});
  chain.finish();
}

// An encoder may still be holding the last frame.
void PixelPacker::make_planes_writable() {
  if (planar_->data[0] != nullptr && av_frame_is_writable(planar_.get()) != 0) return;
  av_frame_unref(planar_.get());
  planar_->format = planar_format_;
  planar_->width = planar_size_.width;
  planar_->height = planar_size_.height;
  av::check(av_frame_get_buffer(planar_.get(), 0), "cannot hold the picture");
  planar_->width = encoder_.width;
  planar_->height = encoder_.height;
  planar_->sample_aspect_ratio = {1, 1};
}

AVFrame& PixelPacker::pack(const AVFrame& drawn) {
  const auto tagged = [this](AVFrame& frame) -> AVFrame& {
    frame.colorspace = encoder_.colorspace;
    frame.color_range = encoder_.color_range;
    frame.color_primaries = encoder_.color_primaries;
    // A ProRes frame's header has no code for sRGB, and would get one that FFmpeg 9 refuses to
    // read.
    const bool is_left_to_container =
        encoder_.codec_id == AV_CODEC_ID_PRORES && encoder_.color_trc == AVCOL_TRC_IEC61966_2_1;
    frame.color_trc = is_left_to_container ? AVCOL_TRC_UNSPECIFIED : encoder_.color_trc;
    return frame;
  };
  const bool is_planar = planar_format_ != AV_PIX_FMT_NONE;
  if (is_planar) {
    make_planes_writable();
    AVFrame& out = tagged(*planar_);
    if (subsampler_) {
      subsampler_->run({{drawn.width, drawn.height},
                        reinterpret_cast<std::uint32_t*>(drawn.data[0]),
                        drawn.linesize[0] / 4,
                        encoding_},
                       {{out.data[0], out.data[1], out.data[2]},
                        {out.linesize[0], out.linesize[1], out.linesize[2]}});
    } else {
      widen_halves(drawn, out);
    }
    if (planar_format_ == encoder_.pix_fmt) return out;
  }
  const AVFrame& source = is_planar ? *planar_ : drawn;
  if (!chain_) build_chain(source);
  chain_->push(&source);
  if (!chain_->pull(*converted_)) throw Error("cannot convert the picture");
  return tagged(*converted_);
}

}  // namespace flyback
