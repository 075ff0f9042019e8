#include "io/media/subtitles/text_encoding.h"

#include <algorithm>
#include <cctype>

#if FLYBACK_HAS_UCHARDET
#include <uchardet.h>
#endif

#include "io/files.h"
#include "io/media/av.h"

namespace flyback {
namespace {

constexpr const char* kWestern = "WINDOWS-1252";
// Tuning choices: how many bytes beyond ASCII it takes to tell one code page from another, in an
// alphabet of its own, and where they are only accents among Latin letters.
constexpr std::ptrdiff_t kEnoughForAnAlphabet = 40;
constexpr std::ptrdiff_t kEnoughAccents = 200;
constexpr std::ptrdiff_t kFewestAccents = 12;

bool is_beyond_ascii(char byte) { return static_cast<unsigned char>(byte) >= 0x80; }

std::string detected_encoding([[maybe_unused]] const std::string& bytes) {
#if FLYBACK_HAS_UCHARDET
  const std::unique_ptr<std::remove_pointer_t<uchardet_t>, av::FreeByValue<uchardet_delete>>
      detector(av::allocated(uchardet_new()));
  uchardet_handle_data(detector.get(), bytes.data(), bytes.size());
  uchardet_data_end(detector.get());
  std::string name = uchardet_get_charset(detector.get());
  // Files that are taken for these have Windows' additions to them.
  constexpr auto kSupersets =
      std::to_array<std::pair<std::string_view, const char*>>({{"ISO-8859-1", kWestern},
                                                               {"ISO-8859-9", "WINDOWS-1254"},
                                                               {"SHIFT_JIS", "CP932"},
                                                               {"EUC-KR", "CP949"},
                                                               {"TIS-620", "CP874"}});
  for (const auto& [plain, superset] : kSupersets) {
    if (name == plain) return superset;
  }
  return name;
#else
  return "";
#endif
}

// Read as Western, other code pages have signs in the middle of their words.
bool reads_as_western(std::string_view bytes) {
  constexpr std::string_view kSigns =
      "\x81\x8d\x8f\x90\x9d\xa3\xa5\xaf\xb1\xb3\xb6\xb9\xbc\xbe\xbf";
  for (std::size_t i = 1; i < bytes.size(); ++i) {
    if (kSigns.find(bytes[i]) != std::string_view::npos &&
        std::isalpha(static_cast<unsigned char>(bytes[i - 1])) != 0)
      return false;
  }
  return true;
}

std::string from_a_code_page(const std::string& bytes, const Warn& warn) {
  const std::ptrdiff_t beyond = std::count_if(bytes.begin(), bytes.end(), is_beyond_ascii);
  // UTF-8 with a few bad bytes.
  std::string mended = with_illegible_bytes_as("?", bytes);
  if (10 * std::count_if(mended.begin(), mended.end(), is_beyond_ascii) > 9 * beyond) {
    warn(
        "has bytes that are not UTF-8, which are shown as ?; --sub-encoding names another "
        "encoding");
    return mended;
  }
  std::ptrdiff_t in_pairs = 0;
  for (std::size_t i = 1; i < bytes.size(); ++i)
    in_pairs += is_beyond_ascii(bytes[i - 1]) && is_beyond_ascii(bytes[i]) ? 1 : 0;
  const bool is_latin = 3 * in_pairs < beyond;

  const bool is_too_short =
      is_latin && beyond > 0 && beyond < kFewestAccents && reads_as_western(bytes);
  std::string encoding = is_too_short ? "" : detected_encoding(bytes);
  std::optional<std::string> text = encoding.empty() ? std::nullopt : utf8_from(bytes, encoding);
  const bool is_sure = text && beyond >= (is_latin ? kEnoughAccents : kEnoughForAnAlphabet);
  if (!text) text = utf8_from(bytes, encoding = kWestern);
  if (!text) text = utf8_from(bytes, encoding = "ISO-8859-1");
  warn(is_sure ? fmt::format("was read as {}; --sub-encoding names another encoding", encoding)
               : fmt::format("was read as {}, which is a weak guess; if the letters are wrong, "
                             "name its encoding with --sub-encoding",
                             encoding));
  return text.value_or("");
}

}  // namespace

std::optional<std::string> subtitle_text(const std::string& bytes, const std::string& encoding,
                                         const Warn& warn) {
  std::string text;
  try {
    text = normalised_text(bytes);
  } catch (const Error&) {
    return std::nullopt;
  }
  const bool is_wide = bytes.find('\0') != std::string::npos;
  if (!encoding.empty() && !is_wide && !bytes.starts_with("\xef\xbb\xbf")) {
    std::optional<std::string> named = utf8_from(text, encoding);
    if (!named) throw Error("is not in the encoding {}", on_one_line(encoding));
    return named;
  }
  const bool has_iso_2022_escapes = text.find("\x1b$") != std::string::npos;
  return utf8_from(text, "UTF-8") && !has_iso_2022_escapes ? text : from_a_code_page(text, warn);
}

}  // namespace flyback
