#include <QComboBox>
#include <QDialog>
#include <QLabel>
#include <QPushButton>
#include <QSpinBox>
#include <QTableView>
#include <QTest>

#include <gtest/gtest.h>

#include "app/features/features.h"
#include "core/parameters/text.h"
#include "tests/gui_support/window.h"

namespace slamscope {
namespace {

class StudyWindowTest : public testing::Test {
 protected:
  void SetUp() override {
    test::open_and_settle(window, "slam", {{"sim.steps", "200"}});
    test::find_action(window, "Monte-Carlo")->trigger();
  }

  template <typename Widget>
  Widget* part(const char* name) {
    return window.findChild<Widget*>(name);
  }

  void start(const QString& trials) {
    part<QSpinBox>("study_trial_count")->selectAll();
    QTest::keyClicks(part<QSpinBox>("study_trial_count"), trials);
    QTest::mouseClick(part<QPushButton>("study_run"), Qt::LeftButton);
  }

  /// Waits for the study, clicks a trial, and returns the position error that its row shows.
  std::string open_trial(int row) {
    auto* trials = part<QTableView>("study_trials");
    test::wait_until([&] { return trials->model()->rowCount() > row && trials->isVisible(); });
    const QModelIndex cell = trials->model()->index(row, 1);
    QTest::mouseClick(trials->viewport(), Qt::LeftButton, {}, trials->visualRect(cell).center());
    test::settle(window.session());
    return cell.data().toString().toStdString();
  }

  MainWindow window{all_features()};
};

TEST_F(StudyWindowTest, AClickOnATrialOpensThatRunEvenAfterASliderMoved) {
  start("6");
  window.session().set_parameter("sensor.max_range", "9");
  const std::string listed = open_trial(3);
  EXPECT_EQ(window.session().parameters().integer("sim.seed"), 4);
  EXPECT_EQ(format_number(*window.session().result().summary.position_mean_error, 3), listed);
}

TEST_F(StudyWindowTest, ASweepOverFiltersOpensATrialWithItsFilter) {
  window.session().set_parameter("filter.kind", "ukf");
  auto* vary = part<QComboBox>("study_parameter");
  for (int i = vary->findData("filter.kind"); i > 0; --i) QTest::keyClick(vary, Qt::Key_Down);
  start("2");
  open_trial(1);
  EXPECT_EQ(window.session().parameters().text("filter.kind"), "ekf");
}

TEST_F(StudyWindowTest, ALongStudyCanBeCancelled) {
  start("100000");
  EXPECT_EQ(part<QPushButton>("study_run")->text(), "&Cancel");
  QTest::mouseClick(part<QPushButton>("study_run"), Qt::LeftButton);
  EXPECT_EQ(part<QPushButton>("study_run")->text(), "&Run");
  EXPECT_FALSE(part<QTableView>("study_trials")->isVisible());
}

}  // namespace
}  // namespace slamscope
