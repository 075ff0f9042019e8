#include "player/window/sdl/imgui_host.h"

#include <fontconfig/fontconfig.h>
#include <imgui.h>

#include <algorithm>
#include <array>
#include <utility>

#include "player/window/overlay_style.h"
#include "player/window/panel/theme.h"

namespace flyback {
namespace {

constexpr auto kEditingKeys =
    std::to_array<std::pair<std::string_view, int>>({{"Left", ImGuiKey_LeftArrow},
                                                     {"Right", ImGuiKey_RightArrow},
                                                     {"Home", ImGuiKey_Home},
                                                     {"End", ImGuiKey_End},
                                                     {"Delete", ImGuiKey_Delete},
                                                     {"Backspace", ImGuiKey_Backspace},
                                                     {"Return", ImGuiKey_Enter},
                                                     {"Escape", ImGuiKey_Escape},
                                                     {"Ctrl+A", ImGuiKey_A},
                                                     {"Ctrl+C", ImGuiKey_C},
                                                     {"Ctrl+V", ImGuiKey_V},
                                                     {"Ctrl+X", ImGuiKey_X},
                                                     {"Ctrl+Z", ImGuiKey_Z}});

// Latin, Greek and Cyrillic, for the names of files; then punctuation, and an arrow for reset.
constexpr auto kLetters =
    std::to_array<ImWchar>({0x20, 0x17f, 0x370, 0x4ff, 0x2013, 0x2026, 0x21ba, 0x21ba, 0});

enum class Held { kUp, kDown };

#if IMGUI_VERSION_NUM >= 18700
void prepare_keys(ImGuiIO& io) { io.ConfigInputTrickleEventQueue = false; }
void set_key(ImGuiIO& io, int key, Held held) {
  io.AddKeyEvent(static_cast<ImGuiKey>(key), held == Held::kDown);
}
void set_control(ImGuiIO& io, Held held) { set_key(io, ImGuiMod_Ctrl, held); }
#else
void prepare_keys(ImGuiIO& io) {
  for (const auto& [name, key] : kEditingKeys) io.KeyMap[key] = key;
}
void set_key(ImGuiIO& io, int key, Held held) { io.KeysDown[key] = held == Held::kDown; }
void set_control(ImGuiIO& io, Held held) { io.KeyCtrl = held == Held::kDown; }
#endif

// The one that the other overlays use.
std::string path_of_font() {
  using Pattern = std::unique_ptr<FcPattern, decltype(&FcPatternDestroy)>;
  const Pattern wanted(FcNameParse(reinterpret_cast<const FcChar8*>("DejaVu Sans")),
                       &FcPatternDestroy);
  FcConfigSubstitute(nullptr, wanted.get(), FcMatchPattern);
  FcDefaultSubstitute(wanted.get());
  FcResult result{};
  const Pattern found(FcFontMatch(nullptr, wanted.get(), &result), &FcPatternDestroy);
  FcChar8* file = nullptr;
  if (!found || FcPatternGetString(found.get(), FC_FILE, 0, &file) != FcResultMatch) return "";
  const std::string path = reinterpret_cast<const char*>(file);
  return path.ends_with(".ttf") ? path : "";
}

}  // namespace

void ImGuiHost::Destroy::operator()(ImGuiContext* context) const { ImGui::DestroyContext(context); }

ImGuiHost::ImGuiHost(int pictures)
    : context_(ImGui::CreateContext()), font_path_(path_of_font()), picture_places_(pictures) {
  ImGuiIO& io = ImGui::GetIO();
  io.IniFilename = io.LogFilename = nullptr;
  io.ConfigInputTextCursorBlink = false;  // A paused player stays idle.
  prepare_keys(io);
}

void ImGuiHost::use_font_of(int height_pixels) {
  if (std::exchange(font_height_pixels_, height_pixels) == height_pixels) return;
  ImFontAtlas& fonts = *ImGui::GetIO().Fonts;
  const auto add_font = [&](int pixels) {
    ImFontConfig config;
    config.SizePixels = static_cast<float>(pixels);
    config.OversampleH = 1;
    config.PixelSnapH = true;
    return font_path_.empty() ? fonts.AddFontDefault(&config)
                              : fonts.AddFontFromFileTTF(font_path_.c_str(), config.SizePixels,
                                                         &config, kLetters.data());
  };
  fonts.Clear();
  add_font(height_pixels);
  small_font_ = add_font(round_to_int(theme::kSmallText * height_pixels));
  const auto [width, height] = picture_size();
  for (int& place : picture_places_) place = fonts.AddCustomRectRegular(width, height);
  fonts.GetTexDataAsRGBA32(&font_rgba_, &picture_.font_size.width, &picture_.font_size.height);
  picture_.font_rgba = font_rgba_;
  ++picture_.font_serial;
  ImGui::GetStyle() = theme::style_for(height_pixels);
}

Size ImGuiHost::picture_size() const {
  return {floor_to_int(theme::kPresetPicture.x * font_height_pixels_),
          floor_to_int(theme::kPresetPicture.y * font_height_pixels_)};
}

void ImGuiHost::set_picture(int index, const Canvas& pixels) {
  const auto& place = *ImGui::GetIO().Fonts->GetCustomRectByIndex(picture_places_.at(index));
  for (int y = 0; y < pixels.size.height; ++y) {
    std::uint8_t* out = font_rgba_ + 4 * ((place.Y + y) * picture_.font_size.width + place.X);
    for (const std::uint32_t pixel : std::span(pixels.row(y), pixels.size.width)) {
      for (const unsigned shift : {16U, 8U, 0U}) *out++ = static_cast<std::uint8_t>(pixel >> shift);
      *out++ = 0xff;
    }
  }
  ++picture_.font_serial;
}

ImGuiHost::Tile ImGuiHost::tile_of_picture(int index) const {
  ImFontAtlas& fonts = *ImGui::GetIO().Fonts;
  ImVec2 from;
  ImVec2 to;
  fonts.CalcCustomRectUV(fonts.GetCustomRectByIndex(picture_places_.at(index)), &from, &to);
  return {{from.x, from.y}, {to.x, to.y}};
}

void ImGuiHost::take(const WindowEvent& event) {
  ImGui::SetCurrentContext(context_.get());
  ImGuiIO& io = ImGui::GetIO();
  if (event.kind == WindowEvent::kWheel) {
    io.MouseWheel += static_cast<float>(event.count);
    return;
  }
  if (!event.typed.empty()) return io.AddInputCharactersUTF8(event.typed.c_str());
  if (event.with_control) set_control(io, Held::kDown);
  if (event.kind == WindowEvent::kKey) {
    for (const auto& [name, key] : kEditingKeys) {
      if (name == event.text) set_key(io, *(held_key_ = key), Held::kDown);
    }
    return;
  }
  if (event.kind == WindowEvent::kPress) clicks_ = event.count;
  io.MousePos = {as_float(event.pixel.x), as_float(event.pixel.y)};
  if (event.kind == WindowEvent::kPress || event.kind == WindowEvent::kRelease)
    io.MouseDown[0] = event.kind == WindowEvent::kPress;
}

void ImGuiHost::begin_layout(Size window, double now_s) {
  ImGui::SetCurrentContext(context_.get());
  use_font_of(overlay::control_height(window));
  ImGuiIO& io = ImGui::GetIO();
  io.DisplaySize = {static_cast<float>(window.width), static_cast<float>(window.height)};
  io.DeltaTime = as_float(std::clamp(now_s - std::exchange(laid_out_at_s_, now_s), 1e-4, 1.0));
  ImGui::NewFrame();
}

// The window repeats a key that is held, so each lasts for one layout.
void ImGuiHost::end_layout() {
  has_a_list_open_ = ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup);
  ImGui::Render();
  picture_.triangles = ImGui::GetDrawData();
  ImGuiIO& io = ImGui::GetIO();
  if (held_key_) set_key(io, *std::exchange(held_key_, std::nullopt), Held::kUp);
  set_control(io, Held::kUp);
  wants_pointer_ = io.WantCaptureMouse;
  wants_keys_ = io.WantTextInput;
}

}  // namespace flyback
