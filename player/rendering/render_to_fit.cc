#include "player/rendering/render_to_fit.h"

#include <algorithm>
#include <set>

#include "player/rendering/size_search.h"

namespace flyback {
namespace {

constexpr double kLeastShare = 0.75;  // Of the limit, for a file that had to be squeezed.
constexpr double kAimShare = 0.92;

// These are all tuning choices.
constexpr double kSoundShare = 0.2;
constexpr double kLeastSoundBitsPerS = 16'000;  // For each track.
constexpr double kMostSoundBitsPerS = 192'000;
constexpr double kLeastBytesPerFrame = 24;     // Its header and its entry in the index.
constexpr double kLeastBitsPerPixel = 0.0005;  // x264 can spend no less on a moving picture.
constexpr double kHeaderBytes = 1000;
constexpr double kMostAnimationSqueeze = 9;
constexpr int kNarrowestAnimation = 160;
constexpr double kSlowestAnimationHz = 5;

// What the render would be at its usual quality.
struct Job {
  Size size;
  double rate_hz = 0;
  double length_s = 0;
  int sound_tracks = 0;

  [[nodiscard]] double frames() const { return std::max(rate_hz * length_s, 1.0); }
};

Job job_of(const RenderOptions& options, const Settings& settings) {
  Input input(options.input, input_options(options, settings));
  const InputInfo& info = input.info();
  if (!info.is_seekable)
    throw Error("{}: can be read only once, and --max-size may have to start again; use --bitrate",
                shown_path(options.input));
  const Framing framing(info, options.monitor.framing, settings);
  const bool is_by_refresh = options.fps_is_refresh || info.is_still;
  const double rate_hz = options.fps     ? options.fps->value()
                         : is_by_refresh ? framing.mode().field_hz()
                                         : info.rate.value();
  const double start_s = options.excerpt.start_s;
  double length_s = options.excerpt.duration_s.value_or(HUGE_VAL);
  if (options.frames) length_s = std::min(length_s, static_cast<double>(*options.frames) / rate_hz);
  if (info.duration_s) length_s = std::min(length_s, *info.duration_s - start_s);
  if (std::isinf(length_s))
    length_s = info.is_still ? 0 : measured_end_s(input, start_s, INT64_MAX) - start_s;
  const bool has_sound = is_a_film(options.output.format) && !options.no_audio;
  return {framing.output_size(), rate_hz, std::max(length_s, 1 / rate_hz),
          has_sound ? static_cast<int>(info.sounds.size()) : 0};
}

[[noreturn]] void refuse(const RenderOptions& options, const Job& job, double needed_bytes) {
  throw Error(
      "{:.1f} s of {}x{} cannot fit --max-size {}: it needs about {:.0f}k; try a larger "
      "--max-size, "
      "a smaller --size, a lower --fps{} or a shorter --duration",
      job.length_s, job.size.width, job.size.height, *options.most_bytes,
      std::ceil(needed_bytes / 1000), job.sound_tracks > 0 ? ", --no-audio" : "");
}

// A film keeps its size and its rate, and gets fewer bits.
class FilmSqueezer {
 public:
  FilmSqueezer(const Job& job, double aim_bytes) {
    const double bits_per_s = 8 * aim_bytes / job.length_s;
    sound_bits_per_s_ = std::clamp(kSoundShare * bits_per_s, kLeastSoundBitsPerS * job.sound_tracks,
                                   kMostSoundBitsPerS * job.sound_tracks);
    least_bits_per_s_ = kLeastBitsPerPixel * job.size.width * job.size.height * job.rate_hz + 1000;
    const double overhead_bytes = kHeaderBytes + kLeastBytesPerFrame * job.frames();
    least_bytes_ = overhead_bytes + (sound_bits_per_s_ + least_bits_per_s_) * job.length_s / 8;
    picture_bits_per_s_ = std::max(
        8 * (aim_bytes - overhead_bytes) / job.length_s - sound_bits_per_s_, least_bits_per_s_);
  }

  [[nodiscard]] double least_bytes() const { return least_bytes_; }
  [[nodiscard]] double most_squeeze() const {
    return std::log2(picture_bits_per_s_ / least_bits_per_s_);
  }

  void apply(double squeeze, OutputOptions& output) const {
    output.crf.reset();
    output.bits_per_s = std::min(picture_bits_per_s_ / std::exp2(squeeze), 2e9);
    output.most_sound_bits_per_s = sound_bits_per_s_;
  }

 private:
  double sound_bits_per_s_;
  double least_bits_per_s_;
  double picture_bits_per_s_;
  double least_bytes_;
};

// An animation has no bit rate. It gives up some of each: size and rate, unless those were chosen,
// and exactness, unless it is lossless. Returns what it gave up, for a message.
std::string squeeze_animation(double squeeze, const Job& job, RenderOptions& options) {
  OutputOptions& output = options.output;
  FramingOptions& framing = options.monitor.framing;
  const bool is_lossy = output.format != OutputFormat::kApng && !output.lossless;
  const bool may_shrink = !framing.size;
  const bool may_slow = !options.fps && !options.fps_is_refresh && job.frames() > 1;
  const double each = squeeze / std::max(2 * int{may_shrink} + int{may_slow} + int{is_lossy}, 1);
  Size size = job.size;
  if (may_shrink) {
    const double narrowest = std::min(1.0 * kNarrowestAnimation / size.width, 1.0);
    const double scale = std::max(std::exp2(-each), narrowest);
    framing.size = size = {round_to_even(scale * size.width), round_to_even(scale * size.height)};
  }
  double rate_hz = job.rate_hz;
  if (may_slow) {
    rate_hz = std::max(rate_hz * std::exp2(-each), std::min(kSlowestAnimationHz, rate_hz));
    options.fps = ratio_near(std::round(10 * rate_hz) / 10);
    if (options.frames) options.excerpt.duration_s = job.length_s;
    options.frames.reset();
  }
  constexpr double kGifCodesPerSqueeze = 10;
  constexpr double kWebpCrfPerSqueeze = 15;
  if (is_lossy && output.format == OutputFormat::kGif)
    output.gif_error_codes = kGifCodesPerSqueeze * each;
  if (is_lossy && output.format == OutputFormat::kAnimatedWebp)
    output.crf = output.crf.value_or(17) + kWebpCrfPerSqueeze * each;
  return fmt::format("{}x{} at {:.1f} frames a second{}", size.width, size.height, rate_hz,
                     is_lossy ? ", with less detail" : "");
}

}  // namespace

int render_to_fit(RenderOptions options, const Settings& settings, FileLedger& files,
                  const std::string& label) {
  if (!options.monitor.script.empty() && !options.monitor.script_text)
    options.monitor.script_text = read_text_file(options.monitor.script);
  std::set<std::string> warned;
  options.output.warn = [&](const std::string& message) {
    if (warned.insert(message).second) warn(message);
  };
  const auto most_bytes = static_cast<double>(options.output.bytes.most = *options.most_bytes);
  const double aim_bytes = kAimShare * most_bytes;
  const Job job = job_of(options, settings);
  const bool is_film = is_a_film(options.output.format);
  const FilmSqueezer film(job, aim_bytes);
  const double least_bytes =
      is_film ? film.least_bytes()
              : kHeaderBytes + kLeastBytesPerFrame *
                                   std::min(job.frames(), kSlowestAnimationHz * job.length_s);
  if (most_bytes < least_bytes) refuse(options, job, least_bytes);

  constexpr double kLeastFilmSqueeze = -4;  // An encoder may spend far less than it is given.
  SizeSearch search(aim_bytes, is_film ? kLeastFilmSqueeze : 0,
                    is_film ? film.most_squeeze() : kMostAnimationSqueeze);
  std::optional<double> squeeze;  // Empty for the usual quality.
  for (int number = 1;; ++number) {
    RenderOptions squeezed = options;
    std::string loss;
    if (squeeze && is_film) {
      film.apply(*squeeze, squeezed.output);
      loss = fmt::format("encoded at {:.0f} kbit/s", *squeezed.output.bits_per_s / 1000);
    } else if (squeeze) {
      loss = squeeze_animation(*squeeze, job, squeezed);
    }
    if (squeeze && !search.has_settled())
      squeezed.output.bytes.least = std::llround(kLeastShare * most_bytes);
    try {
      FileLedger claims = files;
      const std::string pass = number == 1 ? "" : fmt::format("pass {}  ", number);
      const int status = render_once(squeezed, settings, claims, {label + pass, number > 1});
      files = std::move(claims);
      if (status == 0 && squeeze)
        tell(fmt::format("to fit --max-size, {} is {}", shown_path(options.output.path), loss));
      return status;
    } catch (const WrongSize& wrong) {
      const double bytes = static_cast<double>(wrong.bytes) *
                           std::max(job.length_s / wrong.reached_s.value_or(job.length_s), 1.0);
      // A film's usual quality says nothing of what a bit rate will give.
      squeeze = is_film && !squeeze ? 0 : search.missed(squeeze.value_or(0), bytes);
      if (!squeeze) refuse(options, job, bytes);
    }
  }
}

}  // namespace flyback
