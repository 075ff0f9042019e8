#include "embed/obs/properties.h"

#include <fmt/format.h>

#include <array>
#include <string_view>

#include "embed/include/flyback.h"
#include "pipeline/base/text.h"

namespace flyback::obs {
namespace {

// The keys that have controls. All the others can be typed in.
struct Section {
  const char* name;
  const char* title;
};
constexpr auto kSections =
    std::to_array<Section>({{"look", "Look"}, {"link", "Link"}, {"tape", "Tape"}});

std::vector<const flyback_key*> keys_in(const Section& section) {
  std::vector<const flyback_key*> keys;
  for (int index = 0; const flyback_key* key = flyback_key_at(index); ++index) {
    if (split(key->name, '.').front() == section.name) keys.push_back(key);
  }
  return keys;
}

bool is_slider(const flyback_key& key) { return key.lowest < key.highest; }

// An editable list stores the words that it shows, so they have to be the values.
void add_editable_list(obs_properties_t* to, const char* name, const char* label, const char* help,
                       const std::vector<const char*>& values) {
  obs_property_t* list =
      obs_properties_add_list(to, name, label, OBS_COMBO_TYPE_EDITABLE, OBS_COMBO_FORMAT_STRING);
  for (const char* value : values) obs_property_list_add_string(list, value, value);
  obs_property_set_long_description(list, help);
}

obs_property_t* add_control(obs_properties_t* to, const flyback_key& key) {
  if (is_slider(key)) {
    const bool is_whole = key.highest - key.lowest > 5;
    obs_property_t* slider = obs_properties_add_float_slider(to, key.name, key.label, key.lowest,
                                                             key.highest, is_whole ? 1 : 0.01);
    if (*key.unit != 0) obs_property_float_set_suffix(slider, fmt::format(" {}", key.unit).c_str());
    return slider;
  }
  obs_property_t* list = obs_properties_add_list(to, key.name, key.label, OBS_COMBO_TYPE_LIST,
                                                 OBS_COMBO_FORMAT_STRING);
  obs_property_list_add_string(list, "As the monitor has it", "");
  for (const char* const* choice = key.choices; choice != nullptr && *choice != nullptr; ++choice)
    obs_property_list_add_string(list, *choice, *choice);
  return list;
}

void add_framing(obs_properties_t* to, obs_property_clicked_t search_again) {
  add_editable_list(to, "size", "Size",
                    "Of the picture. Show it at just this size, since scaling gives moire.",
                    {"auto", "960x720", "1280x720", "1440x1080", "1920x1080", "1080x1920",
                     "1920x1440", "2560x1440"});
  obs_property_set_long_description(obs_properties_add_bool(to, "fill", "Fill the frame"),
                                    "No bezel, and a tube that has the picture's shape.");
  add_editable_list(to, "lines", "Number of lines", "Fewer scan lines are easier to see.",
                    {"auto", "240", "360", "480"});
  add_editable_list(to, "pixels", "Pixel grid",
                    "The size of enlarged pixel art. 'usual' looks for it unless the source has "
                    "the size of a video mode, and 'auto' always looks.",
                    {"usual", "auto", "off", "160x144", "240x160", "256x224", "256x240", "320x200",
                     "320x224", "320x240"});
  obs_properties_add_button(to, "search_again", "Look for the pixel grid again", search_again);
}

}  // namespace

obs_properties_t* new_properties(const std::string& warnings, obs_property_clicked_t search_again) {
  obs_properties_t* all = obs_properties_create();
  if (!warnings.empty()) {
    // The label is rich text, and a warning may quote what the user typed.
    const std::string text = replaced(replaced(warnings, "&", "&amp;"), "<", "&lt;");
    const std::string page = fmt::format("<p>{}</p>", replaced(text, "\n", "<br>"));
    obs_property_text_set_info_type(
        obs_properties_add_text(all, "warnings", page.c_str(), OBS_TEXT_INFO),
        OBS_TEXT_INFO_WARNING);
  }
  std::vector<const char*> presets;
  for (int index = 0; const char* preset = flyback_preset(index); ++index)
    presets.push_back(preset);
  add_editable_list(all, "monitor", "Monitor", "A preset, or the path of a monitor file.", presets);
  add_framing(all, search_again);
  for (const Section& section : kSections) {
    obs_properties_t* group = obs_properties_create();
    for (const flyback_key* key : keys_in(section)) {
      const std::string help = fmt::format("{} ({})", key->help, key->name);
      obs_property_set_long_description(add_control(group, *key), help.c_str());
    }
    obs_properties_add_group(all, section.name, section.title, OBS_GROUP_NORMAL, group);
  }
  obs_property_set_long_description(
      obs_properties_add_text(all, "set", "More settings", OBS_TEXT_DEFAULT),
      "Keys and options, with spaces between, such as: controls.contrast=90 fit=cover portrait");
  return all;
}

void set_defaults(obs_data_t* settings) {
  obs_data_set_default_string(settings, "monitor", flyback_preset(0));
  obs_data_set_default_string(settings, "size", "auto");
  obs_data_set_default_bool(settings, "fill", false);
  obs_data_set_default_string(settings, "lines", "auto");
  obs_data_set_default_string(settings, "pixels", "usual");
  for (const Section& section : kSections) {
    for (const flyback_key* key : keys_in(section)) {
      is_slider(*key)
          ? obs_data_set_default_double(settings, key->name, to_number(key->usual).value_or(0))
          : obs_data_set_default_string(settings, key->name, "");
    }
  }
}

Request request_in(obs_data_t* settings) {
  const auto text = [settings](const char* name) {
    return std::string(trim(obs_data_get_string(settings, name)));
  };
  Request request = {{text("monitor"), text("size"), {}, text("set")}, {}};
  const auto add_choice = [&](const char* name) {
    if (!text(name).empty())
      request.setup.choices.push_back(fmt::format("{}={}", name, text(name)));
  };
  add_choice("lines");
  add_choice("pixels");
  if (obs_data_get_bool(settings, "fill")) request.setup.choices.emplace_back("fill");
  for (const Section& section : kSections) {
    for (const flyback_key* key : keys_in(section)) {
      if (!is_slider(*key)) {
        add_choice(key->name);
      } else if (obs_data_has_user_value(settings, key->name)) {
        request.sliders.push_back(
            fmt::format("{}={}", key->name, obs_data_get_double(settings, key->name)));
      }
    }
  }
  return request;
}

}  // namespace flyback::obs
