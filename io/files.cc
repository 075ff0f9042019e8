#include "io/files.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <memory>
#include <system_error>

#include "pipeline/base/error.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

using Converter = std::unique_ptr<std::remove_pointer_t<iconv_t>, decltype(&iconv_close)>;

// Without a mark, the zero in an ASCII first letter tells.
const char* wide_encoding_of(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xff\xfe") || (bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff") || (bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

}  // namespace

bool is_known_encoding(const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  return reinterpret_cast<std::intptr_t>(converter) != -1 && iconv_close(converter) == 0;
}

std::optional<std::string> utf8_from(std::string bytes, const std::string& encoding) {
  if (!is_known_encoding(encoding)) return std::nullopt;
  const Converter converter(iconv_open("UTF-8", encoding.c_str()), &iconv_close);
  std::string text(4 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter.get(), &in, &in_left, &out, &out_left);
  if (in_left != 0) return std::nullopt;
  // Hebrew and Vietnamese hold a letter back, in case an accent follows.
  iconv(converter.get(), nullptr, nullptr, &out, &out_left);
  text.resize(text.size() - out_left);
  return text;
}

std::string normalised_text(std::string_view bytes) {
  const char* encoding = wide_encoding_of(bytes);
  const std::optional<std::string> decoded =
      encoding == nullptr ? std::string(bytes) : utf8_from(std::string(bytes), encoding);
  if (!decoded) throw Error("this is not text: it starts like {}, but is not", encoding);
  std::string_view rest = *decoded;
  while (rest.starts_with("\xef\xbb\xbf")) rest.remove_prefix(3);
  if (rest.ends_with('\x1a')) rest.remove_suffix(1);  // DOS's end of file.
  if (rest.find('\0') != std::string_view::npos)
    throw Error("this is not text: it holds a zero byte");
  std::string text;
  text.reserve(rest.size());
  for (std::size_t i = 0; i < rest.size(); ++i) {
    if (rest[i] != '\r') {
      text += rest[i];
    } else if (i + 1 == rest.size() || rest[i + 1] != '\n') {
      text += '\n';
    }
  }
  return text;
}

std::string as_utf8(const std::string& text) {
  return utf8_from(text, "UTF-8") ? text : utf8_from(text, "ISO-8859-1").value_or("");
}

std::string with_illegible_bytes_as(std::string_view mark, std::string_view text) {
  const Converter converter(iconv_open("UTF-32", "UTF-8"), &iconv_close);
  std::string bytes(text);
  std::string scratch(4 * (bytes.size() + 1), '\0');
  std::string legible;
  char* in = bytes.data();
  for (std::size_t in_left = bytes.size(); in_left > 0;) {
    const char* good = in;
    char* out = scratch.data();
    std::size_t out_left = scratch.size();
    iconv(converter.get(), &in, &in_left, &out, &out_left);
    for (; good != in; ++good) {
      const auto code = static_cast<unsigned char>(*good);
      const bool is_control = (code < 0x20 && code != '\t' && code != '\n') || code == 0x7f;
      legible += is_control ? mark : std::string_view(good, 1);
    }
    if (in_left == 0) break;
    legible += mark;
    ++in;
    --in_left;
  }
  return legible;
}

std::string read_small_file(const std::string& path) {
  const File file(path == "-" ? stdin : std::fopen(path.c_str(), "rb"));
  if (!file) throw Error("{}", cause_of(errno));
  std::string bytes;
  std::array<char, 1U << 16U> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block.data(), count);
    if (bytes.size() > kLargestTextFileBytes)
      throw Error("larger than the limit of {} MB", kLargestTextFileBytes >> 20U);
  }
  if (std::ferror(file.get()) != 0) throw Error("{}", cause_of(errno));
  return bytes;
}

std::string read_text_file(const std::string& path) try {
  return normalised_text(read_small_file(path));
} catch (const Error& error) {
  throw Error("{}: {}", shown_path(path), error.what());
}

std::string extension_of(const std::string& path) {
  const std::string extension = lower_case(std::filesystem::path(path).extension().string());
  return extension.empty() ? extension : extension.substr(1);
}

std::string on_one_line(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char letter) { return letter < 0x20; }, '?');
  return text;
}

std::string shown_path(const std::string& path) {
  return path == "-" ? "standard input" : path.empty() ? "''" : on_one_line(path);
}

std::string cause_of(int error_number) {
  const std::string text = std::generic_category().message(error_number);
  return lower_case(text.substr(0, 1)) + text.substr(1);
}

}  // namespace flyback
