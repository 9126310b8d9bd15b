#pragma once

#include <QElapsedTimer>
#include <QTimer>
#include <array>
#include <limits>
#include <vector>

namespace slamscope {

class Session;
struct Log;

inline constexpr std::array play_speeds{
    0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, std::numeric_limits<double>::infinity()};

/// Real time for a short log; for a long one, what plays it in a minute or two.
[[nodiscard]] double comfortable_speed(const Log& log);

/// The last frame at or before `time`, or else the first.
[[nodiscard]] std::size_t frame_at_time(const Log& log, double time);

/// Moves a session's frame along with the clock.
class Player {
 public:
  explicit Player(Session& session);

  void start();
  void stop() { timer_.stop(); }
  [[nodiscard]] bool playing() const { return timer_.isActive(); }

  double speed = 1;
  std::vector<std::size_t> stop_frames;

 private:
  void tick();
  [[nodiscard]] std::size_t next_frame(double seconds);

  Session& session_;
  QTimer timer_;
  QElapsedTimer clock_;
  double lead_ = 0;  ///< log time played since the current frame [s]
  std::size_t frame_ = 0;
};

}  // namespace slamscope
