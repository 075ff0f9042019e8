#include "io/media/maker.h"

#include "io/media/png_chunk.h"
#include "io/media/reading/decoder.h"
#include "io/media/reading/tracks.h"

namespace flyback {

// A text chunk, straight after the signature and the header.
std::string png_with_maker(std::string_view png, const std::string& maker) {
  constexpr std::size_t kHeaderEnd = 33;
  std::string with_maker(png.substr(0, kHeaderEnd));
  append_png_chunk(with_maker, "tEXt", std::string(kMakerTag) + '\0' + maker);
  return with_maker.append(png.substr(kHeaderEnd));
}

std::string maker_of(const std::string& path) try {
  Demuxer demuxer(path);
  const av::Frame first = Decoder(demuxer, video_stream(demuxer.format()), 1).next();
  for (const AVDictionary* tags : {demuxer.format().metadata, first ? first->metadata : nullptr}) {
    if (const AVDictionaryEntry* maker = av_dict_get(tags, kMakerTag, nullptr, 0))
      return maker->value;
  }
  return "";
} catch (const Error&) {
  return "";
}

}  // namespace flyback
