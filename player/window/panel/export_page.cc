#include "player/window/panel/export_page.h"

#include "pipeline/base/text.h"
#include "player/rendering/progress.h"
#include "player/window/panel/theme.h"
#include "player/window/player.h"

namespace flyback {
namespace {

// With its thousandths, where it has any.
std::string exact_clock_text(double seconds) {
  const std::int64_t ms = std::llround(1e3 * seconds);
  const std::string whole = clock_text(std::floor(static_cast<double>(ms) / 1e3));
  return ms % 1000 == 0 ? whole : fmt::format("{}.{:03}", whole, ms % 1000);
}

}  // namespace

ExportPage::ExportPage(PanelParts& parts)
    : parts_(parts),
      exporter_(parts.player.exporter()),
      choices_(exporter_.choices()),
      folders_(parts, FileBrowser::Wanted::kFolder) {}

void ExportPage::change(const Chosen& value, const std::function<void(const std::string&)>& set) {
  if (value) parts_.changes.emplace_back([set, value] { set(*value); });
}

void ExportPage::lay_out() {
  if (is_browsing_) {
    return change(folders_.lay_out(), [this](const std::string& folder) {
      choices_.set_folder(folder);
      is_browsing_ = false;
    });
  }
  std::optional<ExportSubject> subject;
  try {
    subject = parts_.player.export_subject();
  } catch (const Error& error) {
    return add_note(error.what(), theme::kFaintText);
  }
  add_format(*subject);
  if (choices_.format(*subject).moves) add_range(*subject);
  add_destination(*subject);
  add_progress(*subject);
}

void ExportPage::add_format(const ExportSubject& subject) {
  const PanelRow format = {"Format", "A picture is of the frame that is showing.",
                           std::string(choices_.format(subject).name)};
  change(parts_.rows.choice(format, entries_for(names_of(export_formats()))),
         [this, subject](const std::string& name) { choices_.set_format(name, subject); });

  const PanelRow size = {"Size", "Scan lines and the mask need about 1080 rows.\n--size",
                         choices_.size(), ""};
  change(parts_.rows.choice(size,
                            {{"", "Default"},
                             {std::string(ExportChoices::kWindowSize), "As in the window"},
                             {"x480", "480 rows"},
                             {"x720", "720 rows"},
                             {"x1080", "1080 rows"},
                             {"x1440", "1440 rows"},
                             {"x2160", "2160 rows (4K)"}},
                            "1920x1080"),
         [this](const std::string& text) { choices_.set_size(text); });
}

void ExportPage::add_range(const ExportSubject& subject) {
  constexpr std::string_view kHow =
      "In seconds, or minutes:seconds. Here takes the frame that is showing.";
  const auto time_row = [&](const PanelRow& row) {
    RowButton here = {"Here"};
    const Chosen typed = parts_.rows.text(row, subject.is_still ? nullptr : &here);
    return here.was_clicked ? Chosen(fmt::format("{}", subject.position_s)) : typed;
  };
  const double from_s = choices_.from_s(subject);
  change(time_row({"From", fmt::format("{}\n--start", kHow),
                   from_s > 0 ? exact_clock_text(from_s) : "", std::nullopt, "The start"}),
         [this, subject](const std::string& text) { choices_.set_from(text, subject); });
  const std::optional<double> to_s = choices_.to_s(subject);
  change(time_row({"To", fmt::format("{}\n--duration", kHow), to_s ? exact_clock_text(*to_s) : "",
                   std::nullopt, "The end"}),
         [this, subject](const std::string& text) { choices_.set_to(text, subject); });
}

void ExportPage::add_destination(const ExportSubject& subject) {
  if (choices_.format(subject).can_be_squeezed) {
    const PanelRow largest = {"Largest size",
                              "The quality is lowered until the file fits.\n--max-size",
                              choices_.largest_size(), ""};
    change(parts_.rows.choice(largest,
                              {{"", "No limit"},
                               {"5M", "5 MB"},
                               {"10M", "10 MB"},
                               {"25M", "25 MB"},
                               {"100M", "100 MB"},
                               {"500M", "500 MB"}},
                              "8M"),
           [this](const std::string& text) { choices_.set_largest_size(text); });
  }
  RowButton browse = {"Choose"};
  change(parts_.rows.text({"Folder", "Where the file goes.", choices_.folder(), "", "Current"},
                          &browse),
         [this](const std::string& text) { choices_.set_folder(text); });
  if (browse.was_clicked) {
    folders_.begin_in(choices_.folder());
    is_browsing_ = true;
  }
}

void ExportPage::add_progress(const ExportSubject& subject) {
  ImGui::Dummy({0, ImGui::GetStyle().ItemSpacing.y});
  const Export* running = exporter_.running();
  if (add_main_button(running != nullptr ? "Stop" : "Export"))
    parts_.action = [this] { parts_.player.toggle_export(); };
  if (running != nullptr) {
    ImGui::ProgressBar(as_float(running->share_done()), {-1, ImGui::GetFontSize() / 2}, "");
    return add_note(running->state(), theme::kText);
  }
  std::error_code ignored;
  add_note("Writes " + shown_path(std::filesystem::absolute(choices_.free_path(subject), ignored)),
           theme::kFaintText);
  add_note(exporter_.outcome(), exporter_.has_failed() ? theme::kWarning : theme::kText);
}

void ExportPage::confirm() {
  if (!is_browsing_ && exporter_.running() == nullptr) parts_.player.toggle_export();
}

}  // namespace flyback
