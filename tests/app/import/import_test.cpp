#include <QComboBox>
#include <QLabel>
#include <QPushButton>
#include <QTest>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "app/features/features.h"
#include "app/window/main_window.h"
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
    if (button->text() == "&Import") return button;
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

}  // namespace
}  // namespace slamscope
