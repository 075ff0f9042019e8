#include "io/media/subtitles/subtitles.h"

#include <algorithm>

#include "io/files.h"
#include "io/media/reading/input.h"
#include "io/media/reading/tracks.h"

namespace flyback {
namespace {

// film.srt, or else film.en.srt.
std::optional<std::string> file_beside(const std::filesystem::path& film) {
  constexpr std::array<std::string_view, 8> kExtensions = {"ass", "ssa", "srt", "vtt",
                                                           "smi", "sup", "idx", "sub"};
  constexpr std::size_t kLongestLanguage = 7;  // ".pt-BR", or ".forced".
  std::optional<std::tuple<bool, std::ptrdiff_t, std::string>> best;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(
           film.has_parent_path() ? film.parent_path() : ".", ignored)) {
    const std::filesystem::path stem = entry.path().stem();
    const bool has_language = stem != film.stem();
    if (has_language &&
        (stem.stem() != film.stem() || stem.extension().string().size() > kLongestLanguage))
      continue;
    const std::ptrdiff_t rank =
        std::find(kExtensions.begin(), kExtensions.end(), extension_of(entry.path())) -
        kExtensions.begin();
    const std::tuple order = {has_language, rank, entry.path().string()};
    if (rank < std::ssize(kExtensions) && entry.is_regular_file(ignored) &&
        (!best || order < *best))
      best = order;
  }
  return best ? std::optional(std::get<std::string>(*best)) : std::nullopt;
}

}  // namespace

std::optional<Subtitles> usual_subtitles(const Input& input, OwnTrack own_track) {
  const InputInfo& info = input.info();
  if (!info.shape || !info.is_seekable) return std::nullopt;
  if (const std::optional<std::string> beside = file_beside(input.name()))
    return Subtitles{.path = *beside, .film_rate = info.frame_rate};
  if (info.container == nullptr) return std::nullopt;
  const std::vector<const AVStream*> tracks = streams_of(*info.container, AVMEDIA_TYPE_SUBTITLE);
  auto chosen = std::find_if(tracks.begin(), tracks.end(), [](const AVStream* track) {
    return (track->disposition & (AV_DISPOSITION_DEFAULT | AV_DISPOSITION_FORCED)) != 0;
  });
  if (chosen == tracks.end() && own_track == OwnTrack::kAny) chosen = tracks.begin();
  if (chosen == tracks.end()) return std::nullopt;
  return Subtitles{input.name(), static_cast<int>(chosen - tracks.begin()), info.origin_s};
}

}  // namespace flyback
