#include <QListWidget>
#include <QMenu>
#include <QMimeData>
#include <QTabWidget>

#include <gmock/gmock.h>

#include "app/window/documents.h"
#include "tests/app/window/window_test.h"
#include "tests/gui_support/panels.h"
#include "widgets/common/qt_text.h"
#include "widgets/plots/time_plot.h"
#include "widgets/signals/signal_board.h"

namespace slamscope {
namespace {

class SignalsWindowTest : public WindowTest {
 protected:
  void find_signal(const QString& words) {
    press(Qt::Key_P, Qt::ControlModifier | Qt::ShiftModifier);
    QTest::keyClicks(window.focusWidget(), words);
  }

  void wait_for_plot(const std::string& part) {
    test::wait_until([&] { return plot.as_csv().find(part) != std::string::npos; });
    QTest::qWait(20);  // for its layout
  }

  void drop(const QString& name, const QPoint& at, Qt::KeyboardModifiers modifiers = {}) {
    QMimeData data;
    data.setData(signal_mime_type, name.toUtf8());
    QDragEnterEvent enter(at, Qt::CopyAction, &data, Qt::LeftButton, modifiers);
    QApplication::sendEvent(&board, &enter);
    QDropEvent drop(at, Qt::CopyAction, &data, Qt::LeftButton, modifiers);
    QApplication::sendEvent(&board, &drop);
  }

  SignalBoard& board = test::part<SignalBoard>(window);
  TimePlot& plot = test::part<TimePlot>(board);
};

TEST_F(SignalsWindowTest, SignalsAreFoundDroppedOverlaidRemovedAndSaved) {
  open("slam", {{"sim.steps", "200"}});
  find_signal("speed");
  press(Qt::Key_Return);
  wait_for_plot("odometry.speed");
  drop("pose.y", board.rect().topRight() + QPoint(-5, 20));
  wait_for_plot("pose.y");
  drop("truth.y", plot.panel_rect(1).center());
  drop("pose.x", plot.panel_rect(1).center(), Qt::ShiftModifier);
  find_signal("nis");
  test::click_button(window, "Histogram");
  EXPECT_EQ(format_plots(board.plots()), "odometry.speed; pose.y, truth.y vs pose.x; histogram nis");
  wait_for_plot("3,nis");

  QContextMenuEvent right_click(QContextMenuEvent::Mouse, plot.panel_rect(0).center(), {});
  QApplication::sendEvent(&board, &right_click);
  QTest::keyClick(&test::part<QMenu>(board), Qt::Key_R);
  ASSERT_TRUE(window.documents().save_to(path_to_qt(folder / "plots.ini")));
  open("mapping");
  EXPECT_TRUE(board.plots().empty());
  open(folder / "plots.ini");
  EXPECT_EQ(format_plots(board.plots()), "pose.y, truth.y vs pose.x; histogram nis");
  EXPECT_EQ(window.plots().currentWidget(), &board);
}

TEST_F(SignalsWindowTest, AllPlotsShareTheCursorTheZoomAndThePinnedRun) {
  open("slam", {{"sim.steps", "200"}});
  find_signal("pose.x");
  press(Qt::Key_Return);
  wait_for_plot("pose.x");
  QWidget* const canvas = plot.findChild<QWidget*>();
  const QPoint middle = plot.panel_rect(0).center();
  click(canvas, middle);
  EXPECT_NEAR(static_cast<double>(session.frame()), 100, 12);
  const auto first_time = [](const TimePlot& of) {
    return to_qt(of.as_csv()).section('\n', 1, 1).section(',', -3, -3).toDouble();
  };
  turn_wheel(canvas, middle, 4);
  QTest::qWait(20);
  const double zoomed = first_time(plot);
  EXPECT_GT(zoomed, 5);
  QTest::mousePress(canvas, Qt::MiddleButton, {}, middle);
  QTest::mouseMove(canvas, middle - QPoint(100, 0));
  QTest::mouseRelease(canvas, Qt::MiddleButton, {}, middle - QPoint(100, 0));
  EXPECT_GT(first_time(plot), zoomed + 0.3);

  session.pin();
  session.set_parameter("filter.kind", "ukf");
  wait_for_plot("EKF (pinned)");
  test::click_tab(window, "Variance");
  EXPECT_EQ(first_time(*qobject_cast<TimePlot*>(window.plots().currentWidget())), first_time(plot));
}

TEST_F(SignalsWindowTest, WithNoTruthTheFirstTabShowsInnovations) {
  open(folder.write("log.csv", "time,v,omega,id,range,bearing\n0,1,0,1,5,0\n1,1,0,1,4.1,0\n2,1,0,1,3,0\n"));
  EXPECT_EQ(window.plots().tabText(0), "Innovations");
  QTest::qWait(20);
  EXPECT_THAT(qobject_cast<TimePlot*>(window.plots().widget(0))->as_csv(),
              testing::HasSubstr("bearing innovation"));
  open("slam");
  EXPECT_EQ(window.plots().tabText(0), "Error");
}

}  // namespace
}  // namespace slamscope
