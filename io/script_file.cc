#include "io/script_file.h"

#include <algorithm>
#include <bit>
#include <charconv>

#include "io/files.h"
#include "pipeline/base/error.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

using Words = std::vector<std::string_view>;

constexpr std::size_t kMostBytesInAll = 4U << 20U;

// As i2ctransfer reads numbers: hexadecimal after 0x, octal after 0, else decimal.
int c_integer(std::string_view text, int highest, std::string_view what) {
  std::string_view digits = text;
  int base = digits.size() > 1 && digits.front() == '0' ? 8 : 10;
  if (digits.starts_with("0x")) {
    digits.remove_prefix(2);
    base = 16;
  }
  int value = -1;
  const char* end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, value, base);
  if (error != std::errc() || stop != end || value < 0 || value > highest) {
    std::string hint;
    if (base == 8 && stop != end) hint = " (a leading 0 means octal; write hexadecimal as 0x3f)";
    if (highest == 0x7f && value > highest && value <= 0xff)
      hint = fmt::format(" (a datasheet's {:02X}h is 0x{:02x} here)", value, value / 2);
    throw Error("expected {} from 0 to 0x{:02x}, not {}{}", what, highest, in_quotes(text), hint);
  }
  return value;
}

// A byte's suffix fills the rest of the message: = repeats, + and - count, p is pseudo-random.
std::uint8_t byte_after(std::uint8_t byte, char suffix) {
  if (suffix == 'p') return std::rotl(static_cast<std::uint8_t>((byte ^ 27U) + 13), 1);
  return static_cast<std::uint8_t>(byte + (suffix == '+' ? 1 : 0) - (suffix == '-' ? 1 : 0));
}

void read_data(const Words& words, std::size_t& next, std::string_view header,
               std::vector<std::uint8_t>& bytes) {
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (next == words.size() || words[next].starts_with('r') || words[next].starts_with('w')) {
      throw Error("expected {} data byte{} after {}, but found {}", bytes.size(),
                  bytes.size() == 1 ? "" : "s", in_quotes(header), i);
    }
    std::string_view word = words[next++];
    const char suffix = word.back();
    const bool fills =
        std::string_view("=+-p").find(suffix) != std::string_view::npos && word.size() > 1;
    if (fills) word.remove_suffix(1);
    bytes[i] = static_cast<std::uint8_t>(c_integer(word, 0xff, "a data byte"));
    for (; fills && i + 1 < bytes.size(); ++i) bytes[i + 1] = byte_after(bytes[i], suffix);
  }
}

I2cTransfer parse_i2c(const Words& words, std::size_t& bytes_in_all) {
  if (words.empty()) throw Error("expected a message after i2c, such as w2@0x44 0x02 0x3f");
  I2cTransfer transfer;
  for (std::size_t next = 0; next < words.size();) {
    const std::string_view header = words[next++];
    if (!header.starts_with('r') && !header.starts_with('w')) {
      throw Error("expected a message such as w2@0x44 or r1{}, not {}",
                  transfer.empty() ? "" : " (or is the length too short?)", in_quotes(header));
    }
    const std::size_t at = header.find('@');
    if (at == std::string_view::npos && transfer.empty())
      throw Error("expected an address in the first message, as in {}@0x44", header.substr(0, 8));
    I2cMessage message;
    message.read = header.front() == 'r';
    message.address =
        at == std::string_view::npos
            ? transfer.back().address
            : static_cast<std::uint8_t>(c_integer(header.substr(at + 1), 0x7f, "a 7-bit address"));
    message.bytes.resize(static_cast<std::size_t>(
        c_integer(header.substr(0, at).substr(1), kLongestMessage, "a length")));
    if ((bytes_in_all += message.bytes.size()) > kMostBytesInAll)
      throw Error("more I2C bytes than the limit of {} MB", kMostBytesInAll >> 20U);
    if (!message.read) read_data(words, next, header, message.bytes);
    transfer.push_back(std::move(message));
  }
  return transfer;
}

Wait parse_wait(std::string_view text) {
  struct Suffix {
    std::string_view name;
    Wait::Unit unit;
    double scale;
  };
  constexpr std::array<Suffix, 5> kSuffixes = {{{"f", Wait::Unit::kFields, 1},
                                                {"l", Wait::Unit::kLines, 1},
                                                {"ms", Wait::Unit::kSeconds, 1e-3},
                                                {"us", Wait::Unit::kSeconds, 1e-6},
                                                {"s", Wait::Unit::kSeconds, 1}}};
  for (const Suffix& suffix : kSuffixes) {
    if (!text.ends_with(suffix.name)) continue;
    const std::string_view number = trim(text.substr(0, text.size() - suffix.name.size()));
    if (number.find_first_not_of("0123456789.,+-e") != std::string_view::npos) break;
    const std::optional<double> amount = to_number(number);
    if (amount && *amount >= 0) return {*amount * suffix.scale, suffix.unit};
    number_within(number, 0, kLongestScriptS, "a wait");
  }
  throw Error("expected a time with its unit after wait, such as 3f, 120l, 80ms or 1.5s, not {}",
              in_quotes(text));
}

HoldPin parse_pin(const Words& words) {
  if (words.size() != 2)
    throw Error("expected a pin and a level after pin, such as lim 2.0 or lim free");
  const auto pin = static_cast<Pin>(choose_name(words[0], pin_names(), "the pin"));
  if (words[1] == "free") return {pin, std::nullopt};
  if (is_logic(pin)) return {pin, choose_name(words[1], {"0", "1", "free"}, words[0])};
  if (is_current(pin))
    return {pin, number_within(words[1], 0, 120, fmt::format("{}, in microamps,", words[0]))};
  return {pin, number_within(words[1], 0, 20, fmt::format("{}, in volts,", words[0]))};
}

// Follows the settings and the mode through the script.
class Parser {
 public:
  Parser(Settings settings, Mode mode) : settings_(std::move(settings)), mode_(std::move(mode)) {}

  Command parse(std::string_view line) {
    const std::string_view verb = words_of(line).front();
    const std::string_view rest = trim(line.substr(verb.size()));
    const std::string lower = lower_case(rest);
    enum Verb { kI2c, kWait, kKey, kSet, kMode, kPin };
    switch (choose_name(verb, {"i2c", "wait", "key", "set", "mode", "pin"}, "a command")) {
      case kI2c:
        return parse_i2c(words_of(lower), i2c_bytes_);
      case kWait:
        return count_time(parse_wait(lower));
      case kKey:
        return static_cast<Button>(choose_name(rest, button_names(), "the key"));
      case kSet:
        return apply(parse_assignment(rest));
      case kMode:
        return mode_ = parse_mode(is_wholly_quoted(rest) ? rest.substr(1, rest.size() - 2) : rest);
      default:
        return parse_pin(words_of(lower));
    }
  }

 private:
  static bool is_wholly_quoted(std::string_view text) {
    return text.size() > 2 && text.front() == '"' && text.back() == '"';
  }

  Wait count_time(Wait wait) {
    const double unit_ns = wait.unit == Wait::Unit::kFields  ? mode_.field_ns()
                           : wait.unit == Wait::Unit::kLines ? mode_.line_ns()
                                                             : 1e9;
    total_s_ += wait.amount * unit_ns * 1e-9;
    if (total_s_ > kLongestScriptS)
      throw Error("the waits add up to more than the limit of {} hours", kLongestScriptS / 3600);
    return wait;
  }

  Assignment apply(Assignment assignment) {
    find_key(keys_of(settings_), assignment.key).set(assignment.value);
    check_consistent(settings_);
    return assignment;
  }

  Settings settings_;
  Mode mode_;
  double total_s_ = 0;
  std::size_t i2c_bytes_ = 0;
};

// Text pasted from a web page or a datasheet has spaces and minus signs of other kinds.
std::string as_typed(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, char>, 6> kLookalikes = {{{"\u00a0", ' '},
                                                                             {"\u2009", ' '},
                                                                             {"\u202f", ' '},
                                                                             {"\u3000", ' '},
                                                                             {"\u2212", '-'},
                                                                             {"\u00b5", 'u'}}};
  std::string typed;
  while (!text.empty()) {
    const auto* found = std::find_if(kLookalikes.begin(), kLookalikes.end(), [&](const auto& pair) {
      return text.starts_with(pair.first);
    });
    typed += found == kLookalikes.end() ? text.front() : found->second;
    text.remove_prefix(found == kLookalikes.end() ? 1 : found->first.size());
  }
  return typed;
}

std::string hex_bytes(const std::vector<std::uint8_t>& bytes) {
  std::string text;
  for (const std::uint8_t byte : bytes)
    text += fmt::format("{}0x{:02x}", text.empty() ? "" : " ", byte);
  return text;
}

}  // namespace

Script parse_script(std::string_view text, const std::string& name, Settings settings, Mode mode) {
  Parser parser(std::move(settings), std::move(mode));
  Script script;
  for (int number = 1; const std::string_view whole_line : split(text, '\n')) {
    const std::string typed = as_typed(whole_line.substr(0, whole_line.find('#')));
    const std::string_view line = trim(typed);
    try {
      if (!line.empty()) script.push_back(parser.parse(line));
    } catch (const Error& error) {
      throw Error("{}:{}: {}", name, number, error.what());
    }
    ++number;
  }
  return script;
}

std::string result_text(const I2cResult& result) {
  if (result.refused_byte) return fmt::format("nack {}", *result.refused_byte);
  return result.bytes_read.empty() ? "ack" : hex_bytes(result.bytes_read);
}

void BusTrace::begin_monitor(const std::string& name) {
  text_ += fmt::format("# The monitor is now {}, from power-on.\n", on_one_line(name));
  line_ = 0;
}

void BusTrace::add(std::int64_t line, const I2cTransfer& transfer, const I2cResult& result) {
  if (line > line_) text_ += fmt::format("wait {}l\n", line - line_);
  line_ = std::max(line, line_);
  text_ += "i2c";
  for (const I2cMessage& message : transfer) {
    text_ += fmt::format(" {}{}@0x{:02x}", message.read ? 'r' : 'w', message.bytes.size(),
                         message.address);
    if (!message.read) text_ += " " + hex_bytes(message.bytes);
  }
  const std::string answer = result_text(result);
  text_ += answer == "ack" ? "\n" : fmt::format("  # {}\n", answer);
}

}  // namespace flyback
