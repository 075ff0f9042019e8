#include "io/media/reading/fingerprint.h"

extern "C" {
#include <libavfilter/avfilter.h>
#include <libavutil/hash.h>
}

#include <array>

#include "io/files.h"
#include "io/media/av.h"

namespace flyback {
namespace {

// It tells accidents apart, not forgeries, and is as quick as a disk.
class Hash {
 public:
  Hash() {
    AVHashContext* context = nullptr;
    av::check(av_hash_alloc(&context, "murmur3"), "cannot make a hash");
    context_.reset(context);
    av_hash_init(context);
  }

  void add(std::string_view bytes) {
    av_hash_update(context_.get(), reinterpret_cast<const std::uint8_t*>(bytes.data()),
                   bytes.size());
  }

  std::string finish() {
    std::array<char, 2 * AV_HASH_MAX_SIZE + 1> hex{};
    av_hash_final_hex(context_.get(), reinterpret_cast<std::uint8_t*>(hex.data()), hex.size());
    return hex.data();
  }

 private:
  std::unique_ptr<AVHashContext, av::FreeByAddress<av_hash_freep>> context_;
};

}  // namespace

std::string fingerprint_of_text(std::string_view text) {
  Hash hash;
  hash.add(text);
  return hash.finish();
}

std::string fingerprint_of_file(const std::string& path) {
  const File file(std::fopen(path.c_str(), "rb"));
  Hash hash;
  std::vector<char> block(1U << 18U);
  for (std::size_t count = 0;
       file && (count = std::fread(block.data(), 1, block.size(), file.get())) > 0;)
    hash.add({block.data(), count});
  if (!file || std::ferror(file.get()) != 0)
    throw Error("{}: {}", shown_path(path), cause_of(errno));
  return hash.finish();
}

std::string ffmpeg_versions() {
  const auto text = [](unsigned version) {
    return fmt::format("{}.{}", AV_VERSION_MAJOR(version), AV_VERSION_MINOR(version));
  };
  return fmt::format("libavcodec {}, libavfilter {}", text(avcodec_version()),
                     text(avfilter_version()));
}

}  // namespace flyback
