
#include "tests/app/window/window_test.h"

namespace slamscope {
namespace {

class RealRobotWindowTest : public WindowTest {
 protected:
  [[nodiscard]] double shown_time() const { return session.run()->log().frames[session.frame()].time; }
};

TEST_F(RealRobotWindowTest, TheDelaySliderIsLiveAndKeepsTheMomentThatIsShown) {
  open("localization", {{"sim.sensor_delay", "0.45"}, {"sim.report", "all"}});
  session.seek(session.frame_count() / 2);
  test::settle(session);
  const double time = shown_time();
  const double nis_before = *session.result().summary.mean_nis;
  auto* slider = control<QSlider>("sensor.delay");
  const int middle = slider->height() / 2;
  drag(slider, {slider->width() / 2, middle}, {slider->width() * 71 / 100, middle});
  EXPECT_NEAR(session.run()->parameters().number("sensor.delay"), 0.45, 0.08);
  EXPECT_LT(*session.result().summary.mean_nis, nis_before);

  type_value("sensor.delay",
             "0.45");  // every sighting is on an odometry stamp again, which halves the frames
  EXPECT_NEAR(shown_time(), time, 0.2);
  EXPECT_NEAR(*session.result().summary.mean_nis, 2, 0.2);
  type_value("sensor.delay", "500");
  EXPECT_TRUE(banner("error_banner").contains("longer than the log"));
  EXPECT_EQ(session.parameters().number("sensor.delay"), 0.45);
}

TEST_F(RealRobotWindowTest, TheSensorIsDrawnWhereItIsMounted) {
  open("slam", {{"sensor.offset_left", "1.5"}, {"sensor.yaw", "90deg"}});
  Layers layers = map.layers();
  layers.set("legend view", false);
  map.set_layers(layers);
  const QPoint expected = test::map_position(window, Point(0, 1.5));
  const QList<QPoint> drawn = pixels_of(map, theme().accent);
  EXPECT_TRUE(drawn.contains(expected));
  EXPECT_TRUE(
      std::none_of(drawn.begin(), drawn.end(), [&](const QPoint& at) { return at.y() < expected.y() - 30; }));
}

TEST_F(RealRobotWindowTest, ADownWeightedSightingHasItsOwnColour) {
  open("multi-sighting", {{"association.robust", "true"}, {"sim.link", "false"}, {"sim.sigma_range", "0.2"}});
  Layers layers = map.layers();
  layers.set("legend landmarks ellipses labels", false);
  map.set_layers(layers);
  const QList<QPoint> before = pixels_of(map, theme().warning);
  const slamscope::Run& run = *session.run();
  std::size_t frame = 0;
  const auto is_downweighted = [](const Decision& decision) { return decision.weight < 1; };
  while (std::ranges::none_of(run.decisions_at(frame), is_downweighted))
    ASSERT_LT(++frame, run.frames.size());
  session.seek(frame);
  test::settle(session);
  EXPECT_GT(pixels_of(map, theme().warning).size(), before.size() + 5);
}

}  // namespace
}  // namespace slamscope
