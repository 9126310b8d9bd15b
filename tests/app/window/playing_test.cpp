#include <QLabel>
#include <QTableView>
#include <algorithm>
#include <cmath>

#include "tests/app/window/window_test.h"
#include "widgets/plots/plot_stack.h"
#include "widgets/plots/trace.h"
#include "widgets/timeline/timeline.h"

namespace slamscope {
namespace {

TEST_F(WindowTest, WoodsPlaysAndASliderMovesTheDrawnPath) {
  REQUIRE_REAL_DATA("woods");
  open(test::real_data("woods/dataset2.mat").string());
  test::click_tab(window, "Tune");
  map.setFixedSize(700, 380);  // the timeline may gain a lane
  test::wait_for_jobs(window);
  press(Qt::Key_Space);
  test::wait_until([&] { return session.frame() > 10; });
  press(Qt::Key_Space);
  EXPECT_FALSE(session.playing());
  click(&window.timeline());
  const std::size_t frame = session.frame();
  const QList<QPoint> before = pixels_of(map, theme().estimate);
  ASSERT_GT(before.size(), 1000);

  auto* slider = control<QSlider>("sensor.sigma_range");
  drag(slider, slider->rect().center(), {slider->width() - 10, slider->height() / 2});
  EXPECT_EQ(session.frame(), frame);
  EXPECT_NE(pixels_of(map, theme().estimate), before);
  press(Qt::Key_Z, Qt::ControlModifier);
  EXPECT_EQ(pixels_of(map, theme().estimate), before);
}

TEST_F(WindowTest, KeysStepAndJump) {
  open();
  press(Qt::Key_Left);
  EXPECT_EQ(session.frame(), 0U);
  press(Qt::Key_Right);
  press(Qt::Key_Right);
  press(Qt::Key_Left);
  EXPECT_EQ(map.scene().frame(), 1U);
  press(Qt::Key_End);
  EXPECT_EQ(window.findChild<QLabel*>("status_frame")->text(), "Frame 1000 of 1000");
  press(Qt::Key_BracketLeft);
  EXPECT_LT(session.speed(), 2);
}

TEST_F(WindowTest, TheTimelineScrubsAndSnapsToAMark) {
  open();
  Timeline& timeline = window.timeline();
  const int y = timeline.height() - 8;
  drag(&timeline, {20, y}, {qRound(timeline.position_of(700)), y});
  EXPECT_NEAR(map.scene().frame(), 700, 1);
  window.set_timeline_marks("zz", {"Test", &Theme::warning, {333}});
  QApplication::processEvents();
  click(&timeline, {timeline.position_of(333) + 3, timeline.height() - 36.0});
  EXPECT_EQ(session.frame(), 333U);
}

TEST_F(WindowTest, AClickOnAPlotGoesToThatTime) {
  open();
  press(Qt::Key_Tab, Qt::ControlModifier);
  test::wait_for_jobs(window);
  auto* plot = window.plots().current().widget->findChild<QWidget*>();
  click(plot, {plot->width() / 3.0 - 4, 60});
  EXPECT_EQ(session.frame(), 1000U);
  turn_wheel(plot, {plot->width() / 3.0 - 4, 60}, 5);
  click(plot, {2, 60});
  EXPECT_NEAR(session.frame(), 1000 * (1 - std::pow(1.4, -5)), 2);
}

TEST_F(WindowTest, APinnedRunIsAGhostOnTheMapAndThePlots) {
  open();
  press(Qt::Key_End);
  EXPECT_TRUE(pixels_of(map, theme().pinned).isEmpty());
  press(Qt::Key_P);
  session.set_parameter("sim.seed", "7");
  test::settle(session);
  EXPECT_GT(pixels_of(map, theme().pinned).size(), 500);
  test::wait_until([&] { return pixels_of(window.plots(), theme().pinned).size() > 20; });
}

TEST_F(WindowTest, TheTagTableGivesEachErrorAndSelects) {
  open("tags-square");
  press(Qt::Key_End);
  for (int i = 0; i < 4; ++i) press(Qt::Key_Tab, Qt::ControlModifier);
  auto* table = window.findChild<QTableView*>("landmark_table");
  test::wait_until([&] { return table->model()->rowCount() == 8; });
  const auto errors = landmark_errors(*session.run(), session.run()->last);
  click(table->viewport(), table->visualRect(table->model()->index(1, 0)).center());
  const auto chosen = std::find_if(errors.begin(), errors.end(),
                                   [&](const auto& e) { return e.id == session.selected_landmark(); });
  ASSERT_NE(chosen, errors.end());
  EXPECT_NEAR(table->model()->index(1, 6).data().toDouble(), chosen->distance, 6e-4);
}

TEST_F(WindowTest, AFailedRunSaysWhy) {
  open("clutter", {{"map.max_landmarks", "2"}});
  ASSERT_TRUE(session.run()->failure);
  EXPECT_TRUE(banner("failure_banner")
                  .contains(without_remedies(QString::fromStdString(session.run()->failure->reason))));
}

TEST(ThinSeries, KeepsEveryPeakAndMarksGaps) {
  std::vector<double> times(10000);
  std::vector<double> values(times.size(), 1);
  for (std::size_t i = 0; i < times.size(); ++i) times[i] = static_cast<double>(i);
  values[1234] = 50;
  std::fill(values.begin() + 5000, values.begin() + 7000, NAN);
  const auto columns = thin_series(times, values, 0, 10000, 100);
  EXPECT_EQ(columns.size(), 80U);
  EXPECT_EQ(columns[12].most, 50);
  for (std::size_t i = 0; i < columns.size(); ++i) EXPECT_EQ(columns[i].after_gap, i == 50);
}

}  // namespace
}  // namespace slamscope
