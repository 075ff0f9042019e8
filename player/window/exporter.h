#pragma once

#include "player/window/export.h"
#include "player/window/export_choices.h"
#include "player/window/tracks.h"
#include "player/window/tuning.h"

namespace flyback {

// Runs one export at a time, and tells the user how it is going.
class Exporter {
 public:
  explicit Exporter(Notices& notices) : notices_(notices) {}

  [[nodiscard]] ExportChoices& choices() { return choices_; }
  // Null for none.
  [[nodiscard]] const Export* running() const { return export_ ? &*export_ : nullptr; }
  // How the last one ended. Empty while there is none, or another is running.
  [[nodiscard]] const std::string& outcome() const { return outcome_; }
  [[nodiscard]] bool has_failed() const { return has_failed_; }

  // Of what the window shows, with the present choices.
  void start(const ExportSubject& subject, Tuning& tuning, const Tracks& tracks,
             const Cutout& cutout);
  // Returns whether there was one to stop.
  bool stop();
  // Waits at most this long for news.
  void follow(double wait_s);
  // Stops it, and waits for its file.
  void finish();

 private:
  Notices& notices_;
  ExportChoices choices_;
  std::optional<Export> export_;
  std::string outcome_;
  bool has_failed_ = false;
};

// The options that would give what the window shows of a source with this cutout.
MonitorChoice monitor_to_export(Tuning& tuning, const Cutout& cutout);

}  // namespace flyback
