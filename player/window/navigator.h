#pragma once

#include "player/window/opening.h"
#include "player/window/play_options.h"
#include "player/window/playlist.h"
#include "player/window/tracks.h"

namespace flyback {

// The way through the list of inputs, and within one. It opens where the player is going, while
// what is playing goes on.
class Navigator {
 public:
  enum class Reason { kNext, kSkip, kSeek, kDrop };

  // What the navigator needs of its player.
  class Host {
   public:
    virtual ~Host() = default;
    [[nodiscard]] virtual InputOptions input_options(const std::string& name) = 0;
    // Whether the present input could be played again.
    [[nodiscard]] virtual bool can_repeat() const = 0;
    // It stays the present input until the next call.
    virtual void start(std::unique_ptr<OpenInput> open, Reason reason) = 0;
    virtual void finish_list() = 0;
  };

  Navigator(const PlayOptions& options, Host& host, const Tracks& tracks, Notices& notices,
            FileLedger& files);

  // Waits for the first that can be opened, and throws if there is none.
  std::unique_ptr<OpenInput> open_first(const InputOptions& reading);
  // Hands the host what is being opened, if that is ready within this time.
  void arrive_if_open(double wait_s);

  void go_on();  // The present input has ended.
  void skip(int inputs);
  void play_again();
  void take_dropped(const std::string& path);
  void seek_to(double time_s);
  // Opens the present input again to look for its pixel grid or its black bars, and arrives later.
  void look_again(double time_s);
  void toggle_loop() { notices_.show(playlist_.toggle_loop() ? "Loop on" : "Loop off"); }
  // For whatever is opened from now on.
  void set_speed(double speed) { speed_ = speed; }

  [[nodiscard]] double speed() const { return speed_; }
  [[nodiscard]] const Playlist& playlist() const { return playlist_; }
  [[nodiscard]] bool has_inputs() const { return !playlist_.empty(); }
  [[nodiscard]] bool is_opening() const { return opening_.has_value(); }
  // Empty unless it is on its way to a time in the present input.
  [[nodiscard]] std::optional<double> sought_s() const;
  [[nodiscard]] int inputs_failed() const { return inputs_failed_; }

 private:
  struct Destination {
    Reason reason = Reason::kNext;
    std::string name;
    int index = 0;      // In the list; of a dropped file, the place that it will take.
    int direction = 1;  // In which to go on, if it cannot be opened.
    double start_s = 0;
    bool looks_again = false;
  };

  void begin_opening(const Destination& destination, InputOptions reading);
  std::unique_ptr<OpenInput> take_opened();
  void go_to(const Destination& destination);
  void go_to_index(Reason reason, int index, int direction);
  void go_on_to(std::optional<int> index);
  void give_up_on(const Destination& destination, const Error& error);

  const PlayOptions& options_;
  Host& host_;
  const Tracks& tracks_;
  Notices& notices_;
  FileLedger& files_;
  Playlist playlist_;
  const Input* present_ = nullptr;
  Destination destination_;
  std::optional<Opening> opening_;
  int inputs_failed_ = 0;
  double speed_ = 1;
};

}  // namespace flyback
