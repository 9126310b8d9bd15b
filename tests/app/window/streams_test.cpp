#include <QCheckBox>
#include <QComboBox>
#include <QSlider>

#include "core/smoothing/smoother.h"
#include "tests/app/window/window_test.h"
#include "tests/support/experiments.h"
#include "widgets/plots/plot_stack.h"
#include "widgets/plots/time_plot.h"

namespace slamscope {
namespace {

class StreamsWindow : public WindowTest {
 protected:
  /// Chooses the plot of this name, and returns what it plots.
  std::string plotted_under(const QString& title) {
    auto& chooser = test::part<QComboBox>(window, "plot_chooser");
    if (chooser.findText(title) < 0) return {};
    test::pick_entry(chooser, title);
    test::wait_for_jobs(window);
    return static_cast<TimePlot*>(window.plots().current().widget)->as_csv();
  }
};

TEST_F(StreamsWindow, EachStreamHasASwitchSlidersAndItsOwnNis) {
  open("fusion", {{"sim.steps", "200"}});
  for (const char* name : {"lidar NIS", "camera NIS", "Gyro NIS"})
    EXPECT_NE(plotted_under("Consistency").find(name), std::string::npos) << name;

  auto* const slider = control<QSlider>("sensor.camera.sigma_tag_xy");
  ASSERT_TRUE(slider->isVisible());
  click(slider, QPointF(slider->width() - 5, 5));
  EXPECT_GT(session.run()->parameters().number("sensor.camera.sigma_tag_xy"), 0.06);
  EXPECT_EQ(session.changes().size(), 1U);

  click(control<QCheckBox>("sensor.camera.enabled"), {8, 8});
  EXPECT_EQ(session.result().summary.streams.at(1).readings, 0U);
  EXPECT_FALSE(slider->isVisible());
  EXPECT_EQ(plotted_under("Consistency").find("camera NIS"), std::string::npos);

  open("slam");
  EXPECT_FALSE(window.findChild<QWidget*>("sensor.camera.enabled")->isVisible());
}

TEST_F(StreamsWindow, ATickBoxLearnsAValueAndItsPlotFollows) {
  open("fusion", {{"sim.steps", "200"}, {"filter.learn", ""}});
  EXPECT_EQ(plotted_under("Learned"), "");
  press(Qt::Key_F, Qt::ControlModifier);
  click(window.findChild<QCheckBox*>("filter.learn:motion.turn_scale"), {8, 8});
  ASSERT_EQ(session.run()->last.learned.size(), 1U);
  const std::string plot = plotted_under("Learned");
  EXPECT_NE(plot.find("Turn scale: ±3σ"), std::string::npos);
  EXPECT_NE(plot.find("Turn scale: true"), std::string::npos);
}

TEST_F(StreamsWindow, ASlowSensorStaysOnTheMapWhileAFasterOneReads) {
  open("fusion", {{"sim.steps", "50"}});
  for (int i = 0; i < 4; ++i) press(Qt::Key_Right);  // the camera read in frame 3, and the lidar in 4
  ASSERT_EQ(map.scene().of_other_streams.size(), 1U);
  EXPECT_EQ(map.scene().of_other_streams[0]->sightings.front().kind, LandmarkKind::tag);
  EXPECT_EQ(map.scene().sensed->sightings.front().kind, LandmarkKind::point);
}

TEST(StreamsSmoother, TakesEveryStreamAndTheGyro) {
  const auto run = test::run_source("fusion", overlay(test::with_a_wall_sensor(), {{"sim.steps", "300"}}));
  const Smoothed smoothed = smooth(*run);
  EXPECT_TRUE(smoothed.converged);
  EXPECT_NEAR(smoothed.chi2 / static_cast<double>(smoothed.degrees_of_freedom), 1, 0.12);
  EXPECT_LT(smoothed.summary.position_rmse, summarize(*run).position_rmse);
}

}  // namespace
}  // namespace slamscope
