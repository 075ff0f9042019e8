// What a frame's colour tags mean, and what players assume where they are missing.
#pragma once

#include "io/media/av.h"

namespace flyback {

inline bool is_high_definition(Size size) { return size.width >= 1280 || size.height > 576; }

// An empty one is none.
inline void attach_profile(AVFrame& frame, std::span<const std::uint8_t> icc_profile) {
  if (icc_profile.empty()) return;
  const AVFrameSideData* side =
      av::allocated(av_frame_new_side_data(&frame, AV_FRAME_DATA_ICC_PROFILE, icc_profile.size()));
  std::copy(icc_profile.begin(), icc_profile.end(), side->data);
}

// As the scale filter names it.
inline const char* matrix_name(const AVFrame& frame) {
  switch (frame.colorspace) {
    case AVCOL_SPC_BT709:
      return "bt709";
    case AVCOL_SPC_BT470BG:
    case AVCOL_SPC_SMPTE170M:
      return "bt601";
    case AVCOL_SPC_FCC:
      return "fcc";
    case AVCOL_SPC_SMPTE240M:
      return "smpte240m";
    case AVCOL_SPC_BT2020_NCL:
    case AVCOL_SPC_BT2020_CL:
      return "bt2020";
    case AVCOL_SPC_CHROMA_DERIVED_NCL:
    case AVCOL_SPC_CHROMA_DERIVED_CL:
      return frame.color_primaries == AVCOL_PRI_BT2020 ? "bt2020" : "bt709";
    default:
      return is_high_definition({frame.width, frame.height}) ? "bt709" : "bt601";
  }
}

inline const AVPixFmtDescriptor& format_of(const AVFrame& frame) {
  return *av_pix_fmt_desc_get(static_cast<AVPixelFormat>(frame.format));
}

inline bool is_rgb(const AVPixFmtDescriptor& format) {
  return (format.flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL)) != 0;
}

inline bool has_high_dynamic_range(const AVFrame& frame) {
  return frame.color_trc == AVCOL_TRC_SMPTE2084 || frame.color_trc == AVCOL_TRC_ARIB_STD_B67;
}

inline bool is_floating_point(const AVFrame& frame) {
  return (format_of(frame).flags & AV_PIX_FMT_FLAG_FLOAT) != 0;
}

// EXR and PFM do not say so. A PNG of 8 bits that does is far more often mislabelled than linear.
inline bool is_linear_light(const AVFrame& frame) {
  return (frame.color_trc == AVCOL_TRC_LINEAR && format_of(frame).comp[0].depth > 8) ||
         (frame.color_trc == AVCOL_TRC_UNSPECIFIED && is_floating_point(frame));
}

// Untagged grey is full range, as images have it.
inline bool is_full_range(const AVFrame& frame) {
  const AVPixFmtDescriptor& format = format_of(frame);
  if (is_rgb(format) || std::string_view(format.name).starts_with("yuvj")) return true;
  return frame.color_range == AVCOL_RANGE_UNSPECIFIED ? format.nb_components < 3
                                                      : frame.color_range == AVCOL_RANGE_JPEG;
}

// Whether none of those names is right for it.
inline bool has_unusual_matrix(const AVFrame& frame) {
  if (is_rgb(format_of(frame)) || format_of(frame).nb_components < 3) return false;
  if (frame.colorspace == AVCOL_SPC_CHROMA_DERIVED_NCL)
    return frame.color_primaries != AVCOL_PRI_BT2020 && frame.color_primaries != AVCOL_PRI_BT709;
  return frame.colorspace == AVCOL_SPC_YCGCO || frame.colorspace >= AVCOL_SPC_BT2020_CL;
}

// The matrix that an untagged frame is taken to have follows from its whole size, so it is settled
// first.
inline void crop_in_place(AVFrame& frame, const Box& kept) {
  if (frame.colorspace == AVCOL_SPC_UNSPECIFIED &&
      is_high_definition({frame.width, frame.height}) && !is_rgb(format_of(frame)))
    frame.colorspace = AVCOL_SPC_BT709;
  frame.crop_left = kept.left;
  frame.crop_top = kept.top;
  frame.crop_right = frame.width - kept.right();
  frame.crop_bottom = frame.height - kept.bottom();
  av::check(av_frame_apply_cropping(&frame, AV_FRAME_CROP_UNALIGNED), "cannot crop the picture");
}

}  // namespace flyback
