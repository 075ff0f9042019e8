#include "io/regression/reports.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>

extern "C" {
#include <libavutil/base64.h>
}

#include "io/files.h"

namespace flyback {
namespace {

using Outcome = CaseResult::Outcome;

// For XML and HTML, in text and in attributes. XML has no way to write most control characters.
std::string escaped(const std::string& text) {
  std::string valid = as_utf8(text);
  for (const std::string_view not_a_character : {"\xef\xbf\xbe", "\xef\xbf\xbf"}) {
    for (std::size_t at = 0; (at = valid.find(not_a_character, at)) != std::string::npos;)
      valid.replace(at, 3, "?");
  }
  std::string out;
  for (const char letter : valid) {
    if (std::string_view("&<>\"'\t\n\r").find(letter) != std::string_view::npos) {
      out += fmt::format("&#{};", static_cast<int>(letter));
    } else {
      out += static_cast<unsigned char>(letter) < 0x20 ? '?' : letter;
    }
  }
  return out;
}

std::string base64(const std::string& bytes) {
  std::string text(AV_BASE64_SIZE(bytes.size()), '\0');
  av_base64_encode(text.data(), static_cast<int>(text.size()),
                   reinterpret_cast<const std::uint8_t*>(bytes.data()),
                   static_cast<int>(bytes.size()));
  text.pop_back();
  return text;
}

std::ptrdiff_t count_of(const std::vector<CaseResult>& results, Outcome outcome) {
  return std::count_if(results.begin(), results.end(),
                       [outcome](const CaseResult& result) { return result.outcome == outcome; });
}

constexpr std::string_view kStyle = R"(
body { margin: 2em; background: #16171a; color: #e4e4e4; font: 15px/1.4 system-ui, sans-serif }
main { display: flex; flex-wrap: wrap; gap: 1.5em }
section { max-width: 100%; overflow-wrap: anywhere }
section.bad { flex-basis: 100% }
h2 { margin: 0; font-size: 1em }
p { margin: .2em 0 .5em; color: #aaa }
b { margin-right: .5em; color: #6fd07f }
.bad b { color: #ff7468 }
img { max-width: 100% }
)";

}  // namespace

const char* CaseResult::verdict() const {
  constexpr std::array<const char*, 4> kWords = {"pass", "updated", "FAIL", "ERROR"};
  return kWords.at(static_cast<std::size_t>(outcome));
}

std::string totals_of(const std::vector<CaseResult>& results) {
  const std::ptrdiff_t updated = count_of(results, Outcome::kUpdated);
  return fmt::format("{} passed, {} failed{}", count_of(results, Outcome::kPassed),
                     count_of(results, Outcome::kFailed) + count_of(results, Outcome::kError),
                     updated > 0 ? fmt::format(", {} updated", updated) : "");
}

std::string junit_report(const std::string& suite, const std::vector<CaseResult>& results) {
  std::string cases;
  double seconds = 0;
  for (const CaseResult& result : results) {
    seconds += result.seconds;
    cases += fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.3f}")", escaped(suite),
                         escaped(result.name), result.seconds);
    cases += result.is_good()
                 ? "/>\n"
                 : fmt::format(">\n      <{} message=\"{}\"/>\n    </testcase>\n",
                               result.outcome == Outcome::kFailed ? "failure" : "error",
                               escaped(result.detail));
  }
  return fmt::format(
      R"(<?xml version="1.0" encoding="UTF-8"?>
<testsuites {0}>
  <testsuite name="{1}" {0}>
{2}  </testsuite>
</testsuites>
)",
      fmt::format(R"(tests="{}" failures="{}" errors="{}" time="{:.3f}")", results.size(),
                  count_of(results, Outcome::kFailed), count_of(results, Outcome::kError), seconds),
      escaped(suite), cases);
}

std::string html_report(const std::string& suite, std::vector<CaseResult> results) {
  std::stable_partition(results.begin(), results.end(),
                        [](const CaseResult& result) { return !result.is_good(); });
  std::string sections;
  for (const CaseResult& result : results) {
    sections += fmt::format("<section class=\"{}\">\n<h2><b>{}</b> {}</h2>\n<p>{}</p>\n",
                            result.is_good() ? "good" : "bad", result.verdict(),
                            escaped(result.name), escaped(result.detail));
    if (!result.png.empty())
      sections += fmt::format("<img alt=\"{}\" src=\"data:image/png;base64,{}\">\n",
                              escaped(result.name), base64(result.png));
    sections += "</section>\n";
  }
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>{0}: {1}</title>
<style>{2}</style>
<h1>{0}</h1>
<p>{1}</p>
<main>
{3}</main>
</html>
)",
                     escaped(suite), totals_of(results), kStyle, sections);
}

}  // namespace flyback
