#include "io/media/writing/segment_files.h"

#include <array>
#include <charconv>
#include <filesystem>
#include <fstream>
#include <map>

#include "io/media/reading/fingerprint.h"
#include "io/toml_text.h"
#include "pipeline/base/error.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

constexpr int kSegmentFormat = 1;
constexpr std::string_view kFingerprintPrefix = "from ";

// A file's name may hold any byte, and TOML may not, so odd ones are written as in a URL.
std::string percent_encoded(std::string_view text) {
  std::string encoded;
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool plain = byte >= 0x20 && byte < 0x7f && letter != '%';
    encoded += plain ? std::string(1, letter) : fmt::format("%{:02X}", byte);
  }
  return encoded;
}

std::string percent_decoded(std::string_view text) {
  std::string decoded;
  for (std::size_t i = 0; i < text.size(); ++i) {
    auto byte = static_cast<unsigned char>(text[i]);
    if (byte == '%' && i + 2 < text.size()) {
      std::from_chars(&text[i + 1], &text[i + 1] + 2, byte, 16);
      i += 2;
    }
    decoded += static_cast<char>(byte);
  }
  return decoded;
}

std::vector<std::string> percent_encoded(std::vector<std::string> texts) {
  for (std::string& text : texts) text = percent_encoded(text);
  return texts;
}

class StoredFields {
 public:
  explicit StoredFields(const std::string& path) : name_(shown_path(path)) {
    const std::vector<TomlEntry> entries = parse_toml(read_text_file(path), name_);
    check_format(entries, kSegmentFormat, name_);
    for (const TomlEntry& entry : entries)
      values_[entry.path.front()].push_back(percent_decoded(entry.value));
  }

  [[nodiscard]] const std::vector<std::string>& list(const std::string& key) const {
    if (!values_.contains(key)) throw Error("{}: has no {}", name_, key);
    return values_.at(key);
  }
  [[nodiscard]] bool has(const std::string& key) const { return values_.contains(key); }
  [[nodiscard]] std::map<std::string, std::string> texts_under(std::string_view prefix) const {
    std::map<std::string, std::string> texts;
    for (const auto& [key, values] : values_) {
      if (key.starts_with(prefix)) texts[key.substr(prefix.size())] = values.front();
    }
    return texts;
  }
  [[nodiscard]] const std::string& text(const std::string& key) const { return list(key).front(); }
  [[nodiscard]] double number(const std::string& key) const {
    return number_within(text(key), 0, 1e15, fmt::format("{}: {}", name_, key));
  }

 private:
  std::string name_;
  std::map<std::string, std::vector<std::string>> values_;
};

// As the receipts of flyback 0.1 have it: the size, and 64-bit FNV-1a.
std::string first_fingerprint_of(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw Error("{}", cause_of(errno));
  std::uint64_t hash = 0xcbf29ce484222325;
  std::int64_t bytes = 0;
  for (std::array<char, 1U << 16U> block{}; file; bytes += file.gcount()) {
    file.read(block.data(), block.size());
    for (const char letter :
         std::string_view(block.data(), static_cast<std::size_t>(file.gcount())))
      hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3;
  }
  return fmt::format("{} {:016x}", bytes, hash);
}

}  // namespace

std::string SplitPlan::segment_path(const std::string& output, std::size_t index) const {
  const std::string extension = std::filesystem::path(output).extension();
  return fmt::format("{}/{:0{}}{}", folder_for(output), index + 1,
                     std::to_string(segments.size()).size(), extension);
}

void SplitPlan::write(const OutputFile& file) const {
  file.write(toml_text({{"format", std::int64_t{kSegmentFormat}},
                        {"has_sound", has_sound},
                        {"overwrite", overwrite},
                        {"arguments", percent_encoded(arguments)},
                        {"segments", percent_encoded(segments)}}));
}

SplitPlan SplitPlan::read(const std::string& output) {
  std::error_code ignored;
  if (!std::filesystem::exists(path_for(output), ignored))
    throw Error("there is no {}: run `flyback split` with this output first",
                shown_path(path_for(output)));
  const StoredFields fields(path_for(output));
  return {fields.list("arguments"), fields.list("segments"), fields.text("has_sound") == "true",
          fields.text("overwrite") == "true"};
}

void SegmentReceipt::write(const OutputFile& file, const std::string& segment_path) const {
  std::map<std::string, TomlValue> table = {
      {"format", std::int64_t{kSegmentFormat}},
      {"program", ingredients.program},
      {"arguments", percent_encoded(arguments)},
      {"segment", percent_encoded(segment)},
      {"frames", frames},
      {"first_s", first_s},
      {"until_s", until_s},
      {"fingerprint", frames > 0 ? fingerprint_of_file(segment_path) : ""}};
  for (const auto& [role, fingerprint] : ingredients.fingerprints)
    table[std::string(kFingerprintPrefix) + role] = fingerprint;
  file.write(toml_text(table));
}

SegmentReceipt SegmentReceipt::read(const std::string& segment_path) {
  std::error_code ignored;
  if (!std::filesystem::exists(path_for(segment_path), ignored))
    throw Error("is missing or unfinished");
  const StoredFields fields(path_for(segment_path));
  const bool is_of_first_release = !fields.has("program");
  SegmentReceipt receipt = {
      {is_of_first_release ? "" : fields.text("program"), fields.texts_under(kFingerprintPrefix)},
      fields.list("arguments"),
      fields.text("segment"),
      static_cast<std::int64_t>(fields.number("frames")),
      fields.number("first_s"),
      fields.number("until_s")};
  if (receipt.frames == 0) return receipt;
  if (!std::filesystem::exists(segment_path, ignored)) throw Error("is missing");
  if ((is_of_first_release ? first_fingerprint_of : fingerprint_of_file)(segment_path) !=
      fields.text("fingerprint"))
    throw Error("is truncated or damaged");
  return receipt;
}

}  // namespace flyback
