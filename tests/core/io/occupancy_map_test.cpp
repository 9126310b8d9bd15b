#include <gmock/gmock.h>
#include <png.h>

#include "core/io/export/exports.h"
#include "core/io/export/table_log_writer.h"
#include "core/io/grids/grey_image.h"
#include "core/io/grids/map_files.h"
#include "core/metrics/summary.h"
#include "core/metrics/verdict.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

using testing::HasSubstr;

class OccupancyMaps : public testing::Test {
 protected:
  /// Writes a drive through these walls as a log of raw scans, and the map that is made of it.
  std::string record(const std::string& name, const std::string& walls, const Assignments& flags = {}) {
    const Source source =
        open_source("building", overlay({{"sim.beams", "241"},
                                         {"sim.sigma_beam", "0.02"},
                                         {"sensor.max_range", "12"},
                                         {"sim.walls", walls},
                                         {"sim.waypoints", "6.8 1.2; 6.8 4; 1.2 4.4; 1.2 1.2"}},
                                        flags));
    const Experiment experiment = prepare(source);
    export_run(*compute_run(experiment), scenario_of(source, {}, experiment.traits), folder / name);
    Log log = *experiment.log;
    log.landmarks.clear();
    log.suggestions = {{"motion.track", "0.4"}};
    for (Frame& frame : log.frames) {
      if (!frame.scan) continue;
      frame.scan = std::make_shared<Scan>(Scan{frame.scan->angles, frame.scan->ranges, {}, {}});
    }
    write_table_log(log, folder / (name + ".csv"));
    return folder / (name + ".csv");
  }

  std::shared_ptr<const OccupancyGrid> grid_of(const std::string& yaml) {
    return open_source(log, {{"import.map", folder.write("other.yaml", yaml)}}).recorded->grid;
  }

  static std::string yaml_for(const std::string& picture, const std::string& more = "negate: 0\n") {
    return "image: " + picture +
           "\nresolution: 0.05\norigin: [0, 0, 0]\noccupied_thresh: 0.65\nfree_thresh: 0.196\n" + more;
  }

  test::ScratchFolder folder;
  std::string log = record("room", "0 0 8 0 8 5 5 5 5 6 0 6 0 0; 3.5 2.5 4.5 2.5 4.5 3.2 3.5 3.2 3.5 2.5");
};

TEST_F(OccupancyMaps, RawScansAreMatchedByDefaultAndWallsAreOneChangeAway) {
  const Source source = open_source(log);
  EXPECT_EQ(resolve(source).text("sensor.kind"), "scan");
  EXPECT_EQ(compute_run(prepare(source, {{"sensor.kind", "wall"}}))->last.landmarks.front().kind,
            LandmarkKind::wall);
  const auto released = folder.write("old.ini", "[scenario]\nversion = 1\nlog = room.csv\n");
  EXPECT_EQ(resolve(open_source(released)).text("sensor.kind"), "wall");
}

TEST_F(OccupancyMaps, ARobotFindsItselfOnItsOwnExportedMap) {
  EXPECT_THAT(test::read_text(folder / "room/final.csv"), testing::StartsWith("time,x,y,theta\n0,1."));
  const auto run = test::run_source(log, {{"import.map", folder / "room/map.yaml"}});
  EXPECT_THAT(join(run->notices, " "), HasSubstr("was found on the map"));
  EXPECT_LT(summarize(*run).position_rmse.value(), 0.04);
  EXPECT_NE(diagnose(*run).verdict, Verdict::lost);
}

TEST_F(OccupancyMaps, TheOriginAndItsYawPlaceTheMap) {
  const Pose origin = open_source(log, {{"import.map", folder / "room/map.yaml"}}).recorded->grid->origin;
  std::string yaml = yaml_for("room/map.pgm");
  yaml.replace(yaml.find("[0, 0, 0]"), 9, "[10, -20, 2]");
  const auto run = test::run_source(log, {{"import.map", folder.write("turned.yaml", yaml)}});
  EXPECT_LT(
      pose_difference(run->frames[0].pose, compose({10, -20, 2}, between(origin, {1.2, 1.2, 0}))).norm(),
      0.05);
}

TEST_F(OccupancyMaps, ARoughStartIsEnough) {
  const auto run = test::run_source(log, {{"import.map", folder / "room/map.yaml"},
                                          {"start.x", "1.8"},
                                          {"start.y", "0.7"},
                                          {"start.theta", "25deg"},
                                          {"start.sigma_xy", "0.5"},
                                          {"start.sigma_theta", "20deg"}});
  EXPECT_TRUE(run->notices.empty());
  EXPECT_LT(summarize(*run).position_rmse.value(), 0.04);
}

TEST_F(OccupancyMaps, ASymmetricRoomIsSaidToBeAmbiguous) {
  const std::string bare = record("bare", "0 0 8 0 8 6 0 6 0 0");
  EXPECT_THAT(join(test::run_source(bare, {{"import.map", folder / "bare/map.yaml"}})->notices, " "),
              HasSubstr("ambiguous"));
}

TEST_F(OccupancyMaps, AMapOfAnotherPlaceIsSaidToBeOne) {
  record("other", "-2 -1 4 -2.5 10 0 9 7 3 5.5 -1 7.5 -2 -1");
  const auto run = test::run_source(log, {{"import.map", folder / "other/map.yaml"}});
  EXPECT_THAT(join(run->notices, " "), HasSubstr("another place"));
  EXPECT_EQ(diagnose(*run).verdict, Verdict::lost);
}

TEST_F(OccupancyMaps, EveryFormOfPictureGivesTheSameCells) {
  using enum Occupancy;
  const std::vector<Occupancy> cells = {free,     free,    occupied,
                                        occupied, unknown, free};  // the bottom row first
  const std::array<std::uint8_t, 6> shades = {0, 205, 254, 255, 250, 20};
  folder.write("binary.pgm", "P5\n# a comment\n3 2\n255\n" + std::string(shades.begin(), shades.end()));
  folder.write("text.pgm", "P2 3 2 1000\r\n0 500 999\r\n1000 950 100\r\n");
  folder.write("negative.pgm", "P2\n3 2\n255\n255 100 0 0 0 255\n");
  folder.write("raw.pgm", "P2\n3 2\n255\n100 255 0 0 0 100\n");
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  png.width = 3;
  png.height = 2;
  ASSERT_NE(png_image_write_to_file(&png, (folder / "grey.png").c_str(), 0, shades.data(), 0, nullptr), 0);
  for (const std::string& yaml :
       {yaml_for("binary.pgm"), yaml_for("text.pgm"), yaml_for("grey.png"),
        yaml_for("negative.pgm", "negate: true\n"), yaml_for("raw.pgm", "negate: 0\nmode: raw\n")})
    EXPECT_EQ(grid_of(yaml)->cells, cells) << yaml;
}

TEST_F(OccupancyMaps, ABadMapIsRefusedWithItsCause) {
  folder.write("cut.pgm", "P5\n30 20\n255\nabc");
  folder.write("huge.pgm", "P5\n99999999 99999999\n255\n");
  folder.write("blank.pgm", "P2\n1 1\n255\n255\n");
  folder.write("broken.png", "\x89PNG and no more");
  for (const auto& refusal : std::vector<std::pair<std::string, std::string>>{
           {yaml_for("gone.pgm"), "gone.pgm is missing"},
           {yaml_for("cut.pgm"), "cut short"},
           {yaml_for("huge.pgm"), "99999999 pixels"},
           {yaml_for("blank.pgm"), "no cell of blank.pgm is occupied"},
           {yaml_for("broken.png"), "damaged"},
           {yaml_for("room.csv"), "not a PGM or PNG"},
           {yaml_for("cut.pgm", ""), "needs the key \"negate\""},
           {yaml_for("cut.pgm", "negate: perhaps\n"), "line 6: negate is \"perhaps\""},
           {"image: [", "line 1"}})
    EXPECT_THAT([&] { grid_of(refusal.first); },
                testing::ThrowsMessage<InputError>(HasSubstr(refusal.second)));
  EXPECT_THAT(
      [&] {
        (void)open_source(log, {{"import.map", folder / "room/map.pgm"}});
      },
      testing::ThrowsMessage<InputError>(HasSubstr("name its YAML file")));
}

TEST_F(OccupancyMaps, BeamsOnTheRobotAreMaskedWithANotice) {
  EXPECT_EQ(resolve(open_source(log)).text("sensor.mask"), "");
  const std::string with_post = record("post", "0 0 8 0 8 6 0 6 0 0");
  Log posted = *open_source(with_post).recorded;
  posted.suggestions = {{"motion.track", "0.4"}};
  for (Frame& frame : posted.frames) {
    if (!frame.scan) continue;
    auto scan = std::make_shared<Scan>(*frame.scan);
    std::fill_n(&scan->ranges[10], 11, 0.3F);
    frame.scan = std::move(scan);
  }
  write_table_log(posted, with_post);
  const Source source = open_source(with_post);
  EXPECT_EQ(resolve(source).text("sensor.mask"), "-111.5deg -98.5deg");
  EXPECT_THAT(join(source.recorded->notices, " "), HasSubstr("hit the robot itself"));
}

}  // namespace
}  // namespace slamscope
