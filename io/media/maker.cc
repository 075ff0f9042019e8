#include "io/media/maker.h"

extern "C" {
#include <libavutil/crc.h>
}

#include "io/media/reading/decoder.h"
#include "io/media/reading/tracks.h"

namespace flyback {
namespace {

std::string big_endian(std::uint32_t number) {
  return {static_cast<char>(number >> 24U), static_cast<char>(number >> 16U),
          static_cast<char>(number >> 8U), static_cast<char>(number)};
}

}  // namespace

// A text chunk, straight after the signature and the header.
std::string png_with_maker(std::string_view png, const std::string& maker) {
  constexpr std::size_t kHeaderEnd = 33;
  const std::string chunk = std::string("tEXt") + kMakerTag + '\0' + maker;
  const std::uint32_t crc =
      ~av_crc(av_crc_get_table(AV_CRC_32_IEEE_LE), UINT32_MAX,
              reinterpret_cast<const std::uint8_t*>(chunk.data()), chunk.size());
  return std::string(png.substr(0, kHeaderEnd)) +
         big_endian(static_cast<std::uint32_t>(chunk.size() - 4)) + chunk + big_endian(crc) +
         std::string(png.substr(kHeaderEnd));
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
