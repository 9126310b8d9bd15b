#include <QDockWidget>

#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/common/while_visible.h"
#include "widgets/scan/scan_view.h"

namespace slamscope {

void attach_scan(MainWindow& window) {
  Session& session = window.session();
  auto* view = new ScanView;
  QDockWidget* dock = window.add_dock("scan", "Scan", view, Qt::RightDockWidgetArea, false);
  QObject::connect(&session, &Session::snapshot_changed, view, while_visible(view, [view, &session] {
    view->show_frame(session.run().get(), session.sensed_snapshot());
  }));
  QObject::connect(&session, &Session::source_changed, view, [dock, view, &session, &window] {
    view->reset_view();
    dock->setVisible(session.traits().has_scans && !window.isFullScreen());
    if (session.traits().has_scans) dock->raise();
  });
}

}  // namespace slamscope
