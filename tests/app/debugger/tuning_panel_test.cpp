#include <QAbstractButton>
#include <QComboBox>
#include <QLabel>
#include <QTableWidget>

#include "tests/gui_support/window_fixture.h"
#include "widgets/tuning/objective_map.h"

namespace slamscope {
namespace {

class TuningDockTest : public test::WindowFixture {
 protected:
  /// The filter believes its ranges ten times too much.
  void open_mistuned() {
    open("localization", {{"sim.steps", "300"},
                          {"sensor.max_range", "8"},
                          {"sim.link", "false"},
                          {"sim.sigma_range", "0.1"},
                          {"sensor.sigma_range", "0.01"}});
    turn_to("Tune");
  }

  std::string verdict() { return test::part<QLabel>(window, "tuning_verdict").text().toStdString(); }
  bool is_shown(const QString& name) { return test::part<QWidget>(window, name).isVisible(); }

  void finish(const QString& button) {
    click(button);
    test::wait_until([&] { return is_shown(button); });
    test::settle(session);
  }
};

TEST_F(TuningDockTest, AutoTuneMovesTheTickedSlidersAsOneUndoableStep) {
  open_mistuned();
  const Parameters before = session.parameters();
  EXPECT_EQ(verdict(), "Overconfident");
  test::pick_entry(test::part<QComboBox>(window, "objective"), "the innovations alone");
  click("fit_motion.sigma_turn");
  finish("auto_tune");
  EXPECT_NEAR(session.parameters().number("sensor.sigma_range"), 0.1, 0.02);
  EXPECT_EQ(session.parameters().number("motion.sigma_turn"), before.number("motion.sigma_turn"));
  test::wait_until([&] { return verdict() == "Consistent"; });
  EXPECT_TRUE(is_shown("last_fit"));
  EXPECT_EQ(session.undo_stack().count(), 1);
  press(Qt::Key_Z, Qt::ControlModifier);
  EXPECT_EQ(session.parameters(), before);
}

TEST_F(TuningDockTest, CancelOrAMovedSliderStopsTheTuner) {
  open_mistuned();
  test::click_button(window, "auto_tune");
  QTest::mouseClick(&test::part<QAbstractButton>(window, "cancel_auto_tune"), Qt::LeftButton);
  EXPECT_TRUE(is_shown("auto_tune"));
  test::click_button(window, "auto_tune");
  EXPECT_FALSE(is_shown("auto_tune"));
  session.set_parameter("sensor.sigma_range", "0.02");
  EXPECT_TRUE(is_shown("auto_tune"));
  test::settle(session);
  EXPECT_EQ(session.changes(), (Assignments{{"sensor.sigma_range", "0.02"}}));
}

TEST_F(TuningDockTest, AClickOnTheHeatMapSetsBothParametersAndKeepsTheLog) {
  open("localization", {{"sim.steps", "100"}, {"sensor.max_range", "8"}});
  turn_to("Tune");
  const Vector3 reading = session.run()->log().frames.back().sightings.at(0).value;
  finish("map_objective");
  auto& map = test::part<ObjectiveMap>(window);
  QTest::mouseClick(&map, Qt::LeftButton, {}, map.cell_box(2, 10).center().toPoint());
  test::settle(session);
  ASSERT_TRUE(map.isVisible());
  EXPECT_NEAR(session.parameters().number("sensor.sigma_range"), 1, 1e-3);
  EXPECT_NEAR(session.parameters().number("sensor.sigma_bearing"), radians(0.1), 1e-6);
  EXPECT_NEAR(objective_cost(*session.run(), Objective::truth), map.grid().cost(2, 10), 0.01);
  EXPECT_EQ(session.run()->log().frames.back().sightings.at(0).value, reading);

  session.set_parameter("sensor.max_range", "5");
  EXPECT_FALSE(map.isVisible()) << "the map is of other parameters";
}

}  // namespace
}  // namespace slamscope
