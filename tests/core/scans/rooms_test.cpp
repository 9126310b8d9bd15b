// Furnished rooms, scanned by a lidar that spins while the robot moves.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/experiment/survey/scan_suggestions.h"
#include "core/metrics/summary.h"
#include "core/metrics/wall_alignment.h"
#include "core/scans/front_end.h"
#include "core/scans/sweep.h"
#include "core/sim/random.h"
#include "tests/support/experiments.h"

namespace slamscope {
namespace {

struct CastRoom {
  std::vector<Segment> walls;
  std::vector<Point> pillars = {};  ///< each 0.3 m across

  [[nodiscard]] float range(const Point& from, double angle) const {
    const Point ray = direction(angle);
    double nearest = 100;
    for (const Segment& wall : walls) {
      const Point along = wall.to - wall.from;
      const double distance = perpendicular(along).dot(wall.from - from) / perpendicular(along).dot(ray);
      const double share = along.dot(from + distance * ray - wall.from) / along.squaredNorm();
      if (distance > 0 && share >= 0 && share <= 1) nearest = std::min(nearest, distance);
    }
    for (const Point& centre : pillars) {
      const double inside = 0.15 * 0.15 - std::pow(perpendicular(ray).dot(centre - from), 2);
      if (inside > 0 && ray.dot(centre - from) > 0)
        nearest = std::min(nearest, ray.dot(centre - from) - std::sqrt(inside));
    }
    return nearest < 100 ? static_cast<float>(nearest) : std::nanf("");
  }

  /// All round from straight ahead, with 5 mm of noise. `pose_at` takes the beam's share of the scan.
  [[nodiscard]] Scan scan(const std::function<Pose(double)>& pose_at, int beams = 360, int seed = 1) const {
    sim::Random random(seed, sim::Stream::beam);
    Scan scan;
    std::vector<double> angles;
    for (int i = 0; i < beams; ++i) {
      const Pose pose = pose_at(static_cast<double>(i) / beams);
      angles.push_back(2 * pi * i / beams);
      scan.ranges.push_back(range(pose.head<2>(), pose.z() + angles.back()) +
                            static_cast<float>(0.005 * random.normal()));
    }
    scan.angles = std::make_shared<const std::vector<double>>(angles);
    return scan;
  }
  [[nodiscard]] Scan scan_from_origin() const {
    return scan([](double) { return Pose::Zero(); });
  }
};

CastRoom box_room() {
  return {{{{3, -2}, {3, 2.5}}, {{3, 2.5}, {-2, 2.5}}, {{-2, 2.5}, {-2, -2}}, {{-2, -2}, {3, -2}}}};
}

std::vector<Sighting> found_in(const Scan& scan, const Assignments& settings) {
  Parameters parameters;
  parameters.apply(settings);
  std::vector<Sighting> found;
  for (const ScanSegment& segment : make_front_end(parameters)->analyse(scan).segments) {
    if (segment.kept) found.push_back(*segment.sighting);
  }
  return found;
}

Assignments growing() {
  return {{"sensor.kind", "wall"}, {"walls.method", "grow"}, {"walls.min_length", "0.8"}};
}

/// The robot weaves about the middle of the room, and odometry overstates each turn by a twentieth.
Log weaving_drive(const CastRoom& room, double sweep, double delay) {
  const auto pose_at = [](double time) {
    return Pose(0.12 * time - 0.4, 0.2 * std::sin(time), 0.9 * std::sin(1.3 * time));
  };
  Log log;
  log.control_kind = ControlKind::relative_pose;
  log.suggestions = {{"start.x", "-0.4"}};
  for (int k = 0; k <= 120; ++k) {
    Frame& frame = log.frames.emplace_back();
    frame.time = 0.05 * k;
    const Pose step = between(pose_at(frame.time - 0.05), pose_at(frame.time));
    if (k > 0) frame.control = Control{{step.x(), step.y(), 1.05 * step.z()}, 0.05};
    if (k % 4 != 0 || k < 4 || k > 112) continue;
    const auto during = [&](double share) {
      return pose_at(frame.time - delay + std::abs(sweep) * (sweep > 0 ? share : 1 - share));
    };
    frame.scan = std::make_shared<const Scan>(room.scan(during, 150 + k % 3, k));
  }
  return log;
}

TEST(GrownWalls, AWallBehindFurnitureAndAcrossTheSeamIsOneLine) {
  CastRoom room = box_room();
  room.walls.push_back({{2.5, 0.5}, {2.5, 1.1}});
  room.pillars = {{2, -0.7}, {-1, 1}};
  const std::vector<Sighting> walls = found_in(room.scan_from_origin(), growing());
  ASSERT_EQ(walls.size(), 4U);
  const Sighting ahead = std::ranges::min(walls, {}, [](const Sighting& s) { return std::abs(s.value[1]); });
  EXPECT_NEAR(ahead.value[0], 3, 0.005);
  EXPECT_NEAR(ahead.value[1], 0, 0.003);
  EXPECT_NEAR(ahead.extent_from, -2, 0.2);
  EXPECT_NEAR(ahead.extent_to, 2.5, 0.2);
}

TEST(GrownWalls, ADoorwayKeepsTwoWallsApart) {
  const CastRoom room{{{{2, -2}, {2, -0.4}}, {{2, 0.4}, {2, 2}}, {{9, -0.5}, {9.3, 0}}}};
  EXPECT_EQ(found_in(room.scan_from_origin(), growing()).size(), 2U);
}

TEST(GrownWalls, ARoughWallIsSurestInItsMiddleHoweverManyPointsItHas) {
  const CastRoom room{{{{1, 1}, {1, 3}}}};
  const Scan scan = room.scan([](double) { return Pose::Zero(); }, 3000);
  const std::vector<Sighting> walls = found_in(scan, overlay(growing(), {{"walls.roughness", "0.02"}}));
  ASSERT_EQ(walls.size(), 1U);
  EXPECT_NEAR(Line::sigma_across(*walls[0].noise, 1), 0.02, 0.001);
  EXPECT_NEAR(Line::sigma_across(*walls[0].noise, 2), 0.02 / std::sqrt(2), 0.001);
}

TEST(Pillars, OneAcrossTheSeamWithALostBeamIsFoundAndABoardIsNot) {
  CastRoom room = box_room();
  room.pillars = {{1.2, 0}};
  room.walls.push_back({{-0.15, 0.8}, {0.15, 0.8}});
  Scan scan = room.scan_from_origin();
  scan.ranges[3] = std::nanf("");
  const std::vector<Sighting> pillars = found_in(
      scan,
      {{"trees.pillars", "true"}, {"trees.jump", "0.15"}, {"trees.clearance", "0"}, {"trees.sigma", "0.01"}});
  ASSERT_EQ(pillars.size(), 1U);
  EXPECT_NEAR(pillars[0].value[0], 1.2, 0.01);
  EXPECT_NEAR(pillars[0].value[1], 0, 0.01);
}

TEST(Sweep, AScanTakenOnTheMoveIsPutBackOnTheWalls) {
  Log log = test::scripted_log({{}, {}, {}}, 0.5, 0.8);
  Parameters parameters;
  parameters.apply({{"sensor.offset", "0.3"}, {"sensor.mirrored", "true"}});
  const features::SensorTrack track(log, parameters);
  const SensorCalibration calibration(parameters);
  const double time = log.frames[0].time;
  for (const double sweep : {0.2, -0.2}) {
    // Mirroring reverses the order of the beams.
    const Scan read = calibration.inverse().corrected(box_room().scan(
        [&](double share) { return track.at(time + 0.2 * (sweep < 0 ? share : 1 - share)); }));
    const Scan scan = calibration.corrected(straightened(read, time, sweep, track, calibration));
    const Pose sensor = track.at(time);
    for (std::size_t i = 0; i < scan.ranges.size(); ++i)
      ASSERT_NEAR(scan.ranges[i], box_room().range(sensor.head<2>(), sensor.z() + (*scan.angles)[i]), 0.03)
          << i;
  }
}

TEST(ScanSurvey, FindsAReversedSweepAndADelayAndSoMapsASharpRoom) {
  Log log = weaving_drive(box_room(), -0.2, 0.15);
  suggest_from_scans(log, {{"sensor.kind", "wall"}});
  EXPECT_THAT(log.notices,
              testing::Contains(testing::HasSubstr("4.0 walls and 0.0 pillars. Walls are mapped")));
  EXPECT_EQ(log.suggestions["sensor.sweep"], "-0.2");
  EXPECT_NEAR(std::stod(log.suggestions.at("sensor.delay")), 0.15, 0.021);
  EXPECT_NEAR(std::stod(log.suggestions.at("walls.sigma")), 0.005, 0.002);
  const Summary summary = summarize(*compute_run(test::experiment_of(log)));
  EXPECT_EQ(summary.landmarks, 4);
  EXPECT_GT(summary.sharpness.value(), 0.95);
  EXPECT_LT(summary.odometry_sharpness.value(), 0.9);
}

TEST(ScanSurvey, ChoosesPillarsAndFindsNoFaultWhereThereIsNone) {
  CastRoom room = box_room();
  room.pillars = {{1.2, 0.9}, {-0.5, 1.1}, {1.1, -0.8}, {-0.9, -1}};
  Log log = weaving_drive(room, 0, 0);
  suggest_from_scans_as_released(log);
  EXPECT_THAT(log.notices, testing::ElementsAre(testing::HasSubstr("Pillars are mapped")));
  EXPECT_FALSE(log.suggestions.contains("sensor.sweep"));

  // Its true map is in another frame, and no sighting has an id.
  const Pose frame(5, -3, 2);
  for (const Point& pillar : room.pillars)
    log.landmarks.push_back(
        {static_cast<int>(log.landmarks.size()), compose(frame, {pillar.x(), pillar.y(), 0})});
  log.map_shares_frame = false;
  const Summary summary = summarize(*compute_run(test::experiment_of(log)));
  EXPECT_EQ(summary.landmarks, 4);
  EXPECT_LT(summary.landmark_aligned_rmse.value(), 0.02);
}

TEST(ScanSurvey, LeavesALogThatHasItsOwnSettingsAndSaysWhenScansShowNothing) {
  Log log = weaving_drive({}, 0, 0);
  Log settled = log;
  settled.suggestions = {{"trees.jump", "1"}};
  suggest_from_scans(settled);
  EXPECT_EQ(settled.suggestions.size(), 1U);
  suggest_from_scans(log);
  EXPECT_THAT(log.notices, testing::ElementsAre(testing::HasSubstr("too few")));
  EXPECT_FALSE(summarize(*compute_run(test::experiment_of(log))).sharpness);
}

TEST(ScanSurvey, DriftIsTheSameHoweverOftenOdometryReports) {
  for (const int steps : {10, 200}) {
    Log log = test::scripted_log(std::vector<std::vector<Sighting>>(steps), 4.0 / steps);
    suggest_drift(log, {.position_by_distance = 0.05});
    EXPECT_NEAR(std::sqrt(compute_run(test::experiment_of(log))->last.covariance(0, 0)), 0.1, 0.006) << steps;
  }
}

TEST(Merging, AWallThatStepsOutOfItsGateIsNotMappedTwice) {
  const auto wall_at = [](double distance) {
    return std::vector{Sighting{{distance, 0, 0}, no_id, Matrix2(1e-5 * Matrix2::Identity()), -1, 1}};
  };
  const auto walls_mapped = [&](double second, const char* within) {
    Log log = test::scripted_log({wall_at(2), wall_at(2), wall_at(second), wall_at(second)});
    log.sighting_kind = SightingKind::wall;
    const Assignments flags{{"motion.noise", "proportional"}, {"map.merge_within", within}};
    return compute_run(test::experiment_of(log, flags))->last.landmarks.size();
  };
  EXPECT_EQ(walls_mapped(2.08, "0"), 2U);
  EXPECT_EQ(walls_mapped(2.08, "0.12"), 1U);
  EXPECT_EQ(walls_mapped(2.2, "0.12"), 2U);
}

TEST(WallAlignment, ARoomThatIsTooLargeKeepsThatErrorInAnyFrame) {
  const Pose frame(7, -4, 2.2);
  std::vector<TrueLandmark> truth;
  std::vector<LandmarkEstimate> mapped;
  for (const Segment& wall : box_room().walls) {
    const Segment moved{to_world(frame, wall.from), to_world(frame, wall.to)};
    truth.push_back(
        {static_cast<int>(truth.size()), {Line::through(moved).r, Line::through(moved).alpha, 0}, moved});
    const Line line = Line::through(wall);
    const Point out = 0.1 * direction(line.alpha);
    mapped.push_back(
        {.value = {line.r + 0.1, line.alpha, 0}, .extent = Segment{wall.from + out, wall.to + out}});
  }
  EXPECT_NEAR(align_walls(mapped, truth).value().mean_error, 0.1, 1e-6);
  EXPECT_FALSE(align_walls(std::span(mapped).first(2), truth));
}

}  // namespace
}  // namespace slamscope
