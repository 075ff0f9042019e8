// Owning handles for FFmpeg's objects.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

extern "C" {
#include <libavutil/pixdesc.h>
}

#include "io/media/av_versions.h"
#include "io/media/frame.h"
#include "pipeline/base/error.h"

namespace flyback::av {

// For the functions that take the address of the pointer that they free.
template <auto kFree>
struct FreeByAddress {
  template <typename T>
  void operator()(T* object) const {
    kFree(&object);
  }
};

template <auto kFree>
struct FreeByValue {
  template <typename T>
  void operator()(T* object) const {
    kFree(object);
  }
};

using CodecContext = std::unique_ptr<AVCodecContext, FreeByAddress<avcodec_free_context>>;

template <typename T>
T* allocated(T* object) {
  if (object == nullptr) throw std::bad_alloc();
  return object;
}

inline Frame make_frame() { return Frame(allocated(av_frame_alloc())); }
inline Packet make_packet() { return Packet(allocated(av_packet_alloc())); }

std::string error_text(int status);

// By an encoder's name, such as libx265, or a codec's, such as hevc. Null if there is none.
const AVCodec* encoder_named(const std::string& name);

// Throws "what: cause" for a negative status.
inline int check(int status, std::string_view what) {
  if (status < 0) throw Error("{}: {}", what, error_text(status));
  return status;
}

using Option = std::pair<std::string, std::string>;
using Options = std::vector<Option>;

class Dictionary {
 public:
  explicit Dictionary(const Options& options) {
    for (const auto& [key, value] : options) av_dict_set(&entries_, key.c_str(), value.c_str(), 0);
  }
  ~Dictionary() { av_dict_free(&entries_); }
  Dictionary(const Dictionary&) = delete;
  Dictionary& operator=(const Dictionary&) = delete;
  // FFmpeg leaves in it the options that it did not take.
  [[nodiscard]] bool has(const char* key) const {
    return av_dict_get(entries_, key, nullptr, 0) != nullptr;
  }
  AVDictionary** address() { return &entries_; }

 private:
  AVDictionary* entries_ = nullptr;
};

inline AVRational to_av(Ratio ratio) { return {ratio.numerator, ratio.denominator}; }
inline Ratio from_av(AVRational ratio) { return {ratio.num, ratio.den}; }

inline void use_default_speakers(AVFrame& frame) {
  const int channels = frame.ch_layout.nb_channels;
  av_channel_layout_uninit(&frame.ch_layout);
  av_channel_layout_default(&frame.ch_layout, channels);
}

// After silence_log(), an error that this demuxer or decoder logs sets the flag.
template <typename Context>
void note_complaints(Context& context, std::atomic<bool>& complained) {
  context.opaque = &complained;
}

}  // namespace flyback::av
