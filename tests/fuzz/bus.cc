// Bus traffic. The first byte chooses the board; then each message is a head byte and its data.
#include "tests/fuzz/fuzzing.h"

void flyback::try_input(std::string_view input) {
  if (input.empty()) return;
  Settings settings;
  settings.preamp.chip = static_cast<PreampChip>((input[0] & 0x7f) % 3);
  MonitorOptions options;
  const bool is_bare = (input[0] & 0x80) != 0;
  options.on_script_transfer = [](const I2cResult& /*result*/, const auto& /*commentary*/) {};
  for (input.remove_prefix(1); !input.empty();) {
    const auto head = static_cast<std::uint8_t>(input[0]);
    const std::string_view data = input.substr(1, bits(head, 3, 4));
    constexpr std::array<std::uint8_t, 4> kAddresses = {0x3a, 0x44, 0x46, 0x6e};
    options.script.emplace_back(
        I2cTransfer{{kAddresses[bits(head, 0, 2)], bit(head, 2), {data.begin(), data.end()}}});
    if (bit(head, 7)) options.script.emplace_back(Wait{150, Wait::Unit::kLines});
    input.remove_prefix(1 + data.size());
  }
  if (is_bare) options.wiring = Wiring::kTestCircuit;
  run_briefly(settings, narrow_mode(), std::move(options));
}
