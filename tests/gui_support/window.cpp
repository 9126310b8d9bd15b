#include "tests/gui_support/window.h"

#include <QAction>
#include <QDeadlineTimer>
#include <QTest>

#include <gtest/gtest.h>

#include "app/export/film.h"
#include "widgets/map/map_view.h"

namespace slamscope::test {

void wait_until(const std::function<bool()>& done) {
  const QDeadlineTimer patience(120'000);  // only a hang takes this long
  run_events_until([&] { return done() || patience.hasExpired(); });
  if (patience.hasExpired()) ADD_FAILURE() << "waited in vain";
}

void settle(Session& session) {
  wait_until([&] { return session.settled(); });
}

void open_and_settle(MainWindow& window, const std::string& name, const Assignments& flags) {
  window.show();
  window.activateWindow();
  EXPECT_TRUE(QTest::qWaitForWindowActive(&window));
  window.session().open({.name = name, .flags = flags, .play = false});
  settle(window.session());
  QCoreApplication::processEvents();
}

QWidget* map_widget(MainWindow& window) { return &window.map(); }

QPoint map_position(MainWindow& window, const Point& world) {
  return window.map().viewport().to_screen(world).toPoint();
}

QAction* find_action(MainWindow& window, const QString& text) {
  const auto bare = [](QString words) { return words.remove('&').remove(u'…'); };
  for (QAction* action : window.findChildren<QAction*>()) {
    if (bare(action->text()) == bare(text)) return action;
  }
  return nullptr;
}

}  // namespace slamscope::test
