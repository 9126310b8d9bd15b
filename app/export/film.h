#pragma once

#include <QString>

#include "app/session/session.h"
#include "widgets/export/picture.h"

namespace slamscope {

struct Film {
  QString path;  ///< see is_film_path()
  std::size_t first_frame = 0;
  std::size_t last_frame = Session::last_frame;
  double seconds = 15;
  double frames_per_second = 25;
};

/// Moves the session through the run at an even pace, and films `picture` at each stop. It runs the event
/// loop meanwhile. Throws an InputError, or Cancelled.
void shoot_film(Session& session, const Picture& picture, const Film& film, const Progress& progress = {});

/// Runs the event loop until `done` holds.
void run_events_until(const std::function<bool()>& done);

}  // namespace slamscope
