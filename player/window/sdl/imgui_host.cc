#include "player/window/sdl/imgui_host.h"

#include <fontconfig/fontconfig.h>
#include <imgui.h>

#include <algorithm>
#include <array>
#include <utility>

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

// Latin, Greek and Cyrillic, for the names of files.
constexpr std::array<ImWchar, 5> kLetters = {0x20, 0x17f, 0x370, 0x4ff, 0};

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

// Square and opaque: without a GPU, SDL is quick only with plain rectangles.
ImGuiStyle style_for(int font_height_pixels) {
  ImGuiStyle style;
  ImGui::StyleColorsDark(&style);
  style.ScaleAllSizes(static_cast<float>(font_height_pixels) / 13);
  style.ScrollbarRounding = style.WindowBorderSize = 0;
  style.AntiAliasedFill = style.AntiAliasedLines = false;
  style.Colors[ImGuiCol_WindowBg].w = style.Colors[ImGuiCol_PopupBg].w = 1;
  return style;
}

}  // namespace

void ImGuiHost::Destroy::operator()(ImGuiContext* context) const { ImGui::DestroyContext(context); }

ImGuiHost::ImGuiHost() : context_(ImGui::CreateContext()), font_path_(path_of_font()) {
  ImGuiIO& io = ImGui::GetIO();
  io.IniFilename = io.LogFilename = nullptr;
  io.ConfigInputTextCursorBlink = false;  // A paused player stays idle.
  prepare_keys(io);
}

void ImGuiHost::use_font_of(int height_pixels) {
  if (std::exchange(font_height_pixels_, height_pixels) == height_pixels) return;
  ImFontAtlas& fonts = *ImGui::GetIO().Fonts;
  ImFontConfig config;
  config.SizePixels = static_cast<float>(height_pixels);
  config.OversampleH = 1;
  config.PixelSnapH = true;
  fonts.Clear();
  if (font_path_.empty()) {
    fonts.AddFontDefault(&config);
  } else {
    fonts.AddFontFromFileTTF(font_path_.c_str(), config.SizePixels, &config, kLetters.data());
  }
  unsigned char* rgba = nullptr;
  fonts.GetTexDataAsRGBA32(&rgba, &picture_.font_size.width, &picture_.font_size.height);
  picture_.font_rgba = rgba;
  ++picture_.font_serial;
  ImGui::GetStyle() = style_for(height_pixels);
}

void ImGuiHost::take(const WindowEvent& event) {
  ImGui::SetCurrentContext(context_.get());
  ImGuiIO& io = ImGui::GetIO();
  if (event.kind == WindowEvent::kWheel) {
    io.MouseWheel += static_cast<float>(event.count);
    return;
  }
  if (event.with_control) set_control(io, Held::kDown);
  if (event.kind == WindowEvent::kKey) {
    io.AddInputCharactersUTF8(event.typed.c_str());
    for (const auto& [name, key] : kEditingKeys) {
      if (name == event.text) set_key(io, *(held_key_ = key), Held::kDown);
    }
    return;
  }
  io.MousePos = {as_float(event.pixel.x), as_float(event.pixel.y)};
  if (event.kind == WindowEvent::kPress || event.kind == WindowEvent::kRelease)
    io.MouseDown[0] = event.kind == WindowEvent::kPress;
}

void ImGuiHost::begin_layout(Size window, double now_s) {
  constexpr int kRowsOfText = 48;
  ImGui::SetCurrentContext(context_.get());
  use_font_of(std::clamp(std::min(window.height, window.width) / kRowsOfText, 12, 64));
  ImGuiIO& io = ImGui::GetIO();
  io.DisplaySize = {static_cast<float>(window.width), static_cast<float>(window.height)};
  io.DeltaTime = as_float(std::clamp(now_s - std::exchange(laid_out_at_s_, now_s), 1e-4, 1.0));
  ImGui::NewFrame();
}

// The window repeats a key that is held, so each lasts for one layout.
void ImGuiHost::end_layout() {
  ImGui::Render();
  picture_.triangles = ImGui::GetDrawData();
  ImGuiIO& io = ImGui::GetIO();
  if (held_key_) set_key(io, *std::exchange(held_key_, std::nullopt), Held::kUp);
  set_control(io, Held::kUp);
  wants_pointer_ = io.WantCaptureMouse;
  wants_keys_ = io.WantTextInput;
}

}  // namespace flyback
