#include <QDialog>
#include <QLabel>
#include <QSlider>
#include <QTableWidget>
#include <algorithm>

#include "tests/gui_support/window_fixture.h"
#include "tests/support/files.h"
#include "widgets/common/qt_text.h"

namespace slamscope {
namespace {

using test::part;

std::string cell_of(const QWidget& window, const QString& table, int row, int column) {
  return part<QTableWidget>(window, table).item(row, column)->text().toStdString();
}

class Comparison : public test::WindowFixture {
 protected:
  /// The current log, run with `changes` and rounded as a student's program would print it.
  QString write_estimate(const Assignments& changes) {
    const auto run = compute_run(prepare(*session.source(), changes));
    QString table = "time,x,y,theta\n";
    for (std::size_t i = 0; i < run->frames.size(); ++i) {
      const Pose& pose = run->frames[i].pose;
      table +=
          QString::asprintf("%.4f,%.4f,%.4f,%.4f\n", run->log().frames[i].time, pose.x(), pose.y(), pose.z());
    }
    return to_qt(folder.write("mine.csv", table.toStdString()).string());
  }

  void wait_for_check() {
    test::settle(session);
    test::wait_until([&] { return part<QWidget>(window, "choose_estimate").isVisible(); });
    test::settle(session);
  }

  void check(const QString& path) {
    press(Qt::Key_K, Qt::ControlModifier);
    test::type_file_name(window, path);
    activate(window);
    wait_for_check();
  }

  QString headline() { return part<QLabel>(window, "check_headline").text(); }

  test::ScratchFolder folder;
};

TEST_F(Comparison, NamesAStudentsMistakeAndJumpsToIt) {
  open("multi-sighting", {{"sim.steps", "300"}});
  check(write_estimate({{"filter.mistake", "no_pose_term_in_new_landmark"}}));
  EXPECT_GT(session.frame(), 0U);
  EXPECT_EQ(headline().toStdString(), "mine.csv leaves ours at frame " + std::to_string(session.frame()) +
                                          "\nLikely mistake: no_pose_term_in_new_landmark");
  click("reproduce_estimate");
  EXPECT_EQ(session.parameters().text("filter.mistake"), "no_pose_term_in_new_landmark");
  press(Qt::Key_Z, Qt::ControlModifier);

  write_estimate({});
  click("check_again");
  wait_for_check();
  EXPECT_EQ(headline(), "mine.csv agrees with ours");
}

TEST_F(Comparison, ShowsTheFirstDifferenceAndSeeksByAClickOnTheGaps) {
  open("multi-sighting", {{"sim.steps", "100"}});
  check(write_estimate({{"filter.mistake", "no_pose_term_in_new_landmark"}}));
  EXPECT_NEAR(std::stod(cell_of(window, "check_difference", 0, 2)),
              session.run()->frames[session.frame()].pose.x(), 1e-5);
  QWidget& plot = *part<QWidget>(window, "check_gaps").findChild<QWidget*>();
  QTest::mouseClick(&plot, Qt::LeftButton, {}, {plot.width() - 12, plot.height() / 2});
  test::settle(session);
  EXPECT_GT(session.frame(), 90U);
}

TEST_F(Comparison, TakesACorrectFiltersSigmasAndKeepsTheSimulatedLog) {
  open("multi-sighting", {{"sim.steps", "100"}});
  const Vector3 reading = session.run()->log().frames.back().sightings.at(0).value;
  check(write_estimate({{"sim.link", "false"}, {"sensor.sigma_range", "0.3"}, {"filter.update", "batch"}}));
  EXPECT_EQ(headline(), "mine.csv agrees with ours");
  click("reproduce_estimate");
  EXPECT_NEAR(session.parameters().number("sensor.sigma_range"), 0.3, 0.003);
  EXPECT_EQ(session.parameters().text("filter.update"), "batch");
  EXPECT_EQ(session.run()->log().frames.back().sightings.at(0).value, reading);
}

TEST_F(Comparison, ABadFileKeepsTheLastResultAndAnotherLogClearsIt) {
  open("slam", {{"sim.steps", "50"}});
  check(write_estimate({}));
  check(to_qt(folder.write("notes.csv", "nothing,useful\n1,2\n").string()));
  EXPECT_EQ(headline(), "mine.csv agrees with ours");
  const auto labels = window.findChildren<QLabel*>();
  EXPECT_TRUE(std::any_of(labels.begin(), labels.end(), [](const QLabel* label) {
    return label->isVisible() && label->text().contains("notes.csv");
  }));
  open("mapping");
  EXPECT_EQ(headline(), "Check your own filter");
}

TEST_F(Comparison, ListsFiguresAndDifferingParametersOfThePinnedRun) {
  open("slam");
  press(Qt::Key_P);
  session.set_parameters({{"sensor.sigma_bearing", "3deg"}, {"debug.breakpoints", "new"}});
  test::settle(session);
  ASSERT_EQ(part<QTableWidget>(window, "compared_parameters").rowCount(), 1);
  EXPECT_EQ(cell_of(window, "compared_parameters", 0, 0), "σ bearing [°]");
  EXPECT_EQ(cell_of(window, "compared_parameters", 0, 1), "1");
  EXPECT_EQ(cell_of(window, "compared_parameters", 0, 2), "3");
  const int row = part<QTableWidget>(window, "compared_figures")
                      .findItems("Position RMSE", Qt::MatchStartsWith)
                      .at(0)
                      ->row();
  EXPECT_NEAR(
      std::stod(cell_of(window, "compared_figures", row, 1)) / *session.pinned().summary.position_rmse, 1,
      0.005);
  EXPECT_NEAR(
      std::stod(cell_of(window, "compared_figures", row, 2)) / *session.result().summary.position_rmse, 1,
      0.005);
}

TEST_F(Comparison, GoesToWhereTwoRunsPart) {
  open("localization");
  click("pin");
  session.set_parameter("sim.kidnap_step", "400");
  test::settle(session);
  EXPECT_EQ(part<QLabel>(window, "better_run").text(), "The new run is worse");
  click("go_to_parting");
  EXPECT_NEAR(static_cast<double>(session.frame()), 400, 15);
}

TEST_F(Comparison, TheLogThatDebugMyFilterAsksForOpensInTheSameWorkspace) {
  open("demo");
  test::find_and_run(window, "debug my own");
  click("open_its_log");
  test::type_file_name(window, path_to_qt(folder.write("log.csv", "time,v,omega\n0,1,0\n1,1,0\n")));
  test::wait_until([&] { return session.source()->recorded != nullptr; });
  EXPECT_TRUE(part<QWidget>(window, "choose_estimate").isVisible());
}

using LinearizationView = test::WindowFixture;

TEST_F(LinearizationView, SlidersMoveTheWorkedNumbers) {
  QTest::keyClick(&window, Qt::Key_L, Qt::ControlModifier | Qt::ShiftModifier);
  auto& dialog = part<QDialog>(window, "linearization");
  activate(dialog);
  EXPECT_EQ(cell_of(dialog, "banana_figures", 2, 2), "4.36");  // 10 m · 25°
  QTest::keyClick(&part<QSlider>(dialog, "distance"), Qt::Key_End);
  EXPECT_EQ(cell_of(dialog, "banana_figures", 2, 2), "8.73");
  test::click_button(dialog, "reset");
  EXPECT_EQ(cell_of(dialog, "banana_figures", 2, 2), "4.36");

  test::click_tab(dialog, "A scalar example, number by number");
  EXPECT_EQ(cell_of(dialog, "scalar_figures", 2, 1), "1.8864");
  EXPECT_EQ(cell_of(dialog, "scalar_figures", 2, 2), "1.6187");
  QTest::keyClick(&part<QSlider>(dialog, "process_variance"), Qt::Key_End);
  EXPECT_EQ(cell_of(dialog, "scalar_figures", 2, 1), "4.8864");
}

}  // namespace
}  // namespace slamscope
