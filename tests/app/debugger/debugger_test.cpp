#include <QComboBox>
#include <QLabel>
#include <QListWidget>
#include <QTableWidget>
#include <algorithm>

#include "core/log/excerpts.h"
#include "core/metrics/events.h"
#include "core/run/breakpoints.h"
#include "tests/gui_support/window_fixture.h"
#include "tests/support/files.h"
#include "widgets/inspector/covariance_map.h"
#include "widgets/inspector/matrix_view.h"
#include "widgets/map/map_view.h"

namespace slamscope {
namespace {

using test::part;

bool same_bits(const Run& a, const Run& b) {
  const auto same_record = [](const FrameRecord& x, const FrameRecord& y) {
    return x.pose == y.pose && x.covariance == y.covariance && x.nis == y.nis;
  };
  const auto same_landmark = [](const LandmarkEstimate& x, const LandmarkEstimate& y) {
    return x.id == y.id && x.value == y.value && x.covariance == y.covariance;
  };
  return std::equal(a.frames.begin(), a.frames.end(), b.frames.begin(), b.frames.end(), same_record) &&
         std::equal(a.last.landmarks.begin(), a.last.landmarks.end(), b.last.landmarks.begin(),
                    b.last.landmarks.end(), same_landmark);
}

class Debugger : public test::WindowFixture {
 protected:
  /// At a frame with at least two matches and nothing else.
  void open_busy_frame() {
    open("multi-sighting", {{"sensor.max_range", "8"}});
    const auto& frames = session.run()->frames;
    const auto busy = [](const FrameRecord& frame) {
      return frame.nis_dof >= 4 && !frame.events.new_landmark;
    };
    session.seek(std::find_if(frames.begin() + 100, frames.end(), busy) - frames.begin());
    test::settle(session);
  }

  void add_breakpoint(const QString& condition) {
    turn_to("Debug");
    test::pick_entry(part<QComboBox>(window, "break_condition"), condition);
    click("add_breakpoint");
  }

  void click_in(QAbstractItemView& view, int row, int column = 0) {
    QTest::mouseClick(view.viewport(), Qt::LeftButton, {},
                      view.visualRect(view.model()->index(row, column)).center());
    test::settle(session);
  }

  void click_match(int row, int column) {
    turn_to("Debug");
    turn_to("Matches");
    click_in(part<QTableWidget>(window, "association_table"), row, column);
  }

  const Decision& decision(int sighting) { return session.run()->decisions_at(session.frame())[sighting]; }

  Eigen::MatrixXd shown(const char* symbol) {
    for (const MatrixView* view : window.findChildren<MatrixView*>()) {
      if (view->isVisible() && view->matrix().symbol == symbol) return view->matrix().value;
    }
    throw std::runtime_error(std::string("the inspector does not show ") + symbol);
  }
};

TEST_F(Debugger, BreakOverrideAndUndoGiveTheFirstRunBackBitForBit) {
  open("demo");
  const auto first = session.run();
  add_breakpoint("A loop closure");
  click("next_hit");
  const auto closes = [](const FrameRecord& frame) { return frame.events.loop_closure; };
  ASSERT_EQ(session.frame(),
            std::find_if(first->frames.begin(), first->frames.end(), closes) - first->frames.begin());
  ASSERT_EQ(decision(0).outcome, Outcome::matched);
  const int matched = decision(0).landmark;

  click_match(0, 2);  // the second nearest
  ASSERT_NE(session.selected_landmark(), matched);
  click("match_selected");
  EXPECT_EQ(decision(0).reason, Reason::overridden);
  EXPECT_EQ(decision(0).landmark, session.selected_landmark());
  EXPECT_EQ(session.run()->frames[session.frame() - 1].pose, first->frames[session.frame() - 1].pose);
  EXPECT_NE(session.run()->frames.back().pose, first->frames.back().pose);
  EXPECT_EQ(part<QListWidget>(window, "overrides").count(), 1);

  press(Qt::Key_Z, Qt::ControlModifier);
  EXPECT_TRUE(same_bits(*session.run(), *first));
  EXPECT_EQ(part<QListWidget>(window, "overrides").count(), 0);
  EXPECT_EQ(part<QListWidget>(window, "breakpoints").count(), 1);
}

TEST_F(Debugger, ASecondOverrideOfASightingReplacesTheFirstAndTheListRemovesIt) {
  open_busy_frame();
  const auto first = session.run();
  const std::size_t frame = session.frame();
  click_match(1, 0);
  click("drop_sighting");
  EXPECT_EQ(decision(1).outcome, Outcome::discarded);
  click("restore_decision");
  EXPECT_TRUE(same_bits(*session.run(), *first));
  click("drop_sighting");
  click("make_new");
  EXPECT_EQ(decision(1).outcome, Outcome::fresh);

  press(Qt::Key_Home);
  turn_to("Debug");
  auto& list = part<QListWidget>(window, "overrides");
  ASSERT_EQ(list.count(), 1);
  click_in(list, 0);
  EXPECT_EQ(session.frame(), frame);
  click("remove_override");
  EXPECT_TRUE(same_bits(*session.run(), *first));
}

TEST_F(Debugger, HitsAreVisitedInBothDirectionsUnlessSwitchedOff) {
  open("slam");
  add_breakpoint("A new landmark");
  const auto hits = breakpoint_hits(*session.run(), {{BreakOn::new_landmark}});
  ASSERT_GE(hits.size(), 3U);
  for (int presses = 0; presses < 3; ++presses) press(Qt::Key_F5);
  EXPECT_EQ(session.frame(), hits[2]);
  press(Qt::Key_F5, Qt::ShiftModifier);
  EXPECT_EQ(session.frame(), hits[1]);

  auto& list = part<QListWidget>(window, "breakpoints");
  QTest::mouseClick(list.viewport(), Qt::LeftButton, {},
                    {10, list.visualItemRect(list.item(0)).center().y()});
  press(Qt::Key_F5);
  EXPECT_EQ(session.frame(), hits[1]);
  click_in(list, 0);
  click("remove_breakpoint");
  EXPECT_EQ(session.parameters().text("debug.breakpoints"), "");
}

TEST_F(Debugger, PlayingStopsAtABreakpoint) {
  open("slam", {}, 7);
  press(Qt::Key_F9);
  press(Qt::Key_Home);
  session.set_speed(50);
  QTest::keyClick(&window, Qt::Key_Space);
  test::wait_until([&] { return !session.playing(); });
  EXPECT_EQ(session.frame(), 7U);
}

TEST_F(Debugger, StepsByPhaseAndBySightingForwardAndBack) {
  open_busy_frame();
  const std::size_t frame = session.frame();
  const auto matches = static_cast<int>(session.run()->frames[frame].decision_count);
  press(Qt::Key_Left);
  press(Qt::Key_S);
  for (const Phase phase : {Phase::predict, Phase::associate, Phase::update}) {
    press(Qt::Key_Right);
    EXPECT_EQ(session.frame(), frame);
    EXPECT_EQ(session.current_step()->phase, phase);
  }
  EXPECT_EQ(session.current_step()->after->pose, session.run()->frames[frame].pose);
  press(Qt::Key_Left);
  EXPECT_EQ(session.current_step()->phase, Phase::associate);

  press(Qt::Key_S);
  for (int sighting = 0; sighting < matches; ++sighting) {
    press(Qt::Key_Right);
    EXPECT_EQ(session.current_step()->sighting, sighting);
  }
  // Without waiting, into the next frame and back: no key press is lost.
  for (const Qt::Key key : {Qt::Key_Right, Qt::Key_Right, Qt::Key_Left, Qt::Key_Left})
    QTest::keyClick(&window, key);
  press(Qt::Key_Left);
  EXPECT_EQ(session.frame(), frame);
  EXPECT_EQ(session.current_step()->sighting, matches - 2);
  press(Qt::Key_S);
  EXPECT_EQ(session.step(), Session::whole_frame);
}

TEST_F(Debugger, ABreakpointThatNeedsTheTruthSaysSo) {
  const test::ScratchFolder folder;
  open(folder.write("log.csv", "time,v,omega,range,bearing\n0,1,0,5,0\n1,1,0,4.1,0\n2,1,0,3,0\n"));
  add_breakpoint("NEES above");
  add_breakpoint("A wrong match");
  add_breakpoint("A loop closure");
  const auto& list = part<QListWidget>(window, "breakpoints");
  EXPECT_TRUE(list.item(0)->text().contains("needs the true path"));
  EXPECT_TRUE(list.item(1)->text().contains("needs the true ids"));
  EXPECT_TRUE(list.item(2)->text().endsWith("0 hits"));
}

TEST_F(Debugger, TheTornVictoriaParkIsTwoClicksFromItsTear) {
  REQUIRE_REAL_DATA("victoria_park");
  open(test::real_data("victoria_park/trees"), {{"gps.enabled", "false"}, {"motion.sigma_theta", "0.05deg"}});
  turn_to("Debug");
  test::wait_for_jobs(window);
  auto& events = part<QListWidget>(window, "events");
  ASSERT_GT(events.count(), 0);
  EXPECT_TRUE(events.item(0)->text().endsWith("The map tears"));
  click_in(events, 0);
  EXPECT_TRUE(
      window.map().rect().contains(test::map_position(window, session.snapshot()->belief.pose.head<2>())));

  // The tear is where this map begins to outgrow that of a healthy run.
  const auto healthy = compute_run(prepare(*session.source(), {{"motion.sigma_theta", "0.3deg"}}));
  const auto surplus = [&](double seconds) {
    const std::size_t frame = frame_at(healthy->log(), healthy->log().frames[session.frame()].time + seconds);
    return session.run()->frames[frame].landmarks - healthy->frames[frame].landmarks;
  };
  EXPECT_LE(surplus(0), 2);
  EXPECT_GE(surplus(10), 10);
  EXPECT_TRUE(find_tears(*healthy).empty());
}

TEST_F(Debugger, TheNumbersOnScreenGiveTheNextState) {
  open_busy_frame();
  turn_to("Debug");
  const Eigen::MatrixXd H = shown("H");
  const Eigen::MatrixXd S = H.lazyProduct(shown("P")).lazyProduct(H.transpose()) + shown("R");
  EXPECT_TRUE(shown("S").isApprox(S, 1e-9));
  EXPECT_TRUE(shown("K").lazyProduct(S).isApprox(shown("P").lazyProduct(H.transpose()), 1e-9));
  EXPECT_TRUE(shown("x⁺").isApprox(shown("x") + shown("K").lazyProduct(shown("z") - shown("ẑ")), 1e-9));

  auto& steps = part<QComboBox>(window, "steps");
  QTest::keyClick(&steps, Qt::Key_Up);
  test::settle(session);
  QTest::keyClick(&steps, Qt::Key_Up);
  test::settle(session);
  EXPECT_EQ(session.step(), 0);
  EXPECT_EQ(Pose(shown("x⁺")), session.run()->frames[session.frame()].predicted);
}

TEST_F(Debugger, OnlyWhatIsOnScreenIsCaptured) {
  open_busy_frame();
  turn_to("Debug");
  EXPECT_FALSE(session.snapshot()->steps.empty());
  EXPECT_FALSE(session.snapshot()->covariance);
  turn_to("Covariance");
  press(Qt::Key_Right);
  EXPECT_TRUE(session.snapshot()->steps.empty());
  EXPECT_TRUE(session.snapshot()->covariance);
  turn_to("Diagnose");
  press(Qt::Key_Right);
  EXPECT_FALSE(session.snapshot()->covariance);
}

TEST_F(Debugger, ALandmarkClickedInTheHeatMapIsSelectedEverywhere) {
  open_busy_frame();
  press(Qt::Key_3, Qt::AltModifier);
  test::settle(session);
  auto& map = part<CovarianceMap>(window);
  const int id = session.snapshot()->covariance->landmark_of_state[5];
  QTest::mouseClick(&map, Qt::LeftButton, {}, map.cell_box(5, 0).center().toPoint());
  ASSERT_EQ(session.selected_landmark(), id);

  turn_to("Landmark");
  EXPECT_TRUE(
      part<QLabel>(window, "landmark_title").text().startsWith(QString("Landmark %1 is seen").arg(id)));
  press(Qt::Key_Home);
  click("next_sighting");
  EXPECT_EQ(session.snapshot()->belief.find(id)->sightings, 1);
}

}  // namespace
}  // namespace slamscope
