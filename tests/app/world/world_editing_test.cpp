#include <QAction>
#include <QTest>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "app/features/features.h"
#include "app/window/main_window.h"
#include "core/io/scenarios/scenario.h"
#include "tests/gui_support/window.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

class WorldEditing : public testing::Test {
 protected:
  void start(const std::string& scenario, const char* shortcut) {
    window_.resize(1366, 768);
    window_.show();
    ASSERT_TRUE(QTest::qWaitForWindowActive(&window_));
    test::open_and_settle(window_, scenario);
    session().set_playing(false);
    QTest::keySequence(&window_, QKeySequence(shortcut));
    settle();
  }

  Session& session() { return window_.session(); }
  QWidget* map() { return test::map_widget(window_); }
  const Log& log() { return session().run()->log(); }
  Point landmark(std::size_t index) { return log().landmarks.at(index).value.head<2>(); }
  QPoint at(const Point& place) { return test::map_position(window_, place); }
  void settle() { test::settle(session()); }

  void click(const Point& place, Qt::MouseButton button = Qt::LeftButton,
             Qt::KeyboardModifiers modifiers = {}) {
    QTest::mouseClick(map(), button, modifiers, at(place));
    settle();
  }

  void drag(const Point& from, const Point& to, Qt::KeyboardModifiers modifiers = {}) {
    QTest::mousePress(map(), Qt::LeftButton, modifiers, at(from));
    QTest::mouseMove(map(), at((from + to) / 2));
    settle();
    QTest::mouseRelease(map(), Qt::LeftButton, modifiers, at(to));
    settle();
  }

  void undo() {
    QTest::keySequence(&window_, QKeySequence("Ctrl+Z"));
    settle();
  }

  static std::vector<Pose> poses_of(const slamscope::Run& run) {
    std::vector<Pose> poses;
    for (const FrameRecord& record : run.frames) poses.push_back(record.pose);
    return poses;
  }

  void expect_exact_replay_from_a_saved_file() {
    const test::ScratchFolder folder;
    write_scenario(session().scenario(), folder / "edited.ini");
    EXPECT_EQ(poses_of(*compute_run(prepare(open_source(folder / "edited.ini")))),
              poses_of(*session().run()));
  }

  MainWindow window_{all_features()};
};

TEST_F(WorldEditing, LandmarksArePlacedDraggedAndDeletedOneUndoStepEach) {
  start("slam", "Shift+L");
  const std::vector<Pose> original = poses_of(*session().run());
  const Point untouched = landmark(19);
  click({0, 0});
  ASSERT_EQ(log().landmarks.size(), 21U);
  EXPECT_LT(landmark(20).norm(), 0.1);
  EXPECT_EQ(landmark(19), untouched);
  drag(landmark(20), {2, -1});
  EXPECT_LT((landmark(20) - Point(2, -1)).norm(), 0.1);
  click(landmark(5), Qt::RightButton);
  ASSERT_EQ(log().landmarks.size(), 20U);
  EXPECT_EQ(log().landmarks[5].id, 7);
  EXPECT_NE(poses_of(*session().run()), original);
  expect_exact_replay_from_a_saved_file();
  for (int i = 0; i < 3; ++i) undo();
  EXPECT_EQ(poses_of(*session().run()), original);
}

TEST_F(WorldEditing, ShiftAndADragTurnATag) {
  start("tags-square", "Shift+L");
  QTest::mousePress(map(), Qt::LeftButton, Qt::ShiftModifier, at({2, 0}));
  QTest::mouseRelease(map(), Qt::LeftButton, Qt::ShiftModifier, at({1.5, 0.5}));
  settle();
  EXPECT_LT((log().landmarks[2].value - Vector3(2, 0, radians(135))).norm(), 0.04);
}

TEST_F(WorldEditing, TheRobotDrivesAClickedRoute) {
  start("slam", "Shift+R");
  click({6, 0});
  click({6, 5});
  click({3, 0});  // on the first leg, so it goes before the others
  drag({3, 0}, {3, -4});
  ASSERT_EQ(log().waypoints.size(), 3U);
  EXPECT_LT((log().waypoints[0] - Point(3, -4)).norm(), 0.1);
  EXPECT_LT((log().frames.back().truth->head<2>() - Point(6, 5)).norm(), 0.4);
  EXPECT_EQ(session().frame(), log().frames.size() - 1);
  expect_exact_replay_from_a_saved_file();
  QTest::mouseMove(map(), at({6, 5}));
  QTest::keyClick(map(), Qt::Key_Delete);
  settle();
  EXPECT_EQ(log().waypoints.size(), 2U);
}

TEST_F(WorldEditing, WallsAreDrawnMovedAndDeleted) {
  start("room", "Shift+W");
  const std::size_t walls = log().landmarks.size();
  click({1.8, 2});
  click({2.6, 2.1}, Qt::LeftButton, Qt::ShiftModifier);
  click({2.6, 3});
  QTest::keyClick(map(), Qt::Key_Return);
  ASSERT_EQ(log().landmarks.size(), walls + 2);
  EXPECT_EQ(log().landmarks[walls].extent->from.y(), log().landmarks[walls].extent->to.y());
  drag({2.6, 2}, {3, 1.4});
  EXPECT_LT((log().landmarks[walls].extent->to - Point(3, 1.4)).norm(), 0.05);
  EXPECT_EQ(log().landmarks[walls].extent->to, log().landmarks[walls + 1].extent->from);
  expect_exact_replay_from_a_saved_file();
  click({8, 2}, Qt::RightButton);
  EXPECT_EQ(log().landmarks.size(), walls + 1);
  undo();
  EXPECT_EQ(log().landmarks.size(), walls + 2);
}

TEST_F(WorldEditing, AWallDrawnAmongPointsFitsAScanner) {
  start("slam", "Shift+W");
  drag({2, -3}, {2, 3});
  EXPECT_EQ(log().sighting_kind, SightingKind::wall);
  EXPECT_EQ(session().run()->last.landmarks.size(), 1U);
  EXPECT_FALSE(test::find_action(window_, "Edit Landmarks")->isEnabled());
}

TEST_F(WorldEditing, ALiveDriveIsRecordedAndReplaysExactly) {
  start("slam", "Shift+K");
  EXPECT_EQ(session().frame_count(), 1U);
  for (int i = 0; i < 5; ++i) QTest::keyClick(map(), Qt::Key_Up);
  settle();
  EXPECT_NEAR(log().frames.back().truth->x(), 0.5, 1e-9);
  QTest::keyPress(map(), Qt::Key_Up);
  QTest::keyPress(map(), Qt::Key_Left);
  ASSERT_TRUE(QTest::qWaitFor([&] { return session().frame_count() > 12; }, 20000));
  QTest::keyRelease(map(), Qt::Key_Left);
  QTest::keyRelease(map(), Qt::Key_Up);
  settle();
  EXPECT_GT(log().frames.back().truth->z(), 0.3);
  EXPECT_EQ(session().frame(), session().frame_count() - 1);
  expect_exact_replay_from_a_saved_file();
  undo();
  EXPECT_EQ(session().frame_count(), 6U);

  QTest::keyClick(map(), Qt::Key_Escape);
  EXPECT_FALSE(test::find_action(window_, "Drive with the Arrow Keys")->isChecked());
  QTest::keyClick(map(), Qt::Key_Left);  // steps back again, and no longer steers
  settle();
  EXPECT_EQ(session().frame_count(), 6U);
  EXPECT_EQ(session().frame(), 4U);
}

}  // namespace
}  // namespace slamscope
