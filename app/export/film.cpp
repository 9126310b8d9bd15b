#include "app/export/film.h"

#include <QCoreApplication>
#include <algorithm>
#include <cmath>

#include "app/export/film_writer.h"
#include "app/session/player.h"
#include "core/platform/input_error.h"

namespace slamscope {

void run_events_until(const std::function<bool()>& done) {
  QTimer heartbeat;
  heartbeat.start(10);
  do {
    QCoreApplication::processEvents();
    if (!done()) QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
  } while (!done());
}

void shoot_film(Session& session, const Picture& picture, const Film& film, const Progress& progress) {
  const auto wait = [&](double fraction, const std::function<bool()>& done) {
    run_events_until([&] {
      progress.report(fraction);
      return done();
    });
  };
  session.set_playing(false);
  wait(0, [&] { return session.settled(); });
  if (session.frame_count() == 0) throw InputError("there is no run to film");
  const auto run = session.run();
  const std::size_t last = std::min(film.last_frame, run->frames.size() - 1);
  const std::size_t first = std::min(film.first_frame, last);
  const double begin = run->log().frames[first].time;
  const double end = run->log().frames[last].time;
  const double rate = playable_rate(film.path, film.frames_per_second);
  const long count = std::max(2L, std::lround(film.seconds * rate));

  FilmWriter writer(film.path, picture.size, rate);
  for (long i = 0; i < count; ++i) {
    const double share = static_cast<double>(i) / static_cast<double>(count - 1);
    session.seek(i + 1 == count
                     ? last
                     : std::clamp(frame_at_time(run->log(), begin + share * (end - begin)), first, last));
    wait(0.95 * share, [&] { return session.settled() && writer.ready(); });
    writer.add(to_image(picture));
  }
  bool finished = false;
  wait(0.95, [&] { return finished = finished || writer.finish(); });
}

}  // namespace slamscope
