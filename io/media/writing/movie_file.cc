#include "io/media/writing/movie_file.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "io/media/maker.h"
#include "io/media/writing/extras.h"
#include "io/media/writing/hdr10.h"

namespace flyback {

MovieFile::MovieFile(const OutputOptions& options, const OutputFile& file, const AVStream* copied)
    : muxer_(options, file),
      video_stream_(muxer_.add_stream()),
      video_sink_([this](AVPacket& packet) { copy_picture(packet, video_->context().time_base); }) {
  add_picture(options, copied);
  muxer_.open();
  if (is_a_film(options.format)) {
    for (const SoundTrack& sound : options.sounds) sounds_.emplace_back(muxer_, sound, options);
    if (options.extras.container != nullptr) {
      subtitles_.emplace(muxer_, options.extras, options.warn);
      add_extras(muxer_, options.extras);
    }
  }
  if (!options.maker.empty())
    av_dict_set(&muxer_.format().metadata, kMakerTag, options.maker.c_str(), 0);
  muxer_.write_header();
}

void MovieFile::add_picture(const OutputOptions& options, const AVStream* copied) {
  AVCodecParameters& video = *video_stream_.codecpar;
  if (copied != nullptr) {
    muxer_.check(avcodec_parameters_copy(&video, copied->codecpar));
    video.codec_tag = 0;
    video_stream_.time_base = copied->time_base;
    video_stream_.avg_frame_rate = copied->avg_frame_rate;
  } else {
    const AVCodecContext& encoder =
        video_
            .emplace(options,
                     muxer_.needs_global_header() ? Headers::kInContainer : Headers::kInStream)
            .context();
    muxer_.check(avcodec_parameters_from_context(&video, &encoder));
    video_stream_.time_base = encoder.time_base;
    video_stream_.avg_frame_rate = encoder.framerate;
  }
  if (options.hdr_peak_nits) describe_hdr10(video_stream_, *options.hdr_peak_nits);
  video_stream_.sample_aspect_ratio = video.sample_aspect_ratio = {1, 1};
  // The only name for HEVC that Apple's players take.
  if (video.codec_id == AV_CODEC_ID_HEVC && is_mp4_or_mov(options.format))
    video.codec_tag = MKTAG('h', 'v', 'c', '1');
}

std::vector<SoundRequest> MovieFile::sound_requests() const {
  std::vector<SoundRequest> requests(sounds_.size());
  std::transform(sounds_.begin(), sounds_.end(), requests.begin(),
                 [](const SoundWriter& sound) { return sound.request(); });
  return requests;
}

void MovieFile::write_frame(AVFrame& drawn, double time_s, double duration_s) {
  video_->encode(drawn, time_s, duration_s, video_sink_);
}

void MovieFile::write_sound(MediaItem item) {
  SoundWriter& sound = sounds_.at(place_of_sound(item).track);
  sound.write(std::move(item));
}

// Two frames may fall on one tick of the container's clock.
void MovieFile::copy_picture(AVPacket& packet, AVRational time_base) {
  if (subtitles_)
    subtitles_->copy_until(static_cast<double>(packet.pts + packet.duration) * av_q2d(time_base));
  av_packet_rescale_ts(&packet, time_base, video_stream_.time_base);
  if (packet.dts != AV_NOPTS_VALUE) {
    last_video_dts_ = packet.dts = std::max(packet.dts, last_video_dts_ + 1);
    packet.pts = std::max(packet.pts, packet.dts);
  }
  if (packet.pts >= latest_pts_)
    std::tie(latest_pts_, latest_duration_) = std::pair(packet.pts, packet.duration);
  const bool may_hold_back = muxer_.is_seekable() && is_mp4_or_mov(muxer_.kind());
  if (!may_hold_back) return muxer_.write(packet, video_stream_, video_stream_.time_base);
  write_held_picture();
  av_packet_move_ref(held_picture_.get(), &packet);
}

void MovieFile::write_held_picture() {
  if (held_picture_->data != nullptr)
    muxer_.write(*held_picture_, video_stream_, video_stream_.time_base);
}

void MovieFile::end_pictures() {
  if (std::exchange(pictures_have_ended_, true)) return;
  if (video_) video_->flush(video_sink_);
  // An MP4 stores the length of its last packet alone, which need not be the last one shown.
  held_picture_->duration = latest_duration_;
  write_held_picture();
}

void MovieFile::finish() {
  end_pictures();
  if (subtitles_) subtitles_->finish();
  for (SoundWriter& sound : sounds_) sound.flush();
  muxer_.finish();
}

}  // namespace flyback
