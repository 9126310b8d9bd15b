#include <QComboBox>
#include <QMenu>
#include <QMimeData>
#include <QTreeWidget>

#include <gmock/gmock.h>
#include <qcustomplot.h>

#include "app/window/documents.h"
#include "tests/app/window/window_test.h"
#include "tests/gui_support/panels.h"
#include "widgets/common/qt_text.h"
#include "widgets/plots/plot_stack.h"
#include "widgets/plots/time_plot.h"
#include "widgets/signals/signal_board.h"
#include "widgets/timeline/timeline.h"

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
  board.set_plots({});
  find_signal("speed");
  press(Qt::Key_Return);
  wait_for_plot("odometry.speed");
  drop("pose.y", board.rect().topRight() + QPoint(-5, 20));
  wait_for_plot("pose.y");
  drop("truth.y", plot.plot_rect(1).center());
  drop("pose.x", plot.plot_rect(1).center(), Qt::ShiftModifier);
  find_signal("nis");
  auto& tree = test::part<QTreeWidget>(window, "signal_list");
  QContextMenuEvent on_signal(QContextMenuEvent::Mouse, tree.visualItemRect(tree.currentItem()).center(), {});
  QApplication::sendEvent(tree.viewport(), &on_signal);
  QTest::keyClick(&test::part<QMenu>(*tree.parentWidget()), Qt::Key_H);
  EXPECT_EQ(format_plots(board.plots()), "odometry.speed; pose.y, truth.y vs pose.x; histogram nis");
  wait_for_plot("3,nis");

  QContextMenuEvent right_click(QContextMenuEvent::Mouse, plot.plot_rect(0).center(), {});
  QApplication::sendEvent(&board, &right_click);
  QTest::keyClick(&test::part<QMenu>(board), Qt::Key_R);
  ASSERT_TRUE(window.documents().save_to(path_to_qt(folder / "plots.ini")));
  open("mapping");
  EXPECT_FALSE(to_qt(format_plots(board.plots())).contains("histogram"));
  open(folder / "plots.ini");
  EXPECT_EQ(format_plots(board.plots()), "pose.y, truth.y vs pose.x; histogram nis");
  EXPECT_TRUE(board.isVisible());
}

TEST_F(SignalsWindowTest, AllPlotsShareTheCursorTheZoomAndThePinnedRun) {
  open("slam", {{"sim.steps", "200"}});
  board.set_plots({});
  find_signal("pose.x");
  press(Qt::Key_Return);
  wait_for_plot("pose.x");
  QWidget* const canvas = plot.findChild<QWidget*>();
  const QPoint middle = plot.plot_rect(0).center();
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
  test::pick_entry(test::part<QComboBox>(window, "plot_chooser"), "Variance");
  EXPECT_EQ(first_time(*qobject_cast<TimePlot*>(window.plots().current().widget)), first_time(plot));
}

TEST_F(SignalsWindowTest, PlotsStackWithAnAxisForEachUnit) {
  open("slam", {{"sim.steps", "200"}});
  test::click_tab(window, "Debug");
  board.set_plots(parse_plots("pose.x, pose.theta, truth.x; pose.y"));
  wait_for_plot("pose.y");
  EXPECT_EQ(plot.findChild<QCustomPlot*>()->axisRectCount(), 3);
  EXPECT_EQ(plot.plot_rect(0).left(), plot.plot_rect(1).left());
  EXPECT_LT(plot.plot_rect(0).bottom(), plot.plot_rect(1).center().y());
}

TEST_F(SignalsWindowTest, TheTimelineHasLabelledLanesAndZoomsWithThePlots) {
  open("demo");
  Timeline& timeline = window.timeline();
  EXPECT_EQ(timeline.lane_labels(), (QStringList{"New landmark", "Loop closure"}));
  const auto* const errors = qobject_cast<TimePlot*>(window.plots().current().widget);
  const auto span = [&] { return timeline.position_of(247) - timeline.position_of(237); };
  const double whole = span();
  test::wait_for_jobs(window);
  const std::size_t samples = errors->as_csv().size();
  turn_wheel(&timeline, {timeline.position_of(237), 5}, 6);
  EXPECT_NEAR(span() / whole, std::pow(1.4, 6), 0.3);
  test::wait_for_jobs(window);
  EXPECT_LT(errors->as_csv().size(), samples / 5);
  click(&timeline, {timeline.position_of(241), timeline.height() - 4.0});
  EXPECT_EQ(session.frame(), 241U);
  QTest::mouseDClick(&timeline, Qt::LeftButton);
  EXPECT_EQ(span(), whole);
}

TEST_F(SignalsWindowTest, WithNoTruthTheFirstPlotShowsInnovationsAndTheLogsOwnSignalsComeFirst) {
  open(folder.write(
      "log.csv", "time,v,omega,id,range,bearing,volts\n0,1,0,1,5,0,12\n1,1,0,1,4.1,0,11\n2,1,0,1,3,0,10\n"));
  EXPECT_EQ(window.plots().current().title, "Innovations and consistency");
  test::wait_for_jobs(window);
  EXPECT_THAT(qobject_cast<TimePlot*>(window.plots().current().widget)->as_csv(),
              testing::HasSubstr("bearing [σ]"));
  test::click_tab(window, "Debug");
  EXPECT_EQ(test::part<QTreeWidget>(window, "signal_list").topLevelItem(0)->child(0)->text(0), "volts");
  open("slam");
  EXPECT_EQ(window.plots().current().title, "Errors and consistency");
}

}  // namespace
}  // namespace slamscope
