#include <QDockWidget>

#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/common/while_visible.h"
#include "widgets/scan/scan_view.h"

namespace slamscope {

namespace {

/// Of the first stream that has one, so that the dock does not flicker between sensors.
std::shared_ptr<const Snapshot> latest_with_a_scan(const Session& session) {
  std::shared_ptr<const Snapshot> chosen = session.sensed_snapshot();
  const auto stream_of = [&](const Snapshot& snapshot) {
    return session.run()->log().frames[snapshot.frame].scan->stream;
  };
  for (const auto& other : session.snapshots_of_other_streams()) {
    if (other->scan && (!chosen->scan || stream_of(*other) < stream_of(*chosen))) chosen = other;
  }
  return chosen;
}

}  // namespace

void attach_scan(MainWindow& window) {
  Session& session = window.session();
  auto* view = new ScanView;
  QDockWidget* dock = window.add_dock("scan", "Scan", view, Qt::RightDockWidgetArea, false);
  QObject::connect(&session, &Session::snapshot_changed, view, while_visible(view, [view, &session] {
    view->show_frame(session.run().get(), latest_with_a_scan(session));
    view->show_match_with(session.selected_landmark());
  }));
  QObject::connect(&session, &Session::step_changed, view, [view, &session] {
    const Step* const step = session.current_step();
    if (step != nullptr && step->sighting >= 0)
      view->show_match_with(session.snapshot()->sightings[step->sighting].decision.landmark);
  });
  QObject::connect(&session, &Session::source_changed, view, [dock, view, &session, &window] {
    view->reset_view();
    const bool has_scans = session.traits().any_stream(&StreamTraits::has_scans);
    dock->setVisible(has_scans && !window.isFullScreen());
    if (has_scans) dock->raise();
  });
}

}  // namespace slamscope
