#pragma once

#include "player/rendering/media_presenter.h"
#include "player/window/cutouts.h"
#include "player/window/history.h"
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
  // How to open an input, with its own crop and grid.
  [[nodiscard]] InputOptions input_options(const std::string& input);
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
  // To the preset's or the file's own keys, and the framing of the command line.
  void reset_all();
  void take_up(const Input& another);
  // Whether the present input has to be opened again, for its crop or its grid.
  bool take_need_to_look();

  // All that has changed since the last call is one step to undo.
  void end_step();
  void undo();
  void redo();
  [[nodiscard]] bool can_undo() const { return history_.can_undo(); }
  [[nodiscard]] bool can_redo() const { return history_.can_redo(); }

  // Notices an edit of the monitor file, or an auto size. Returns whether there is anything to
  // draw.
  bool follow_changes(double now_s);

  void save_as(const std::string& path);
  // Saves the adjustments, which monitor this is, and the bus trace.
  void finish();

  // The options that would give this monitor and this framing.
  [[nodiscard]] MonitorChoice as_choice();

 private:
  // What undo brings back.
  struct State {
    std::string monitor;
    Settings settings;
    FramingOptions framing;
    Cutouts::ByInput cutouts;
    // These only say where the settings came from.
    std::vector<Assignment> look;
    std::map<std::string, std::vector<Assignment>> waiting_keys;
    TemporaryAutoSizes temporary_sizes;

    bool operator==(const State& other) const {
      return monitor == other.monitor && settings == other.settings && framing == other.framing &&
             cutouts == other.cutouts;
    }
  };

  [[nodiscard]] State state();
  void restore(const State& earlier);
  void switch_to(LoadedMonitor next);
  void reframe(const FramingOptions& framing);
  [[nodiscard]] Presenter& presenter() { return media_.presenter(); }
  [[nodiscard]] bool runs_a_script() { return !presenter().presentation().script.empty(); }
  [[nodiscard]] Settings settings_to_keep();
  bool note_auto_size();
  void save_adjustments(const Settings& before);
  void rebuild(const Settings& settings);
  void reload();

  MonitorChoice choice_;
  FileLedger& files_;
  Notices& notices_;
  LoadedMonitor loaded_;
  MediaPresenter media_;

  std::vector<Assignment> look_;
  std::map<std::string, std::vector<Assignment>> waiting_keys_;  // By monitor.
  std::vector<Assignment> look_on_arrival_;  // What came along from the last monitor.
  FramingOptions framing_at_start_;
  Cutouts cutouts_;
  bool may_need_to_look_ = false;
  History<State> history_;
  TemporaryAutoSizes temporary_sizes_;
  double looks_at_file_s_ = 0;
};

}  // namespace flyback
