#include "app/window/documents.h"

#include <QDir>
#include <QListWidget>
#include <QMenu>
#include <QMimeData>
#include <QStandardPaths>

#include "app/features/features.h"
#include "app/window/parts.h"
#include "tests/app/window/window_test.h"
#include "widgets/common/qt_text.h"

namespace slamscope {
namespace {

TEST_F(WindowTest, SavedWorkReopensWithItsFrameAndView) {
  attach_preferences(window);
  open();
  session.set_parameters({{"sensor.sigma_range", "0.3"}, {"debug.breakpoints", "new"}});
  session.seek(321);
  turn_wheel(&map, {400, 100}, 2);
  map.toggle(Layer::odometry);
  test::settle(session);
  const Viewport view = map.viewport();
  const Pose end = session.run()->last.pose;
  ASSERT_TRUE(window.documents().save_to(to_qt((folder / "R&D.ini").string())));
  EXPECT_FALSE(window.isWindowModified());

  open("localization");
  window.findChild<QMenu*>("recent")->actions().front()->trigger();
  test::settle(session);
  EXPECT_EQ(session.run()->last.pose, end);
  EXPECT_EQ(session.parameters().text("debug.breakpoints"), "new");
  EXPECT_EQ(map.scene().frame(), 321U);
  EXPECT_FALSE(session.playing());
  EXPECT_EQ(map.viewport().centre, view.centre);
  EXPECT_DOUBLE_EQ(map.viewport().pixels_per_metre, view.pixels_per_metre);
  EXPECT_FALSE(map.layers()[Layer::odometry]);
}

TEST_F(WindowTest, UnsavedWorkIsAskedAbout) {
  open();
  session.set_parameter("sim.seed", "5");
  EXPECT_FALSE(window.documents().save_to(to_qt((folder.write("file", "") / "x.ini").string())));
  EXPECT_FALSE(banner("error_banner").isEmpty());
  answer(QMessageBox::Cancel);
  EXPECT_FALSE(window.close());
  answer(QMessageBox::Cancel);
  EXPECT_FALSE(window.open({.name = "tour"}));
  answer(QMessageBox::Discard);
  EXPECT_TRUE(window.close());
}

TEST_F(WindowTest, WorkIsRecoveredAfterACrashButNotFromALiveWindow) {
  const QDir copies(QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation) +
                    "/slamscope/recovery");
  {
    MainWindow crashing{all_features()};  // it never closes
    attach_recovery(crashing);
    test::open_and_settle(crashing, "slam");
    crashing.session().set_parameter("sim.seed", "42");
    test::wait_until([&] { return !QDir(copies.path()).entryList({"*.ini"}).isEmpty(); });
    MainWindow neighbour{all_features()};
    attach_recovery(neighbour);
    EXPECT_EQ(neighbour.findChild<Banner*>("recovery_banner"), nullptr);
  }
  attach_recovery(window);
  open("localization");
  click(window.findChild<Banner*>("recovery_banner")->findChild<QAbstractButton*>());
  EXPECT_EQ(session.parameters().integer("sim.seed"), 42);
  answer(QMessageBox::Discard);
  EXPECT_TRUE(window.close());
  EXPECT_TRUE(QDir(copies.path()).entryList({"*.ini"}).isEmpty());
}

TEST_F(WindowTest, ADroppedFileOpensAndABadOneLeavesTheRun) {
  open();
  const auto drop = [&](const std::filesystem::path& path) {
    QMimeData data;
    data.setUrls({QUrl::fromLocalFile(to_qt(path.string()))});
    QDragEnterEvent enter({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QDropEvent release({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QApplication::sendEvent(&window, &enter);
    QApplication::sendEvent(&window, &release);
    test::settle(session);
  };
  drop(folder.write("empty.csv", ""));
  EXPECT_TRUE(banner("error_banner").contains("empty.csv"));
  EXPECT_EQ(session.frame_count(), 1001U);
  drop(folder.write("short.csv", "time,distance,turn\n0,0,0\n1,1,0\n2,1,0\n"));
  EXPECT_DOUBLE_EQ(session.run()->last.pose.x(), 2);
  EXPECT_TRUE(banner("error_banner").isEmpty());
}

TEST_F(WindowTest, TheGalleryOpensAScenario) {
  open();
  press(Qt::Key_G, Qt::ControlModifier);
  auto* list = QApplication::activeModalWidget()->findChild<QListWidget*>();
  click(list->viewport(), list->visualItemRect(list->item(0)).center());
  EXPECT_TRUE(list->isVisible()) << "a heading opens nothing";
  click(list->viewport(), list->visualItemRect(list->item(2)).center());
  EXPECT_EQ(session.source()->scenario.name, "localization");
}

}  // namespace
}  // namespace slamscope
