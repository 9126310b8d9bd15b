#include <QClipboard>
#include <QLabel>
#include <QListWidget>
#include <QPushButton>
#include <QTimer>
#include <sstream>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "app/cli/command_line.h"
#include "core/parameters/text.h"
#include "tests/gui_support/clipping.h"
#include "tests/gui_support/window_fixture.h"
#include "tests/support/files.h"
#include "tests/support/ros_robot.h"
#include "widgets/common/qt_text.h"

namespace slamscope::test {
namespace {

/// Its wheels are a tenth smaller than it believes, and its own estimate jumps by a metre at 20 s.
class FaultyRobot {
 protected:
  FaultyRobot() {
    robot.has_lidar = true;
    robot.origin = robot.true_origin = Eigen::Isometry3d::Identity();
    robot.true_multipliers = {0.9, 0.9, 0.9};
    std::string rows = "time,x,y,theta\n";
    for (const EstimatedPose& pose : robot.record(bag, 1, 40)) {
      rows += join(std::array{format_number(robot.start_time + pose.time),
                              format_number(pose.pose.x() + (pose.time < 20 ? 0 : 1)),
                              format_number(pose.pose.y()), format_number(pose.pose.z())},
                   ",") +
              "\n";
    }
    estimate = scratch.write("mine/<b>.csv", rows);
  }

  ScratchFolder scratch;
  RosRobot robot{1};
  std::filesystem::path bag = scratch / "drive.mcap";
  std::filesystem::path estimate;
};

class DiagnosisInTheWindow : public FaultyRobot, public WindowFixture {
 protected:
  void wait_for_jobs() { test::wait_for_jobs(window); }
};

TEST_F(DiagnosisInTheWindow, AClickOnAnEventOfTheOwnEstimateGoesThere) {
  auto& events = part<QListWidget>(window, "estimate_events");
  open(bag, {{"import.estimate", estimate}});
  wait_for_jobs();
  ASSERT_TRUE(events.isVisible());
  EXPECT_THAT(events.item(0)->text().toStdString(), testing::StartsWith("<b>.csv is"));
  EXPECT_THAT(events.item(1)->text().toStdString(), testing::StartsWith("It jumped 1 m at 20 s"));
  QTest::mouseClick(events.viewport(), Qt::LeftButton, {},
                    events.visualItemRect(events.item(1)).topLeft() + QPoint(9, 5));
  settle(session);
  EXPECT_NEAR(session.run()->log().frames[session.frame()].time, 20, 0.06);
  open(bag);
  EXPECT_FALSE(events.isVisible());
}

TEST_F(DiagnosisInTheWindow, ADroppedBagIsTwoClicksFromItsFixAndSpaceThenPlays) {
  drop_files(window, {bag});
  click("diagnose");
  wait_for_jobs();
  click("apply_findings");
  wait_for_jobs();
  EXPECT_NEAR(session.run()->parameters().number("motion.distance_scale"), 1 / 0.9, 0.01);
  EXPECT_EQ(session.pinned().run->parameters().number("motion.distance_scale"), 1);
  EXPECT_TRUE(part<QLabel>(window, "better_run").isVisible());
  EXPECT_EQ(part<QLabel>(window, "better_run").text(), "The new run is better");

  const Assignments applied = session.changes();
  const bool was_playing = session.playing();
  QTest::keyClick(window.focusWidget(), Qt::Key_Space);
  EXPECT_NE(session.playing(), was_playing);
  EXPECT_EQ(session.changes(), applied);
}

TEST_F(DiagnosisInTheWindow, FromADroppedBagToASavedReportIsThreeClicks) {
  drop_files(window, {bag});
  session.set_playing(false);
  click("diagnose");
  wait_for_jobs();
  EXPECT_EQ(layout_faults(window).join("; ").toStdString(), "");
  QTimer::singleShot(0, &window, [&] { type_file_name(window, path_to_qt(scratch / "report")); });
  QTest::mouseClick(&part<QPushButton>(window, "save_report"), Qt::LeftButton);
  wait_for_jobs();
  EXPECT_THAT(read_text(scratch / "report.html"),
              testing::AllOf(testing::HasSubstr("left_wheel_radius_multiplier: 0."),
                             testing::HasSubstr("slamscope diagnose " + bag.string() + " --report")));

  click("copy_fix");
  wait_for_jobs();
  EXPECT_THAT(QApplication::clipboard()->text().toStdString(),
              testing::ContainsRegex("right_wheel_radius_multiplier: 0\\.(89|9)"));
}

TEST_F(DiagnosisInTheWindow, AReportNeedsNoDiagnosisBeforeIt) {
  open(bag, {{"import.estimate", estimate}});
  QTimer::singleShot(0, &window, [&] { type_file_name(window, path_to_qt(scratch / "report.html")); });
  press(Qt::Key_R, Qt::ControlModifier | Qt::AltModifier);
  wait_for_jobs();
  EXPECT_THAT(read_text(scratch / "report.html"),
              testing::AllOf(testing::HasSubstr("It jumped 1 m"), testing::HasSubstr("&lt;b&gt;.csv"),
                             testing::HasSubstr("wheel_separation_multiplier")));
}

class DiagnosisCommand : public FaultyRobot, public testing::Test {
 protected:
  int run(const std::vector<std::string>& arguments) {
    out.str("");
    err.str("");
    return run_command_line(arguments, out, err);
  }
  nlohmann::json json(std::vector<std::string> arguments) {
    arguments.emplace_back("--json");
    EXPECT_EQ(run(arguments), 0) << err.str();
    return nlohmann::json::parse(out.str());
  }

  std::ostringstream out;
  std::ostringstream err;
};

TEST_F(DiagnosisCommand, TheSummaryHasTheOwnEstimate) {
  EXPECT_TRUE(json({"run", "slam"}).at("own_estimate").is_null());
  const nlohmann::json own = json({"run", bag, "--import.estimate", estimate}).at("own_estimate");
  EXPECT_NEAR(own.at("largest_gap"), 1, 0.05);
  EXPECT_NEAR(own.at("position_rmse"), std::sqrt(0.5), 0.05);
  ASSERT_EQ(own.at("events").size(), 1U);
  EXPECT_EQ(own["events"][0].at("kind"), "jump");
  EXPECT_NEAR(own["events"][0].at("time"), robot.start_time + 20, 0.06);
}

TEST_F(DiagnosisCommand, SeveralRecordingsGiveOneValueWhichDescribesTheRobotOnTheNextLog) {
  const std::string second = scratch / "second.mcap";
  const std::string saved = scratch / "robot.ini";
  robot.record(second, 2, 40);
  const nlohmann::json all = json({"diagnose", bag, second, "--to", saved, "--robot", scratch / "fixes",
                                   "--report", scratch / "all.html"});
  const nlohmann::json& scale = all.at("values").at("motion.distance_scale");
  EXPECT_NEAR(scale.at("value"), 1 / 0.9, 0.01);
  EXPECT_EQ(scale.at("each").size(), 2U);
  EXPECT_EQ(scale.at("changed"), false);
  EXPECT_EQ(all.at("recordings").size(), 2U);
  EXPECT_TRUE(exists(scratch / "fixes/diff_drive_controller.yaml"));
  EXPECT_THAT(read_text(scratch / "all.html"), testing::HasSubstr("2 recordings agree"));
  EXPECT_THAT(json({"diagnose", bag, "--like", saved}).at("findings").dump(),
              testing::Not(testing::HasSubstr("\"distance_scale\"")));
}

TEST_F(DiagnosisCommand, NoInputIsReplacedOrCountedTwice) {
  EXPECT_EQ(run({"diagnose", bag, "--import.estimate", estimate, "--report", estimate}), 2);
  EXPECT_THAT(read_text(estimate), testing::StartsWith("time,x"));
  EXPECT_EQ(run({"diagnose", bag, bag}), 2);
  EXPECT_THAT(err.str(), testing::HasSubstr("the same drive"));
}

}  // namespace
}  // namespace slamscope::test
