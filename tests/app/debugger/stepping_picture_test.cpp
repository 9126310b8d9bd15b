#include "core/run/replay.h"
#include "tests/app/window/window_test.h"
#include "widgets/drawing/live_grid.h"

namespace slamscope {
namespace {

/// Just before the first loop of `demo` closes, which moves the robot by over a metre.
class SteppingPicture : public WindowTest {
 protected:
  SteppingPicture() {
    open("demo");
    Layers layers;
    layers.set("legend view trail labels truth odometry", false);
    map.set_layers(layers);
    map.look_at(Bounds{{-3, -5}, {5, 3}});
    session.seek(236);
    test::settle(session);
    press(Qt::Key_S);
  }

  bool has_near(const Point& world, const QColor& colour) {
    const QPoint at = test::map_position(window, world);
    return std::ranges::any_of(pixels_of(map, colour),
                               [&](const QPoint& pixel) { return (pixel - at).manhattanLength() < 4; });
  }
};

TEST_F(SteppingPicture, EachPhaseShowsOnlyWhatTheFilterKnowsByThen) {
  const FrameRecord& record = session.run()->frames[237];
  const SightingView after = Replay(session.run()).snapshot(237, {})->sightings.at(0);
  const Point from_updated = after.target.head<2>();
  const Point from_predicted = to_world(record.predicted, to_local(record.pose, from_updated));
  const Point on_the_jump = (record.predicted + record.pose).head<2>() / 2;
  ASSERT_GT((from_updated - from_predicted).norm(), 1);

  press(Qt::Key_Right);
  ASSERT_EQ(session.current_step()->phase, Phase::predict);
  EXPECT_EQ(map.scene().belief().pose, record.predicted);
  EXPECT_FALSE(has_near(on_the_jump, theme().estimate)) << "the updated path";
  EXPECT_TRUE(pixels_of(map, theme().matched).isEmpty()) << "nothing is seen yet";

  for (const Phase phase : {Phase::associate, Phase::update}) {
    press(Qt::Key_Right);
    ASSERT_EQ(session.current_step()->phase, phase);
    EXPECT_TRUE(has_near(from_predicted, theme().matched));
    EXPECT_FALSE(has_near(from_updated, theme().matched)) << "the same sighting again";
    EXPECT_EQ(has_near(on_the_jump, theme().estimate), phase == Phase::update);
  }
}

TEST_F(SteppingPicture, AGridBendsOnlyWithTheUpdateThatClosesItsLoop) {
  open("building");
  session.seek(981);
  test::settle(session);
  const Point before = session.keyframe_map()->path.at(700);
  press(Qt::Key_Right);
  ASSERT_EQ(session.current_step()->phase, Phase::predict);
  EXPECT_LT((map.scene().keyframe_map->path.at(700) - before).norm(), 1e-9);
  session.seek(982);
  test::settle(session);
  EXPECT_GT((map.scene().keyframe_map->path.at(700) - before).norm(), 0.02);
}

}  // namespace
}  // namespace slamscope
