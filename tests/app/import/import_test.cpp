#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QTest>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "app/features/features.h"
#include "app/window/main_window.h"
#include "tests/bag_support/ros_messages.h"
#include "tests/gui_support/panels.h"
#include "tests/gui_support/window.h"
#include "tests/support/files.h"
#include "widgets/import/import_dialog.h"

namespace slamscope {
namespace {

ImportDialog* wait_for_import_dialog(MainWindow& window) {
  ImportDialog* dialog = nullptr;
  std::ignore =
      QTest::qWaitFor([&] { return (dialog = window.findChild<ImportDialog*>()) != nullptr; }, 20000);
  return dialog;
}

/// Picks an entry with the arrow keys.
void pick(ImportDialog& dialog, const QString& box_name, const QString& entry) {
  for (QComboBox* box : dialog.findChildren<QComboBox*>()) {
    if (box->accessibleName() != box_name) continue;
    QTest::keyClick(box, Qt::Key_Home);
    for (int i = 0; i < box->count() && box->currentText() != entry; ++i) QTest::keyClick(box, Qt::Key_Down);
  }
}

QPushButton* import_button(ImportDialog& dialog) {
  for (QPushButton* button : dialog.findChildren<QPushButton*>()) {
    if (button->text() == "&Open") return button;
  }
  return nullptr;
}

TEST(ImportDialog, ColumnsChosenForABareTableOpenItAndAreSaved) {
  const test::ScratchFolder folder;
  const auto file = folder.write("robot.txt", "0 1 99 0\n500 2 98 0\n1000 2 97 90\n");
  MainWindow window{all_features()};
  window.show();
  window.open({.name = file.string(), .play = false});
  ImportDialog* const dialog = wait_for_import_dialog(window);
  ASSERT_NE(dialog, nullptr);
  pick(*dialog, "Meaning of column 1", "time");
  pick(*dialog, "Unit of column 1", "ms");
  pick(*dialog, "Meaning of column 2", "v");
  QTest::keyClick(dialog, Qt::Key_Return);
  ASSERT_TRUE(dialog->isVisible());
  EXPECT_FALSE(import_button(*dialog)->isEnabled());
  EXPECT_THAT(dialog->findChild<QLabel*>("verdict")->text().toStdString(),
              testing::HasSubstr("has v but no omega"));
  pick(*dialog, "Meaning of column 4", "omega");
  pick(*dialog, "Unit of column 4", "deg/s");
  QTest::mouseClick(import_button(*dialog), Qt::LeftButton);
  test::settle(window.session());

  ASSERT_EQ(window.session().frame_count(), 3U);
  EXPECT_TRUE(window.session().run()->last.pose.isApprox(Pose(2, 0, pi / 4)));
  write_scenario(window.session().scenario(), folder / "robot.ini");
  EXPECT_EQ(compute_run(prepare(open_source(folder / "robot.ini")))->last.pose,
            window.session().run()->last.pose);
}

TEST(ImportDialog, ABagsTopicsAreChosenFromWhatWasReadAndSaved) {
  const test::ScratchFolder folder;
  {
    test::BagWriter bag(folder / "drive.mcap", {});
    test::add_drive(bag, 0, 21);
  }
  MainWindow window{all_features()};
  window.show();
  window.activateWindow();
  test::open_and_settle(window, folder / "drive.mcap");
  EXPECT_FALSE(window.session().run()->experiment.traits.has_scans);
  ASSERT_TRUE(QTest::qWaitForWindowActive(&window));
  test::click_button(window, "change_import.topics");
  ImportDialog* const dialog = wait_for_import_dialog(window);
  ASSERT_NE(dialog, nullptr);
  EXPECT_THAT(dialog->recipe(), testing::HasSubstr("sightings = /beacons\nscans = /scan"));
  for (QCheckBox* tick : dialog->findChildren<QCheckBox*>()) {
    if (tick->accessibleName() == "Landmarks /beacons") tick->click();
  }
  EXPECT_THAT(dialog->recipe(), testing::HasSubstr("sightings = none\nscans = /scan"));
  QTest::mouseClick(import_button(*dialog), Qt::LeftButton);
  test::settle(window.session());

  EXPECT_TRUE(window.session().run()->experiment.traits.has_only_scans);
  write_scenario(window.session().scenario(), folder / "drive.ini");
  EXPECT_TRUE(prepare(open_source(folder / "drive.ini")).traits.has_only_scans);
}

TEST(ImportDialog, CancellingKeepsTheOpenRun) {
  const test::ScratchFolder folder;
  MainWindow window{all_features()};
  window.show();
  test::open_and_settle(window, "slam");
  const auto run = window.session().run();
  window.open({.name = folder.write("robot.csv", "a,b\n0,1\n1,2\n").string()});
  ImportDialog* const dialog = wait_for_import_dialog(window);
  ASSERT_NE(dialog, nullptr);
  QTest::keyClick(dialog, Qt::Key_Escape);
  test::settle(window.session());
  EXPECT_EQ(window.session().run(), run);
}

TEST(ImportDialog, KeepsTheHeadersUnitDrawsTheDriveAndRemembersItsChoices) {
  const test::ScratchFolder folder;
  const std::string table = "uhr,tempo_mmps,dreh\n0,2000,0\n1,2000,0\n";
  MainWindow window{all_features()};
  window.show();
  window.open({.name = folder.write("monday.csv", table).string(), .play = false});
  ImportDialog* dialog = wait_for_import_dialog(window);
  ASSERT_NE(dialog, nullptr);
  for (const auto& [column, meaning] : {std::pair{"1", "time"}, {"2", "v"}, {"3", "omega"}})
    pick(*dialog, QString("Meaning of column ") + column, meaning);
  const auto draws = [&](double length) {
    return QTest::qWaitFor([&] { return dialog->findChild<SketchView*>()->sketch().length == length; });
  };
  EXPECT_TRUE(draws(2));
  pick(*dialog, "Unit of column 2", "cm/s");
  EXPECT_TRUE(draws(20));
  const std::string recipe = dialog->recipe();
  EXPECT_THAT(recipe, testing::HasSubstr("v = tempo_mmps [cm/s]"));
  QTest::mouseClick(import_button(*dialog), Qt::LeftButton);
  test::settle(window.session());
  QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);

  window.activateWindow();
  ASSERT_TRUE(QTest::qWaitForWindowActive(&window));
  QTest::keyClick(&window, Qt::Key_I, Qt::ControlModifier | Qt::AltModifier);
  test::wait_for_jobs(window);
  EXPECT_TRUE(std::ranges::any_of(
      test::part<QWidget>(window, "data").findChildren<QLabel*>(), [](const QLabel* label) {
        return label->isVisible() && label->text().contains("2 controls (v, omega)");
      }));
  test::click_button(window, "change_import.columns");
  ASSERT_NE(dialog = wait_for_import_dialog(window), nullptr);
  EXPECT_EQ(dialog->recipe(), recipe);
  EXPECT_TRUE(dialog->findChild<QComboBox*>()->isEnabled());
  QTest::keyClick(dialog, Qt::Key_Escape);
  QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);

  window.session().open({.name = folder.write("tuesday.csv", table).string()});
  ASSERT_NE(dialog = wait_for_import_dialog(window), nullptr);
  EXPECT_EQ(dialog->recipe(), recipe);
}

TEST(ImportDialog, ATypedRecipeIsTriedAtOnce) {
  const test::ScratchFolder folder;
  MainWindow window{all_features()};
  window.show();
  window.open({.name = folder.write("robot.txt", "0 0\n100 100\n300 300\n").string()});
  ImportDialog* const dialog = wait_for_import_dialog(window);
  ASSERT_NE(dialog, nullptr);
  auto* const text = dialog->findChild<QPlainTextEdit*>();
  const auto type = [&](const char* line) {
    QTest::keyClick(text, Qt::Key_End, Qt::ControlModifier);
    QTest::keyClicks(text, line);
    QTest::keyClick(text, Qt::Key_Return);
  };
  for (const char* line : {"[wheels]", "s_left = $1 / 100"}) type(line);
  EXPECT_TRUE(QTest::qWaitFor(
      [&] { return dialog->findChild<QLabel*>("verdict")->text().contains("not a whole reading"); }));
  EXPECT_FALSE(import_button(*dialog)->isEnabled());
  for (const char* line : {"s_right = $2 / 100", "totals = yes"}) type(line);
  EXPECT_TRUE(QTest::qWaitFor([&] { return dialog->findChild<SketchView*>()->sketch().length == 3; }));
  EXPECT_TRUE(import_button(*dialog)->isEnabled());
}

}  // namespace
}  // namespace slamscope
