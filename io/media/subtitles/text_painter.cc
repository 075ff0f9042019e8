#include <ass/ass.h>

#include <algorithm>
#include <cstring>

#include "io/media/reading/tracks.h"
#include "io/media/subtitles/cue_painter.h"

namespace flyback {
namespace {

// Hebrew, Arabic, and the scripts of India and South-East Asia: U+0580 to U+1FFF. Other text is set
// plainly, as FFmpeg's own filter sets it.
bool needs_shaping(std::string_view utf8) {
  return std::any_of(utf8.begin(), utf8.end(),
                     [](unsigned char byte) { return byte >= 0xd6 && byte <= 0xe1; });
}

class TextPainter final : public CuePainter {
 public:
  TextPainter(const AVCodecContext& decoder, const AVFormatContext& file)
      : library_(av::allocated(ass_library_init())) {
    ass_set_message_cb(
        library_.get(), [](int, const char*, va_list, void*) {}, nullptr);
    ass_set_extract_fonts(library_.get(), 1);
    for (const AVStream* font : streams_of(file, AVMEDIA_TYPE_ATTACHMENT)) {
      const AVDictionaryEntry* name = av_dict_get(font->metadata, "filename", nullptr, 0);
      if (name != nullptr && font->codecpar->extradata_size > 0)
        ass_add_font(library_.get(), name->value,
                     reinterpret_cast<char*>(font->codecpar->extradata),
                     font->codecpar->extradata_size);
    }
    renderer_.reset(av::allocated(ass_renderer_init(library_.get())));
    track_.reset(av::allocated(ass_new_track(library_.get())));
    if (decoder.subtitle_header != nullptr)
      ass_process_codec_private(track_.get(), reinterpret_cast<char*>(decoder.subtitle_header),
                                decoder.subtitle_header_size);
    ass_set_fonts(renderer_.get(), nullptr, nullptr, ASS_FONTPROVIDER_AUTODETECT, nullptr, 1);
    ass_set_shaper(renderer_.get(), ASS_SHAPING_SIMPLE);
  }

  void add(const AVSubtitle& cue, double time_s, const AVCodecContext& /*decoder*/) override {
    for (const AVSubtitleRect* line : std::span(cue.rects, cue.num_rects)) {
      if (line->ass == nullptr) continue;
      if (needs_shaping(line->ass)) ass_set_shaper(renderer_.get(), ASS_SHAPING_COMPLEX);
      ass_process_chunk(track_.get(), line->ass, static_cast<int>(std::strlen(line->ass)),
                        std::llround(1e3 * time_s), cue.end_display_time);
    }
  }

  void forget_all() override { ass_flush_events(track_.get()); }

  void draw(double time_s, CueCanvas& canvas) override {
    if (update_if_changed(size_, canvas.placement().raster)) {
      ass_set_frame_size(renderer_.get(), size_.width, size_.height);
      ass_set_storage_size(renderer_.get(), size_.width, size_.height);
    }
    ass_set_pixel_aspect(renderer_.get(), 1 / canvas.placement().repeated_pixel_aspect);
    const auto now_ms = static_cast<long long>(std::floor(1e3 * time_s + 1e-3));
    for (const ASS_Image* image = ass_render_frame(renderer_.get(), track_.get(), now_ms, nullptr);
         image != nullptr; image = image->next) {
      // Red, green, blue and transparency, from the top byte down.
      const auto byte = [image](unsigned index) {
        return static_cast<int>(image->color >> (24 - 8 * index) & 0xffU);
      };
      for (int y = 0; y < image->h; ++y) {
        const unsigned char* cover = image->bitmap + std::ptrdiff_t{y} * image->stride;
        for (int x = 0; x < image->w; ++x)
          canvas.blend(image->dst_x + x, image->dst_y + y, {byte(0), byte(1), byte(2)},
                       (cover[x] * (255 - byte(3)) + 127) / 255);
      }
    }
  }

 private:
  std::unique_ptr<ASS_Library, av::FreeByValue<ass_library_done>> library_;
  std::unique_ptr<ASS_Renderer, av::FreeByValue<ass_renderer_done>> renderer_;
  std::unique_ptr<ASS_Track, av::FreeByValue<ass_free_track>> track_;
  Size size_;
};

}  // namespace

std::unique_ptr<CuePainter> new_text_painter(const AVCodecContext& decoder,
                                             const AVFormatContext& file) {
  return std::make_unique<TextPainter>(decoder, file);
}

}  // namespace flyback
