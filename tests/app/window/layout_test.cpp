#include <QDialog>
#include <QDockWidget>
#include <QLabel>
#include <QTabWidget>

#include "tests/app/window/window_test.h"
#include "tests/gui_support/clipping.h"
#include "widgets/signals/signal_board.h"

namespace slamscope {
namespace {

struct Screen {
  QSize size;
  bool presents = false;
};

std::ostream& operator<<(std::ostream& out, const Screen& screen) {
  return out << screen.size.width() << (screen.presents ? "Presenting" : "");
}

class LayoutTest : public WindowTest, public testing::WithParamInterface<Screen> {
 protected:
  void expect_whole(QWidget& top, const QString& where) {
    test::wait_until(
        [&] { return session.settled() && std::ranges::none_of(window.findChildren<Job*>(), &Job::busy); });
    QTest::qWait(15);  // layouts and plots follow by timers
    EXPECT_EQ(test::layout_faults(top).join("; ").toStdString(), "") << where.toStdString();
    const QSize room = GetParam().size;
    EXPECT_TRUE(top.minimumSizeHint().width() <= room.width() &&
                top.minimumSizeHint().height() <= room.height())
        << where.toStdString();
    if (const QString pictures = qEnvironmentVariable("SLAMSCOPE_TEST_PICTURES"); !pictures.isEmpty())
      top.grab().save(
          QString("%1/%2-%3-%4.png").arg(pictures).arg(room.width()).arg(GetParam().presents).arg(where));
  }

  void walk_pages(QWidget& top, QWidget& part, const QString& where) {
    expect_whole(top, where);
    for (QTabWidget* tabs : part.findChildren<QTabWidget*>()) {
      for (int tab = 1; tab < tabs->count(); ++tab) {
        tabs->setCurrentIndex(tab);
        expect_whole(top, where + " " + tabs->tabText(tab));
      }
    }
  }
};

TEST_P(LayoutTest, NoDockOrDialogCutsANumberOrOverlapsLabels) {
  open("clutter", {{"sim.steps", "120"}});
  session.pin();
  session.set_parameters({{"association.method", "nearest"},
                          {"sensor.sigma_range", "0.0123456"},
                          {"debug.breakpoints", "nis 12.5"}});
  session.seek(100);
  test::settle(session);
  session.select_landmark(session.snapshot()->belief.landmarks.at(0).id);
  window.findChild<SignalBoard*>()->set_plots(
      parse_plots("pose.x, truth.x; histogram nis; pose.y vs pose.x"));
  window.findChild<QAction*>("presentation")->setChecked(GetParam().presents);
  window.showNormal();
  window.resize(GetParam().size);

  walk_pages(window, *window.centralWidget(), "plots");
  for (QDockWidget* dock : window.findChildren<QDockWidget*>()) {
    const bool was_hidden = dock->isHidden();
    dock->show();
    dock->raise();
    walk_pages(window, *dock, dock->objectName());
    if (was_hidden && GetParam().presents) dock->hide();
  }
  for (const char* command :
       {"Scenario Gallery", "What Was Read", "Monte-Carlo", "Linearization View", "Keyboard and Mouse"}) {
    QAction* const action = test::find_action(window, command);
    ASSERT_NE(action, nullptr) << command;
    action->trigger();
    QWidget* opened = nullptr;
    test::wait_until([&] {
      for (QWidget* top : QApplication::topLevelWidgets())
        opened = top != &window && top->isVisible() ? top : opened;
      return opened != nullptr;
    });
    opened->resize(opened->size()
                       .expandedTo(GetParam().size * 0.8)
                       .boundedTo(GetParam().size));  // the test's screen is tiny
    walk_pages(*opened, *opened, command);
    opened->close();
  }
}

INSTANTIATE_TEST_SUITE_P(Screens, LayoutTest,
                         testing::Values(Screen{{1366, 768}}, Screen{{1366, 768}, true}, Screen{{1920, 1080}},
                                         Screen{{1920, 1080}, true}),
                         testing::PrintToStringParamName());

TEST(LayoutFaults, ACutNumberAndAnOverlapAreCaught) {
  QWidget top;
  for (const char* text : {"5360", "metres"}) (new QLabel(text, &top))->setGeometry(0, 0, 12, 20);
  top.show();
  EXPECT_EQ(test::layout_faults(top).size(), 2);
}

}  // namespace
}  // namespace slamscope
