#pragma once

#include "player/rendering/media_presenter.h"
#include "player/window/loaded_monitor.h"
#include "player/window/notices.h"
#include "player/window/temporary_auto_sizes.h"

namespace flyback {

// The monitor in the window, and all that the user has done to it. A change that throws an Error
// has changed nothing.
class Tuning {
 public:
  Tuning(const MonitorChoice& choice, LoadedMonitor loaded, const Source& source, FileLedger& files,
         Notices& notices);

  [[nodiscard]] MediaPresenter& media() { return media_; }
  // With the framing as it is now.
  [[nodiscard]] const MonitorChoice& choice() const { return choice_; }
  [[nodiscard]] const LoadedMonitor& loaded() const { return loaded_; }
  // In the present mode: as it is, and as its preset or its file has it.
  [[nodiscard]] Settings in_effect();
  [[nodiscard]] Settings untouched() const;
  // The listed modes that it can scan.
  [[nodiscard]] std::vector<std::string> modes_on_offer() const;

  // The look goes along to the next monitor. Other keys wait for this one's return.
  void select_monitor(const std::string& name);
  void cycle_monitor(int step);
  void cycle_mode(int step);
  void set_key(const Assignment& assignment);
  // By its name in the table of framing options.
  void set_option(const std::string& name, const std::string& value);
  void expect_another_input();

  // Notices an edit of the monitor file, or an auto size. Returns whether there is anything to
  // draw.
  bool follow_changes(double now_s);

  void save_as(const std::string& path);
  // Saves the adjustments and the bus trace.
  void finish();

  // The options that would give this monitor and this framing.
  [[nodiscard]] MonitorChoice as_choice();

 private:
  void reframe(const FramingOptions& framing);
  [[nodiscard]] Presenter& presenter() { return media_.presenter(); }
  [[nodiscard]] bool runs_a_script() { return !presenter().presentation().script.empty(); }
  [[nodiscard]] Settings settings_to_keep();
  bool note_auto_size();
  void save_adjustments();
  void rebuild(const Settings& settings);
  void reload();

  MonitorChoice choice_;
  FileLedger& files_;
  Notices& notices_;
  LoadedMonitor loaded_;
  MediaPresenter media_;

  std::vector<Assignment> look_;
  std::map<std::string, std::vector<Assignment>> waiting_keys_;  // By monitor.
  std::optional<Mode> mode_at_start_;
  TemporaryAutoSizes temporary_sizes_;
  double looks_at_file_s_ = 0;
};

}  // namespace flyback
