#include "pipeline/base/keys.h"

#include <type_traits>

#include "pipeline/base/error.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

using Names = std::vector<std::string>;

// In the order of the enumerators.
Names names_for(double* /*unused*/) { return {}; }
Names names_for(std::string* /*unused*/) { return {}; }
Names names_for(bool* /*unused*/) { return {"false", "true"}; }
Names names_for(PreampChip* /*unused*/) { return {"tda4886", "tda4887", "tda9206"}; }
Names names_for(SyncKind* /*unused*/) { return {"separate", "composite", "green", "none"}; }
Names names_for(FaceShape* /*unused*/) { return {"flat", "cylindrical", "spherical"}; }
Names names_for(MaskKind* /*unused*/) { return {"none", "dot", "slot", "grille"}; }
Names names_for(MaskScale* /*unused*/) { return {"pixel", "true"}; }
Names names_for(LinkKind* /*unused*/) { return {"rgb", "svideo", "composite", "rf"}; }
Names names_for(StandardChoice* /*unused*/) { return {"auto", "ntsc", "pal"}; }
Names names_for(Console* /*unused*/) {
  return {"none", "nes", "snes", "megadrive", "playstation", "apple2", "cga"};
}
Names names_for(Separation* /*unused*/) { return {"notch", "comb"}; }
Names names_for(ColourAxes* /*unused*/) { return {"standard", "us"}; }
Names names_for(TapeSpeed* /*unused*/) { return {"off", "sp", "lp", "ep"}; }

std::string_view without_quotes(std::string_view text) {
  const bool quoted = text.size() >= 2 && text.front() == text.back() &&
                      (text.front() == '"' || text.front() == '\'');
  return quoted ? text.substr(1, text.size() - 2) : text;
}

}  // namespace

void Key::set(std::string_view value) const {
  std::visit(
      [&](auto* target) {
        using Value = std::remove_pointer_t<decltype(target)>;
        if constexpr (std::is_same_v<Value, double>) {
          *target = number_within(value, lowest, highest, name);
        } else if constexpr (std::is_same_v<Value, std::string>) {
          *target = value;
        } else {
          // The part's full number, as its datasheet has it, names it too.
          const bool full_number =
              std::is_same_v<Value, PreampChip> && lower_case(value) == "tda4887ps";
          *target = static_cast<Value>(
              choose_name(full_number ? "tda4887" : value, names_for(target), name));
        }
      },
      member);
}

std::string Key::text() const {
  return std::visit(
      [](auto* target) -> std::string {
        if constexpr (std::is_enum_v<std::remove_pointer_t<decltype(target)>>) {
          return names_for(target).at(static_cast<std::size_t>(*target));
        } else {
          return fmt::format("{}", *target);
        }
      },
      member);
}

std::string Key::value() const {
  const bool is_bare =
      std::holds_alternative<double*>(member) || std::holds_alternative<bool*>(member);
  return is_bare ? text() : toml_string(text());
}

std::vector<std::string> Key::choices() const {
  return std::visit([](auto* target) { return names_for(target); }, member);
}

std::string Key::accepted() const {
  if (std::holds_alternative<double*>(member))
    return fmt::format("{} to {}{}{}", lowest, highest, unit.empty() ? "" : " ", unit);
  return std::holds_alternative<std::string*>(member) ? "text" : join(choices(), ", ");
}

const Key& find_key(const std::vector<Key>& keys, std::string_view name) {
  const std::string wanted = lower_case(name);
  for (const Key& key : keys) {
    if (key.name == wanted) return key;
  }
  throw Error("unknown key {}{}", in_quotes(name), suggestion(name, names_of(keys)));
}

Assignment parse_assignment(std::string_view text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) throw Error("expected KEY=VALUE, not {}", in_quotes(text));
  Settings trial;
  const std::vector<Key> keys = keys_of(trial);
  const Key& key = find_key(keys, trim(text.substr(0, equals)));
  const std::string_view value = without_quotes(trim(text.substr(equals + 1)));
  key.set(value);
  return {std::string(key.name), std::string(value)};
}

std::vector<Assignment> differences(Settings from, Settings to) {
  const std::vector<Key> old_keys = keys_of(from);
  std::vector<Assignment> changes;
  for (auto old_key = old_keys.begin(); const Key& key : keys_of(to)) {
    if (key.text() != (old_key++)->text()) changes.push_back({std::string(key.name), key.text()});
  }
  return changes;
}

void check_consistent(const Settings& settings) {
  const DeflectionSettings& range = settings.deflection;
  if (range.h_min_khz > range.h_max_khz)
    throw Error("deflection.h_min_khz is above deflection.h_max_khz");
  if (range.v_min_hz > range.v_max_hz)
    throw Error("deflection.v_min_hz is above deflection.v_max_hz");
  if (range.h_max_khz > 6.5 * range.h_min_khz) {
    throw Error(
        "deflection.h_max_khz is over 6.5 times deflection.h_min_khz, which the TDA4856 cannot "
        "span");
  }
}

std::string toml_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < 0x20 || code == 0x7f) {
      quoted += fmt::format("\\u{:04x}", code);
      continue;
    }
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += letter;
  }
  return quoted + '"';
}

}  // namespace flyback
