#include "io/media/sound/sound_gaps.h"

#include "io/media/reading/demuxer.h"

namespace flyback {
namespace {

constexpr double kShortestGapS = 0.1;  // A tuning choice: about what a viewer notices.

// An MP4 hides a gap in the length of the packet before it, so the codec's own is better.
double length_s(const AVStream& stream, const AVPacket& packet) {
  AVCodecParameters& sound = *stream.codecpar;
  const int samples = std::max(av_get_audio_frame_duration2(&sound, packet.size), sound.frame_size);
  const double stated_s = static_cast<double>(packet.duration) * av_q2d(stream.time_base);
  return samples > 0 && sound.sample_rate > 0 ? 1.0 * samples / sound.sample_rate : stated_s;
}

}  // namespace

void find_sound_gaps(const std::string& path, const std::atomic<bool>* interrupted,
                     std::vector<SoundTrack>& tracks) {
  struct Progress {
    SoundTrack* track;
    double ends_s = HUGE_VAL;
  };
  Demuxer demuxer(path, interrupted);
  const std::span streams(demuxer.format().streams, demuxer.format().nb_streams);
  std::map<int, Progress> by_stream;
  for (SoundTrack& track : tracks) {
    if (track.stream->index >= std::ssize(streams)) continue;
    demuxer.keep(*streams[track.stream->index]);
    by_stream[track.stream->index] = {&track};
  }
  while (const av::Packet packet = demuxer.read_any()) {
    if (*interrupted) return;
    if (packet->pts == AV_NOPTS_VALUE) continue;
    const AVStream& stream = *demuxer.format().streams[packet->stream_index];
    const double time_s = static_cast<double>(packet->pts) * av_q2d(stream.time_base);
    Progress& progress = by_stream.at(stream.index);
    progress.track->has_gaps |= time_s > progress.ends_s + kShortestGapS;
    progress.ends_s = time_s + length_s(stream, *packet);
  }
}

}  // namespace flyback
