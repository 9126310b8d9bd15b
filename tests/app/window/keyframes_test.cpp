#include <QAction>
#include <QListWidget>

#include "core/io/export/exports.h"
#include "core/io/export/table_log_writer.h"
#include "core/smoothing/smoother.h"
#include "tests/app/window/window_test.h"
#include "tests/support/experiments.h"
#include "widgets/drawing/live_grid.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

class KeyframesWindow : public WindowTest {
 protected:
  void go_to(std::size_t frame) {
    session.seek(frame);
    test::settle(session);
  }
};

TEST_F(KeyframesWindow, TheGridGrowsAndBendsWhenTheLoopCloses) {
  open("building");
  const auto occupied_at = [&](std::size_t frame) {
    go_to(frame);
    return map.scene().keyframe_map->grid->occupied.size();
  };
  const std::size_t early = occupied_at(100);
  EXPECT_GT(occupied_at(600), 3 * early);
  EXPECT_EQ(occupied_at(100), early);

  const auto& frames = session.run()->frames;
  const std::size_t closure =
      std::find_if(frames.begin() + 900, frames.end(),
                   [](const FrameRecord& record) { return record.events.loop_closure; }) -
      frames.begin();
  go_to(closure - 1);
  const auto before = map.scene().keyframe_map;
  press(Qt::Key_Right);
  const auto after = map.scene().keyframe_map;
  EXPECT_GT((after->path[closure - 100] - before->path[closure - 100]).norm(), 0.05);
  EXPECT_LT((after->path[0] - before->path[0]).norm(), 1e-6);
  const std::vector<Eigen::Vector2f>& walls = before->grid->occupied;
  const auto moved = std::ranges::count_if(walls, [&](const Eigen::Vector2f& cell) {
    return after->grid->grid->at(cell.cast<double>()) != Occupancy::occupied;
  });
  EXPECT_GT(moved, std::ssize(walls) / 10);
}

TEST_F(KeyframesWindow, AClickOnARejectedMatchShowsItInRedWithItsReason) {
  open("building");
  const auto& frames = session.run()->frames;
  go_to(std::ranges::find_if(
            frames,
            [](const FrameRecord& record) { return record.events.discard && record.decision_count > 2; }) -
        frames.begin());
  press(Qt::Key_8, Qt::ControlModifier);
  test::wait_for_jobs(window);
  auto* const list = window.findChild<QListWidget*>("scan_segments");
  auto* const picture = window.findChild<QWidget*>("match_picture");
  test::wait_until([&] { return list->count() > 2; });
  EXPECT_TRUE(list->item(0)->text().startsWith("Matched to keyframe"));
  EXPECT_GT(pixels_of(*picture, theme().matched).size(), 200);
  EXPECT_TRUE(pixels_of(*picture, theme().discarded).isEmpty());

  const QListWidgetItem* const rejected = list->findItems("Not matched", Qt::MatchStartsWith).at(0);
  click(list->viewport(), list->visualItemRect(rejected).center());
  EXPECT_GT(pixels_of(*picture, theme().discarded).size(), 200);
}

TEST_F(KeyframesWindow, ADragPlacesTheStartOnAGivenMap) {
  const Source source = open_source("building", {{"sim.steps", "120"}});
  const Experiment experiment = prepare(source);
  export_run(*compute_run(experiment), scenario_of(source, {}, experiment.traits), folder / "out");
  Log log = *experiment.log;
  log.suggestions = {{"motion.track", "0.4"}};
  write_table_log(log, folder / "drive.csv");
  open("building");
  EXPECT_FALSE(test::find_action(window, "Place the Start on the Map")->isEnabled());

  open(folder / "drive.csv",
       {{"import.map", folder / "out/map.yaml"}, {"start.x", "9"}, {"start.theta", "2"}});
  EXPECT_EQ(session.result().diagnosis.verdict, Verdict::lost);
  test::find_action(window, "Place the Start on the Map")->trigger();
  drag(&map, test::map_position(window, {1.5, 1}), test::map_position(window, {4, 1.4}));
  EXPECT_NEAR(session.parameters().number("start.x"), 1.5, 0.1);
  EXPECT_LT(session.result().summary.position_rmse.value(), 0.25);
  EXPECT_NE(session.result().diagnosis.verdict, Verdict::lost);
  EXPECT_EQ(map.tool(), nullptr);
}

TEST(KeyframesSmoother, UsesTheMatchesAndItsPathIsExported) {
  const auto run = test::run_source("building");
  const Smoothed smoothed = smooth(*run);
  EXPECT_TRUE(smoothed.converged);
  EXPECT_LT(smoothed.summary.position_rmse, summarize(*run).position_rmse);
  const test::ScratchFolder folder;
  export_run(*run, {}, folder.path(), smoothed.path);
  EXPECT_EQ(std::ranges::count(test::read_text(folder / "smoothed.csv"), '\n'), std::ssize(run->frames) + 1);
}

}  // namespace
}  // namespace slamscope
