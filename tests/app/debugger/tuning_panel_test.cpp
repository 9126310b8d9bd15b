#include <QAbstractButton>
#include <QComboBox>
#include <QLabel>
#include <QTableWidget>

#include "app/window/documents.h"
#include "tests/gui_support/window_fixture.h"
#include "tests/support/files.h"
#include "widgets/common/qt_text.h"
#include "widgets/notices/banner.h"
#include "widgets/notices/message_view.h"
#include "widgets/tuning/objective_map.h"

namespace slamscope {
namespace {

class TuningInTheWindow : public test::WindowFixture {
 protected:
  /// The filter believes its ranges ten times too much.
  void open_mistuned() {
    open("localization", {{"sim.steps", "300"},
                          {"sensor.max_range", "8"},
                          {"sim.link", "false"},
                          {"sim.sigma_range", "0.1"},
                          {"sensor.sigma_range", "0.01"}});
    click("tuning_options");
  }

  /// Its lidar is upside down, and the filter does not know.
  void open_mirrored() {
    open("localization", {{"sim.steps", "400"},
                          {"sim.report", "all"},
                          {"sensor.max_range", "8"},
                          {"sim.link_robot", "false"},
                          {"sim.sensor_mirrored", "true"}});
    turn_to("Diagnose");
  }

  std::string verdict() { return test::part<QLabel>(window, "tuning_verdict").text().toStdString(); }
  bool is_shown(const QString& name) { return test::part<QWidget>(window, name).isVisible(); }

  void finish(const QString& button) {
    click(button);
    test::wait_until([&] { return is_shown(button); });
    test::settle(session);
  }
};

TEST_F(TuningInTheWindow, AutoTuneMovesTheTickedSlidersAsOneUndoableStep) {
  open_mistuned();
  const Parameters before = session.parameters();
  EXPECT_EQ(verdict(), "Overconfident");
  test::pick_entry(test::part<QComboBox>(window, "objective"), "the innovations alone");
  click("fit_motion.sigma_turn");
  finish("auto_tune");
  EXPECT_NEAR(session.parameters().number("sensor.sigma_range"), 0.1, 0.02);
  EXPECT_EQ(session.parameters().number("motion.sigma_turn"), before.number("motion.sigma_turn"));
  test::wait_until([&] { return verdict() == "Consistent"; });
  EXPECT_EQ(session.pinned().run->parameters(), before);
  EXPECT_EQ(test::part<QLabel>(window, "better_run").text(), "The new run is better");
  EXPECT_TRUE(test::part<QLabel>(window, "better_by").text().contains("% less"));
  EXPECT_FALSE(
      test::part<QTableWidget>(window, "compared_parameters").findItems("σ range [m]", {}).isEmpty());
  EXPECT_EQ(session.undo_stack().count(), 1);
  press(Qt::Key_Z, Qt::ControlModifier);
  EXPECT_EQ(session.parameters(), before);
}

TEST_F(TuningInTheWindow, DiagnoseShowsTheCauseAndItsEvidenceAndApplyIsOneUndoableStep) {
  open_mirrored();
  const Parameters before = session.parameters();
  const double error = *session.result().summary.position_rmse;
  EXPECT_FALSE(is_shown("findings"));
  finish("diagnose");
  auto& apply = test::part<QAbstractButton>(window, "apply_finding");
  EXPECT_TRUE(test::part<MessageView>(window, "finding_text").text().contains("upside down"));
  EXPECT_TRUE(is_shown("evidence"));
  click("apply_finding");
  EXPECT_TRUE(session.parameters().flag("sensor.mirrored"));
  EXPECT_LT(*session.result().summary.position_rmse, error / 5);
  EXPECT_TRUE(apply.text().startsWith("✓"));
  EXPECT_EQ(session.undo_stack().count(), 1);
  press(Qt::Key_Z, Qt::ControlModifier);
  EXPECT_EQ(session.parameters(), before);
  EXPECT_EQ(apply.text(), "Apply");
  open("slam");
  EXPECT_FALSE(is_shown("findings")) << "they are of another log";
}

TEST_F(TuningInTheWindow, AFaultStaysKnownWhileAnotherIsFixed) {
  open("localization");
  session.set_known_faults(
      {{.cause = "distance_scale",
        .title = "Wheels",
        .text = "",
        .fix = {{"motion.distance_scale", "1.001"}}},
       {.cause = "sensor_yaw", .title = "Sensor", .text = "", .fix = {{"sensor.yaw", "0.001"}}}});
  const auto explanation_after = [&](const Assignments& fix) {
    session.set_parameters(fix);
    test::settle(session);
    return to_qt(session.with_known_faults(session.result().diagnosis).explanation);
  };
  const QString half = explanation_after({{"motion.distance_scale", "1.001"}});
  EXPECT_TRUE(half.contains("Sensor") && !half.contains("Wheels")) << half.toStdString();
  EXPECT_FALSE(explanation_after({{"sensor.yaw", "0.001"}}).contains("Sensor"));
}

TEST_F(TuningInTheWindow, FindingsAreSavedWithTheScenarioAndDamagedOnesAreNamed) {
  const test::ScratchFolder folder;
  open_mirrored();
  finish("diagnose");
  const QString text = test::part<MessageView>(window, "finding_text").text();
  click("apply_findings");
  ASSERT_TRUE(window.documents().save_to(path_to_qt(folder / "robot.ini")));
  open("slam");
  open(folder / "robot.ini");
  EXPECT_EQ(test::part<MessageView>(window, "finding_text").text(), text);
  EXPECT_TRUE(test::part<QAbstractButton>(window, "apply_finding").text().startsWith("✓"));
  EXPECT_TRUE(is_shown("evidence"));
  EXPECT_FALSE(is_shown("findings_outdated"));

  Scenario damaged = read_scenario(folder / "robot.ini");
  damaged.view["finding.1"].resize(40);
  write_scenario(damaged, folder / "robot.ini");
  open(folder / "robot.ini");
  test::wait_until(
      [&] { return test::part<Banner>(window, "error_banner").text().contains("findings are damaged"); });
  EXPECT_FALSE(is_shown("findings"));
}

TEST_F(TuningInTheWindow, ADiagnosisCanBeCancelled) {
  open_mirrored();
  QTest::keyClick(&window, Qt::Key_D, Qt::ControlModifier);
  ASSERT_TRUE(is_shown("cancel_diagnose"));
  QTest::mouseClick(&test::part<QAbstractButton>(window, "cancel_diagnose"), Qt::LeftButton);
  test::settle(session);
  EXPECT_TRUE(is_shown("diagnose"));
  EXPECT_FALSE(is_shown("findings"));
}

TEST_F(TuningInTheWindow, TuningOverAFaultShowsTheFaultAndNeverSaysConsistent) {
  open_mirrored();
  turn_to("Tune");
  test::pick_entry(test::part<QComboBox>(window, "objective"), "the innovations alone");
  finish("auto_tune");
  test::wait_until([&] { return verdict() == "Hides a fault"; });
  QTest::mouseClick(&test::part<QAbstractButton>(test::part<Banner>(window, "fault_banner")), Qt::LeftButton);
  EXPECT_TRUE(is_shown("findings"));
  EXPECT_FALSE(test::part<QLabel>(window, "status_verdict").text().contains("Consistent"));
}

TEST_F(TuningInTheWindow, CancelOrAMovedSliderStopsTheTuner) {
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

TEST_F(TuningInTheWindow, AClickOnTheHeatMapSetsBothParametersAndKeepsTheLog) {
  open("localization", {{"sim.steps", "100"}, {"sensor.max_range", "8"}});
  click("tuning_options");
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
