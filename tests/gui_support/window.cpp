#include "tests/gui_support/window.h"

#include <QAction>
#include <QApplication>
#include <QDeadlineTimer>
#include <QDropEvent>
#include <QLineEdit>
#include <QMimeData>
#include <QTest>

#include <gtest/gtest.h>

#include "app/export/film.h"
#include "tests/gui_support/panels.h"
#include "widgets/common/qt_text.h"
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

void wait_for_jobs(MainWindow& window) {
  for (int round = 0; round < 2; ++round) {  // a timer may start a job
    wait_until([&] {
      return window.session().settled() && std::ranges::none_of(window.findChildren<Job*>(), &Job::busy);
    });
    QTest::qWait(10);
  }
}

void drop_files(MainWindow& window, const std::vector<std::filesystem::path>& files) {
  QList<QUrl> urls;
  for (const std::filesystem::path& file : files) urls << QUrl::fromLocalFile(path_to_qt(file));
  QMimeData dropped;
  dropped.setUrls(urls);
  QDragEnterEvent enter({400, 300}, Qt::CopyAction, &dropped, Qt::LeftButton, {});
  QDropEvent drop({400, 300}, Qt::CopyAction, &dropped, Qt::LeftButton, {});
  QApplication::sendEvent(&window, &enter);
  QApplication::sendEvent(&window, &drop);
  wait_for_jobs(window);
}

void find_and_run(MainWindow& window, const QString& words) {
  QTest::keyClick(&window, Qt::Key_P, Qt::ControlModifier);
  auto& search = part<QLineEdit>(window, "palette_search");
  QTest::keyClicks(&search, words);
  QTest::keyClick(&search, Qt::Key_Return);
  QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
  window.activateWindow();
  wait_for_jobs(window);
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
