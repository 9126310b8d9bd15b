#include <QLabel>
#include <QStatusBar>
#include <QTableWidget>

#include "app/window/documents.h"
#include "tests/app/window/window_test.h"
#include "tests/gui_support/panels.h"
#include "widgets/common/qt_text.h"

namespace slamscope {
namespace {

const char* const short_drive = "time,v,omega\n0,1,0\n1,1,0\n";

TEST_F(WindowTest, ANumberThatIsTypedButNotEnteredIsSaved) {
  open();
  ASSERT_TRUE(window.documents().save_to(path_to_qt(folder / "a.ini")));
  auto* const box = control<QLineEdit>("sensor.sigma_range");
  box->setFocus();
  box->selectAll();
  QTest::keyClicks(box, "0.37");
  press(Qt::Key_S, Qt::ControlModifier);
  EXPECT_EQ(read_scenario(folder / "a.ini").parameters.at("sensor.sigma_range"), "0.37");
}

TEST_F(WindowTest, APinnedRunIsSavedWithTheScenario) {
  open("slam", {{"sim.steps", "200"}});
  press(Qt::Key_P);
  const Pose pinned = session.run()->last.pose;
  type_value("sensor.sigma_range", "0.5");
  ASSERT_TRUE(window.documents().save_to(path_to_qt(folder / "a.ini")));
  open("mapping");
  open(folder / "a.ini");
  ASSERT_TRUE(session.pinned().run);
  EXPECT_EQ(session.pinned().run->last.pose, pinned);
  EXPECT_NE(session.run()->last.pose, pinned);
}

TEST_F(WindowTest, APinnedRunIsNamedByWhatDiffersAndShowsItsMapOfTheMoment) {
  open("demo");
  press(Qt::Key_P);
  session.set_parameter("filter.kind", "ukf");
  session.seek(30);
  test::wait_until([&] {
    return session.settled() && map.scene().pinned_snapshot && map.scene().pinned_snapshot->frame == 30;
  });
  EXPECT_EQ(map.scene().names.live + "|" + map.scene().names.pinned, "UKF|EKF (pinned)");
  EXPECT_LT(map.scene().pinned_snapshot->belief.landmarks.size(),
            session.pinned().run->last.landmarks.size() / 2);
}

TEST_F(WindowTest, TheSmoothedLayerFollowsTheRun) {
  open("demo");
  press(Qt::Key_End);
  const qsizetype before = pixels_of(map, theme().smoothed).size();
  press(Qt::Key_B);
  test::wait_until([&] { return map.scene().smoothed != nullptr; });
  EXPECT_GT(pixels_of(map, theme().smoothed).size(), before + 300);
  EXPECT_TRUE(banner("smoothing_banner").contains("0.66 m"));
  session.set_parameter("sim.steps", "50");
  test::wait_until([&] { return map.scene().smoothed && map.scene().smoothed->path.size() == 51; });
}

TEST_F(WindowTest, ALogThatHasMovedIsLocatedAndTheScenarioKeepsItsFile) {
  const auto scenario = folder.write("a.ini",
                                     "[scenario]\nversion = 1\nlog = old/drive.csv\n[motion]\nsigma_v = "
                                     "0.3\n[import]\nmap = old/marks.txt\n");
  const auto moved = folder.write("new/drive.csv", short_drive);
  folder.write("new/marks.txt", "1 2 3\n");
  open(scenario);
  EXPECT_TRUE(banner("locate_banner").contains("old/drive.csv"));
  click(window.findChild<Banner*>("locate_banner")->findChild<QAbstractButton*>());
  test::type_file_name(window, path_to_qt(moved));
  test::wait_until([&] { return session.run() != nullptr; });
  EXPECT_EQ(session.parameters().number("motion.sigma_v"), 0.3);
  EXPECT_TRUE(session.traits().has_map && window.documents().modified() && window.documents().save());
  EXPECT_EQ(read_scenario(scenario).log, moved);
}

TEST_F(WindowTest, SettingsCarryOverToTheLogAnewAndToAnother) {
  open(folder.write("one/drive.csv", short_drive));
  session.set_parameters({{"motion.sigma_v", "0.3"}, {"start.x", "7"}});
  folder.write("one/drive.csv", std::string(short_drive) + "2,1,0\n");
  press(Qt::Key_R, Qt::ControlModifier | Qt::ShiftModifier);
  EXPECT_EQ(session.run()->last.pose.x(), 9);
  EXPECT_TRUE(window.documents().modified());

  session.undo_stack().setClean();
  press(Qt::Key_U, Qt::ControlModifier);
  test::type_file_name(window, path_to_qt(folder.write("two/other.csv", short_drive)));
  test::wait_until([&] { return session.source()->scenario.name == "other.csv"; });
  EXPECT_EQ(session.parameters().number("motion.sigma_v"), 0.3);
  EXPECT_EQ(session.run()->last.pose.x(), 1);
}

TEST_F(WindowTest, ABreakpointStopsOnTheSightingThatCausedIt) {
  open("clutter", {{"association.method", "nearest"}, {"debug.breakpoints", "wrong"}});
  press(Qt::Key_F5);
  ASSERT_NE(session.current_step(), nullptr);
  const int culprit = session.current_step()->sighting;
  EXPECT_EQ(session.run()->decisions_at(session.frame())[culprit].score, Score::wrong);
  auto& table = test::part<QTableWidget>(window, "association_table");
  EXPECT_TRUE(table.isVisible());
  EXPECT_EQ(table.currentRow(), culprit);
  EXPECT_EQ(table.item(culprit, 0)->foreground().color(), theme().wrong);
  EXPECT_TRUE(test::part<QLabel>(window, "status_landmarks").text().contains("tentative"));
}

TEST_F(WindowTest, RareParametersAreAClickAwayAndADescriptionKeepsToItsTask) {
  open("localization", {{"filter.task", "odometry"}});
  for (const QLabel* label : window.statusBar()->findChildren<QLabel*>())
    EXPECT_FALSE(label->text().contains("sightings"));
  test::click_button(window, "all_parameters");
  EXPECT_FALSE(window.findChild<QWidget*>("motion.noise")->isVisible());
  test::click_button(window, "more_motion");
  EXPECT_TRUE(window.findChild<QWidget*>("motion.noise")->isVisible());
}

}  // namespace
}  // namespace slamscope
