#include "app/session/session.h"

#include <QSignalSpy>
#include <limits>
#include <random>

#include <gtest/gtest.h>

#include "app/features/features.h"
#include "tests/gui_support/window.h"

namespace slamscope {
namespace {

class SessionTest : public testing::Test {
 protected:
  void SetUp() override {
    session.open({.name = "slam", .flags = {{"sim.steps", "200"}}, .play = false});
    test::settle(session);
    ASSERT_TRUE(session.run());
  }

  /// A run that would take minutes, so that a test can act in the middle of it.
  static Assignments endless_run() {
    return {{"sim.steps", "60000"}, {"sim.landmark_count", "400"}, {"sim.report", "all"},
            {"filter.kind", "ukf"}, {"sim.link", "true"},          {"sensor.max_range", "3"}};
  }

  Session session;
};

TEST_F(SessionTest, AChangeRecomputesTheRunAndKeepsTheFrame) {
  session.seek(120);
  const Pose before = session.run()->frames[120].pose;
  session.set_parameter("sensor.sigma_range", "0.5");
  test::settle(session);
  EXPECT_EQ(session.frame(), 120U);
  EXPECT_NE(session.run()->frames[120].pose, before);
  EXPECT_EQ(session.snapshot()->belief.pose, session.run()->frames[120].pose);
}

TEST_F(SessionTest, UnsavedWorkDoesNotMarkTheNextSource) {
  session.open({.name = "slam", .play = false, .unsaved = true});
  test::settle(session);
  EXPECT_FALSE(session.undo_stack().isClean());
  session.open({.name = "mapping", .play = false});
  test::settle(session);
  EXPECT_TRUE(session.undo_stack().isClean());
}

TEST_F(SessionTest, ADragIsOneStepAndUndoingItGivesTheSameBits) {
  const Pose before = session.run()->last.pose;
  for (const char* value : {"0.2", "0.3", "0.4"})
    session.set_parameters({{"sensor.sigma_range", value}}, {}, "drag");
  session.end_gesture();
  session.set_parameters({{"sensor.sigma_range", "0.6"}}, {}, "drag");
  test::settle(session);
  EXPECT_EQ(session.run()->parameters().number("sensor.sigma_range"), 0.6);
  ASSERT_EQ(session.undo_stack().count(), 2);
  session.undo_stack().setIndex(0);
  test::settle(session);
  EXPECT_EQ(session.run()->last.pose, before);
}

TEST_F(SessionTest, BreakpointsDoNotRecompute) {
  const auto run = session.run();
  session.set_parameter("debug.breakpoints", "frame 3");
  EXPECT_FALSE(session.computing());
  EXPECT_EQ(session.run(), run);
  EXPECT_EQ(session.scenario().parameters.at("debug.breakpoints"), "frame 3");
}

TEST_F(SessionTest, UnlinkingTheSimulatorKeepsItsLog) {
  session.set_parameter("motion.sigma_distance", "0.05");
  test::settle(session);
  const Vector3 control = session.run()->log().frames[50].control->value;
  session.set_parameter("sim.link", "false");
  session.set_parameter("motion.sigma_distance", "0.2");
  test::settle(session);
  EXPECT_EQ(session.run()->log().frames[50].control->value, control);
}

TEST_F(SessionTest, WhatCannotBeComputedIsTakenBack) {
  const auto run = session.run();
  const QSignalSpy errors(&session, &Session::error);
  EXPECT_FALSE(session.set_parameter("sensor.sigma_range", "-1"));
  EXPECT_TRUE(session.set_parameter("filter.kind", "linear"));
  test::settle(session);
  EXPECT_EQ(errors.size(), 2);
  EXPECT_EQ(session.run(), run);
  EXPECT_TRUE(session.changes().empty());
}

TEST_F(SessionTest, AFailedOpenLeavesTheRunAndAnUnfinishedChange) {
  const QSignalSpy failures(&session, &Session::open_failed);
  session.set_parameter("sensor.sigma_range", "0.5");
  session.open({.name = "no such log"});
  test::settle(session);
  EXPECT_EQ(failures.size(), 1);
  EXPECT_EQ(session.run()->parameters().number("sensor.sigma_range"), 0.5);
}

TEST_F(SessionTest, WhatIsAskedDuringAnOpenAppliesToTheNewSource) {
  session.open({.name = "localization"});
  session.set_parameter("sim.steps", "90");
  session.seek(70);
  session.set_playing(false);
  std::size_t frames_when_settled = 0;
  session.when_settled(&session, [&] { frames_when_settled = session.frame_count(); });
  test::settle(session);
  EXPECT_EQ(frames_when_settled, 91U);
  EXPECT_TRUE(session.parameters().is("filter.task", "localization"));
  EXPECT_EQ(session.frame_count(), 91U);
  EXPECT_EQ(session.snapshot()->frame, 70U);
}

TEST_F(SessionTest, EveryRouteToAFrameGivesTheSameBits) {
  std::mt19937 random(1);
  for (int i = 0; i < 40; ++i) {
    session.seek(random() % session.frame_count());
    if (i % 4 != 0) continue;
    test::settle(session);
    EXPECT_EQ(session.snapshot()->belief.covariance, session.run()->frames[session.frame()].covariance);
  }
}

TEST_F(SessionTest, PlayingPausesAtAStopFrameAndAtTheEnd) {
  session.set_stop_frames({77});
  session.set_speed(std::numeric_limits<double>::infinity());
  for (const std::size_t stop : {77U, 200U}) {
    session.set_playing(true);
    test::wait_until([&] { return !session.playing(); });
    EXPECT_EQ(session.frame(), stop);
  }
}

TEST_F(SessionTest, TheOldRunCanBeScrubbedWhileASlowOneStreamsIn) {
  const auto run = session.run();
  session.set_parameters(endless_run());
  test::wait_until([&] { return session.incoming().run || !session.computing(); });
  session.seek(150);
  test::wait_until([&] { return session.snapshot()->frame == 150; });
  EXPECT_TRUE(session.computing());
  session.cancel();
  EXPECT_EQ(session.run(), run);
  EXPECT_FALSE(session.incoming().run);
  EXPECT_TRUE(session.changes().empty());
}

TEST_F(SessionTest, AnotherSourceOpensInMidRun) {
  session.open({.name = "slam", .flags = endless_run()});
  test::wait_until([&] { return session.run()->partial || !session.computing(); });
  EXPECT_TRUE(session.playing());
  session.open({.name = "tags-square", .play = false});
  test::settle(session);
  EXPECT_EQ(session.run()->landmark_kind, LandmarkKind::tag);
  EXPECT_FALSE(session.run()->partial);
}

TEST_F(SessionTest, TheWindowClosesInMidRun) {
  std::weak_ptr<const slamscope::Run> run;
  {
    MainWindow window{all_features()};
    window.show();
    window.open({.name = "slam", .flags = endless_run()});
    test::wait_until([&] { return window.session().frame() > 0; });
    run = window.session().run();
    EXPECT_TRUE(window.session().computing());
    EXPECT_TRUE(window.close());
  }
  EXPECT_TRUE(run.expired());
}

}  // namespace
}  // namespace slamscope
