#include "app/session/player.h"

#include <algorithm>
#include <cmath>

#include "app/session/session.h"

namespace slamscope {

double comfortable_speed(const Log& log) {
  const double duration = log.frames.empty() ? 0 : log.frames.back().time - log.frames.front().time;
  double speed = 1;
  for (const double faster : play_speeds) {
    if (faster > 1 && duration / faster >= 45) speed = faster;
  }
  return speed;
}

std::size_t frame_at_time(const Log& log, double time) {
  const auto after = std::upper_bound(log.frames.begin(), log.frames.end(), time,
                                      [](double value, const Frame& frame) { return value < frame.time; });
  return std::max<std::ptrdiff_t>(after - log.frames.begin() - 1, 0);
}

Player::Player(Session& session) : session_(session) {
  timer_.setTimerType(Qt::PreciseTimer);
  timer_.setInterval(16);
  QObject::connect(&timer_, &QTimer::timeout, &timer_, [this] { tick(); });
}

void Player::start() {
  lead_ = 0;
  clock_.start();
  timer_.start();
}

std::size_t Player::next_frame(double seconds) {
  const Log& log = session_.run()->log();
  const std::size_t frame = session_.frame();
  if (frame != frame_) lead_ = 0;  // the user has moved it
  if (std::isinf(speed)) {
    if (session_.snapshot()->frame != frame) return frame;
    const std::size_t fastest_timed = frame_at_time(log, log.frames[frame].time + 200 * seconds);
    return std::max(fastest_timed, frame + 1 + log.frames.size() / 150);
  }
  // A long pause in the log takes a second to play.
  constexpr double long_pause = 30;  // [s]
  const double pause = log.frames[std::min(frame + 1, log.frames.size() - 1)].time - log.frames[frame].time;
  if (pause > long_pause) lead_ = std::max(lead_, pause - speed);
  const double time = log.frames[frame].time + lead_ + seconds * speed;
  const std::size_t next = std::max(frame, frame_at_time(log, time));
  lead_ = time - log.frames[next].time;
  return next;
}

void Player::tick() {
  const double seconds = std::min(static_cast<double>(clock_.restart()) / 1000, 0.25);
  if (session_.frame_count() == 0) return session_.set_playing(false);
  const std::size_t last = session_.frame_count() - 1;
  const std::size_t next = std::min(next_frame(seconds), last);
  const auto stop = std::upper_bound(stop_frames.begin(), stop_frames.end(), session_.frame());
  const bool stops = stop != stop_frames.end() && *stop <= next;
  frame_ = stops ? *stop : next;
  if (frame_ != session_.frame()) session_.seek(frame_);
  if (stops || (next == last && !session_.run()->partial)) session_.set_playing(false);
  if (stops) emit session_.stopped_at(frame_);
}

}  // namespace slamscope
