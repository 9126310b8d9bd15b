#include "tests/app/window/window_test.h"
#include "widgets/map/legend.h"

namespace slamscope {
namespace {

class ScanLayers : public WindowTest {
 protected:
  /// The share of the pixels that differ from `bare` which lie on a true wall; NaN if none differs.
  double share_on_walls(const QImage& bare) {
    const QImage image = map.grab().toImage();
    const QRectF legend = Legend(map.scene(), map.layers(), true).rect();
    const Viewport view = map.viewport();
    double changed = 0;
    double on_walls = 0;
    for (int y = 0; y < image.height(); ++y) {
      for (int x = 0; x < image.width(); ++x) {
        if (image.pixel(x, y) == bare.pixel(x, y) || legend.contains(x, y)) continue;
        const Point point = view.to_world(QPointF(x, y));
        ++changed;
        on_walls += std::ranges::any_of(session.run()->log().landmarks, [&](const TrueLandmark& wall) {
          return std::abs(Line{wall.value[0], wall.value[1]}.signed_distance(point)) < 0.15;
        });
      }
    }
    return on_walls / changed;
  }
};

TEST_F(ScanLayers, TheEstimatePutsScansOnTheWallsAndOdometrySmearsThem) {
  open("room", {{"sim.beams", "121"}});
  press(Qt::Key_End);
  click(&map, Legend(map.scene(), map.layers(), true).row_rect(Layer::all_scans).center());
  ASSERT_FALSE(map.layers()[Layer::all_scans]);
  const QImage bare = map.grab().toImage();
  press(Qt::Key_C);
  EXPECT_GT(share_on_walls(bare), 0.98);
  press(Qt::Key_C);
  press(Qt::Key_C, Qt::ShiftModifier);
  EXPECT_LT(share_on_walls(bare), 0.8);
}

TEST_F(ScanLayers, ALogWithoutScansHasNoRowForThem) {
  open("slam");
  EXPECT_TRUE(Legend(map.scene(), map.layers(), true).row_rect(Layer::all_scans).isEmpty());
}

}  // namespace
}  // namespace slamscope
