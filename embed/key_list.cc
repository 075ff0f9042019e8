// The table of keys, as flyback.h hands it out.
#include <deque>

#include "embed/include/flyback.h"
#include "io/monitor_file.h"
#include "pipeline/base/keys.h"

namespace flyback {
namespace {

class KeyList {
 public:
  KeyList() {
    Settings usual = load_monitor(preset_names().front());
    for (const Key& key : keys_of(usual)) {
      rows_.push_back({kept(key.name), kept(key.label), kept(key.help), kept(key.unit),
                       choices_of(key), key.lowest, key.highest, kept(key.text())});
    }
  }

  [[nodiscard]] const flyback_key* at(int index) const {
    return index >= 0 && index < std::ssize(rows_) ? &rows_[index] : nullptr;
  }

 private:
  const char* kept(std::string_view text) { return texts_.emplace_back(text).c_str(); }

  const char* const* choices_of(const Key& key) {
    if (key.choices().empty()) return nullptr;
    std::vector<const char*>& list = lists_.emplace_back();
    for (const std::string& choice : key.choices()) list.push_back(kept(choice));
    list.push_back(nullptr);
    return list.data();
  }

  // A deque's members stay where they are as it grows.
  std::deque<std::string> texts_;
  std::deque<std::vector<const char*>> lists_;
  std::vector<flyback_key> rows_;
};

}  // namespace
}  // namespace flyback

const flyback_key* flyback_key_at(int index) try {
  static const flyback::KeyList kKeys;
  return kKeys.at(index);
} catch (const std::exception&) {
  return nullptr;
}
