#include "io/folder.h"

#include <algorithm>

#include "io/files.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

constexpr std::string_view kMediaExtensions =
    "264 265 3g2 3gp apng asf av1 avi avif bmp dds divx dpx dv exr f4v flc fli flv gif h264 h265 "
    "heic "
    "heif hevc hif ico ivf j2k jfif jp2 jpe jpeg jpg jxl m1v m2t m2ts m2v m4v mjpeg mjpg mkv mod "
    "mov "
    "mp4 mpeg mpg mts mxf nut ogm ogv pam pbm pcx pfm pgm png pnm ppm psd qoi qt rm rmvb sgi tga "
    "tif "
    "tiff tod ts vob webm webp wmv y4m";

// Each run of digits is padded to one length.
std::string sorting_key(const std::string& name) {
  constexpr std::size_t kDigits = 24;
  std::string key;
  for (std::size_t at = 0; at < name.size();) {
    const std::size_t end = std::min(name.find_first_not_of("0123456789", at), name.size());
    if (end > at) key.append(kDigits - std::min(end - at, kDigits), '0');
    const std::size_t count = std::max<std::size_t>(end - at, 1);
    key.append(name, at, count);
    at += count;
  }
  return lower_case(key);
}

}  // namespace

bool is_folder(const std::string& path) {
  std::error_code ignored;
  return path != "-" && std::filesystem::is_directory(path, ignored);
}

FolderListing list_folder(const std::string& folder) {
  const std::vector<std::string_view> extensions = words_of(kMediaExtensions);
  std::vector<std::pair<std::string, std::string>> keyed;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    if (!entry->path().filename().string().starts_with('.'))
      keyed.emplace_back(sorting_key(entry->path().stem()), entry->path());
  }
  if (error) throw Error("{}: {}", shown_path(folder), cause_of(error.value()));
  std::sort(keyed.begin(), keyed.end());
  FolderListing listing;
  for (auto& [key, path] : keyed) {
    const bool is_media =
        std::find(extensions.begin(), extensions.end(), extension_of(path)) != extensions.end();
    (is_folder(path) ? listing.folders
     : is_media      ? listing.media
                     : listing.others)
        .push_back(std::move(path));
  }
  return listing;
}

std::vector<std::string> media_in(const std::string& folder, const Warn& warn) {
  auto [folders, media, others] = list_folder(folder);
  if (media.empty())
    throw Error("{}: is a directory with no videos or pictures", shown_path(folder));
  others.insert(others.end(), folders.begin(), folders.end());
  if (!others.empty()) {
    const std::filesystem::path first = *std::min_element(others.begin(), others.end());
    warn(fmt::format("{}: passed over {}{}, not named as a video or a picture", shown_path(folder),
                     shown_path(first.filename()),
                     others.size() > 1 ? fmt::format(" and {} more", others.size() - 1) : ""));
  }
  return std::move(media);
}

}  // namespace flyback
