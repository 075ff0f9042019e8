#include "io/media/conversion/to_srgb.h"

#include <algorithm>

#include "io/media/conversion/colour_tags.h"
#include "io/media/reading/samples.h"

#if FLYBACK_HAS_LCMS2
#define CMS_NO_REGISTER_KEYWORD
#include <lcms2.h>
#endif

namespace flyback {
namespace {

constexpr int kLightSteps = 1 << 14;  // A step is a fifth of the darkest code.

// ITU-T H.273, Table 2. Cinema's white is taken as the viewer's.
std::optional<Rgb<Chromaticity>> wide_primaries(int tag) {
  if (tag == AVCOL_PRI_BT2020) return kBt2020Primaries;
  if (tag == AVCOL_PRI_SMPTE431 || tag == AVCOL_PRI_SMPTE432)
    return {{{{0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}}}};
  if (tag == AVCOL_PRI_FILM) return {{{{0.681, 0.319}, {0.243, 0.692}, {0.145, 0.049}}}};
  return std::nullopt;
}

// IEC 61966-2-1.
double srgb_light(double signal) {
  return signal <= 0.04045 ? signal / 12.92 : std::pow((signal + 0.055) / 1.055, 2.4);
}
double srgb_signal(double light) {
  return light <= 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
}

std::span<const std::uint8_t> profile_of(const AVFrame& frame) {
  const AVFrameSideData* side = av_frame_get_side_data(&frame, AV_FRAME_DATA_ICC_PROFILE);
  if (side == nullptr || has_high_dynamic_range(frame)) return {};
  return {side->data, side->size};
}

}  // namespace

#if FLYBACK_HAS_LCMS2

class ToSrgb::ProfileTransform {
 public:
  // Throws an Error with the cause alone.
  ProfileTransform(std::span<const std::uint8_t> bytes, bool is_deep) : is_deep_(is_deep) {
    using Profile = std::unique_ptr<void, av::FreeByValue<cmsCloseProfile>>;
    const Profile own(
        cmsOpenProfileFromMem(bytes.data(), static_cast<cmsUInt32Number>(bytes.size())));
    if (!own) throw Error("is damaged");
    const cmsColorSpaceSignature space = cmsGetColorSpace(own.get());
    if (space != cmsSigRgbData && space != cmsSigGrayData)
      throw Error("is for inks, not for RGB or grey");
    channels_ = space == cmsSigGrayData ? 1 : 3;
    const Profile srgb(av::allocated(cmsCreate_sRGBProfile()));
    const cmsUInt32Number from = channels_ == 1 ? (is_deep ? TYPE_GRAY_16 : TYPE_GRAY_8)
                                                : (is_deep ? TYPE_RGB_16 : TYPE_RGB_8);
    // Its tables for speed are too coarse for the shadows of a linear profile.
    transform_.reset(cmsCreateTransform(own.get(), from, srgb.get(), TYPE_RGB_8, INTENT_PERCEPTUAL,
                                        is_deep || channels_ == 1 ? cmsFLAGS_NOOPTIMIZE : 0));
    if (!transform_) throw Error("is damaged");
  }

  template <typename Code>
  void run_row(Rgb<const Code*> from, int count, Rgb<std::uint8_t*> to) {
    packed_.resize(std::size_t{3} * count);
    result_.resize(packed_.size());
    Code* packed = reinterpret_cast<Code*>(packed_.data());
    for (int x = 0; x < count; ++x) {
      for (int c = 0; c < channels_; ++c) packed[x * channels_ + c] = from[c][x];
    }
    cmsDoTransform(transform_.get(), packed, result_.data(), count);
    for (int x = 0; x < count; ++x) {
      for (int c = 0; c < 3; ++c) to[c][x] = result_[3 * x + c];
    }
  }

  [[nodiscard]] bool is_for_grey() const { return channels_ == 1; }

  // Most profiles are sRGB by another name.
  bool changes_nothing() {
    return is_deep_ ? changes_no<std::uint16_t>(257) : changes_no<std::uint8_t>(1);
  }

 private:
  template <typename Code>
  bool changes_no(int scale) {
    constexpr auto kColours = std::to_array<Rgb<int>>({{12, 12, 12},
                                                       {50, 50, 50},
                                                       {128, 128, 128},
                                                       {220, 220, 220},
                                                       {200, 60, 60},
                                                       {60, 200, 60},
                                                       {60, 60, 200}});
    return std::all_of(kColours.begin(), kColours.begin() + (channels_ == 1 ? 4 : kColours.size()),
                       [&](const Rgb<int>& colour) {
                         Rgb<Code> from{};
                         for (int c = 0; c < 3; ++c) from[c] = static_cast<Code>(scale * colour[c]);
                         Rgb<std::uint8_t> to{};
                         run_row<Code>({&from[0], &from[1], &from[2]}, 1, {&to[0], &to[1], &to[2]});
                         return std::equal(to.begin(), to.end(), colour.begin(),
                                           [](int a, int b) { return std::abs(a - b) <= 1; });
                       });
  }

  bool is_deep_;
  int channels_ = 3;
  std::unique_ptr<void, av::FreeByValue<cmsDeleteTransform>> transform_;
  std::vector<std::uint16_t> packed_;
  std::vector<std::uint8_t> result_;
};

#else

class ToSrgb::ProfileTransform {
 public:
  ProfileTransform(std::span<const std::uint8_t> /*bytes*/, bool /*is_deep*/) {
    throw Error("needs lcms2, and this flyback was built without it");
  }
  template <typename Code>
  void run_row(Rgb<const Code*> /*from*/, int /*count*/, Rgb<std::uint8_t*> /*to*/) {}
  static bool is_for_grey() { return false; }
  static bool changes_nothing() { return true; }
};

#endif

ToSrgb::ToSrgb() = default;
ToSrgb::~ToSrgb() = default;

std::optional<std::string> ToSrgb::fault_in_profile(const AVFrame& frame) try {
  if (!profile_of(frame).empty() && ProfileTransform(profile_of(frame), true).is_for_grey() &&
      has_colour(frame))
    throw Error("is for grey, and the picture has colour");
  return std::nullopt;
} catch (const Error& error) {
  return fmt::format("its colours were taken as sRGB, since its ICC profile {}", error.what());
}

void ToSrgb::set_up_for(const AVFrame& frame) {
  const std::span profile = profile_of(frame);
  Kind kind = {{},
               has_high_dynamic_range(frame) ? AVCOL_PRI_BT709 : frame.color_primaries,
               is_linear_light(frame),
               format_of(frame).comp[0].depth > 8};
  if (std::tie(kind.primaries, kind.is_linear, kind.is_deep) ==
          std::tie(kind_.primaries, kind_.is_linear, kind_.is_deep) &&
      std::equal(profile.begin(), profile.end(), kind_.profile.begin(), kind_.profile.end()))
    return;
  kind.profile.assign(profile.begin(), profile.end());
  kind_ = std::move(kind);
  profile_transform_.reset();
  matrix_.reset();
  if (profile.empty() || fault_in_profile(frame)) return make_tables();
  profile_transform_ = std::make_unique<ProfileTransform>(profile, kind_.is_deep);
  if (profile_transform_->changes_nothing()) profile_transform_.reset();
}

void ToSrgb::make_tables() {
  const std::optional<Rgb<Chromaticity>> primaries = wide_primaries(kind_.primaries);
  if (!primaries && !kind_.is_linear) return;
  const Matrix exact = srgb_from_xyz() * xyz_from(primaries.value_or(kSrgbPrimaries));
  Rgb<Rgb<float>>& matrix = matrix_.emplace();
  for (int c = 0; c < 3; ++c) {
    for (int from = 0; from < 3; ++from) matrix[c][from] = as_float(kLightSteps * exact[c][from]);
  }
  const int top = kind_.is_deep ? UINT16_MAX : UINT8_MAX;
  light_of_code_.resize(top + 1);
  for (int code = 0; code <= top; ++code)
    light_of_code_[code] =
        as_float(kind_.is_linear ? 1.0 * code / top : srgb_light(1.0 * code / top));
  code_of_light_.resize(kLightSteps + 1);
  for (int step = 0; step <= kLightSteps; ++step)
    code_of_light_[step] =
        static_cast<std::uint8_t>(round_to_int(255 * srgb_signal(1.0 * step / kLightSteps)));
}

template <typename Code>
void ToSrgb::run_row(Rgb<const Code*> from, int count, Rgb<std::uint8_t*> to) {
  if (profile_transform_) return profile_transform_->run_row(from, count, to);
  const Rgb<Rgb<float>> matrix = *matrix_;
  for (int x = 0; x < count; ++x) {
    const Rgb<float> own = {light_of_code_[from[0][x]], light_of_code_[from[1][x]],
                            light_of_code_[from[2][x]]};
    for (int c = 0; c < 3; ++c) {
      const float steps =
          0.5F + matrix[c][0] * own[0] + matrix[c][1] * own[1] + matrix[c][2] * own[2];
      to[c][x] = code_of_light_[std::clamp(static_cast<int>(steps), 0, kLightSteps)];
    }
  }
}

Picture ToSrgb::run(const Picture& codes) {
  if (result_.size() != codes.size) result_ = PictureBuffer(codes.size);
  for (int y = 0; y < codes.size.height; ++y) {
    const auto deep = [&](int c) {
      return reinterpret_cast<const std::uint16_t*>(codes.row(c, y));
    };
    if (kind_.is_deep) {
      run_row<std::uint16_t>({deep(0), deep(1), deep(2)}, codes.size.width, result_.rows(y));
    } else {
      run_row<std::uint8_t>({codes.row(0, y), codes.row(1, y), codes.row(2, y)}, codes.size.width,
                            result_.rows(y));
    }
  }
  return result_.view(0);
}

}  // namespace flyback
