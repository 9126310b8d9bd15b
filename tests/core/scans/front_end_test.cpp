#include "core/scans/front_end.h"

#include <algorithm>
#include <cmath>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/scans/range_noise.h"
#include "core/sim/random.h"
#include "tests/support/simulation.h"

namespace slamscope {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

/// A robot that stands at the origin and scans `looks` times.
Parameters standing(const std::string& scenario, const Assignments& changes, int looks = 1) {
  const Assignments still{{"sim.driver", "keys"},     {"sim.keys", std::to_string(looks) + " 0 0"},
                          {"sim.sensor_period", "0"}, {"sim.gps", "false"},
                          {"start.x", "0"},           {"start.y", "0"}};
  return test::scenario_parameters(scenario, overlay(still, changes));
}

ScanAnalysis one_look(const Parameters& parameters) {
  return make_front_end(parameters)->analyse(*simulate(parameters).frames[1].scan);
}

std::vector<std::string> reasons(const ScanAnalysis& analysis) {
  std::vector<std::string> found;
  for (const ScanSegment& segment : analysis.segments) found.push_back(segment.reason);
  return found;
}

std::vector<Sighting> kept(const ScanAnalysis& analysis) {
  std::vector<Sighting> found;
  for (const ScanSegment& segment : analysis.segments) {
    if (segment.kept) found.push_back(*segment.sighting);
  }
  return found;
}

std::vector<int> kept_ids(const Parameters& parameters) {
  std::vector<int> ids;
  for (const Sighting& sighting : kept(one_look(parameters))) ids.push_back(sighting.id);
  return ids;
}

std::vector<std::string> verdicts_on_trunks(const std::string& trunks, const Assignments& changes = {}) {
  return reasons(
      one_look(standing("park", overlay({{"sim.world", "placed"}, {"sim.landmarks", trunks}}, changes))));
}

TEST(Trees, TrunksAreFoundWithinFifteenCentimetres) {
  const Parameters parameters = test::scenario_parameters("park");
  const Log log = simulate(parameters);
  const auto finder = make_front_end(parameters);
  std::vector<double> errors;
  double worst_nearby = 0;
  for (const Frame& frame : log.frames) {
    if (!frame.scan) continue;
    for (const Sighting& trunk : kept(finder->analyse(*frame.scan))) {
      const Point centre = to_world(*frame.truth, trunk.value[0] * direction(trunk.value[1]));
      errors.push_back((centre - log.landmarks.at(trunk.id - 1).value.head<2>()).norm());
      if (trunk.value[0] <= 20) worst_nearby = std::max(worst_nearby, errors.back());
    }
  }
  ASSERT_GT(errors.size(), 3000U);
  std::sort(errors.begin(), errors.end());
  RecordProperty("trunks", static_cast<int>(errors.size()));
  RecordProperty("median", std::to_string(errors[errors.size() / 2]));
  RecordProperty("worst", std::to_string(errors.back()));
  RecordProperty("worst within 20 m", std::to_string(worst_nearby));
  EXPECT_LT(worst_nearby, 0.15);
  // At 30 m the beams are 0.26 m apart, and a single one cannot tell how wide a trunk is.
  EXPECT_LT(errors[errors.size() * 995 / 1000], 0.15);
}

TEST(Trees, HiddenCrowdedWideAndCutTrunksAreDroppedWithTheReason) {
  EXPECT_THAT(verdicts_on_trunks("1 5 0 0 0.5"), ElementsAre(StartsWith("a trunk of 0.")));
  EXPECT_THAT(verdicts_on_trunks("1 5 0 0 0.5; 2 12 0.7 0 0.6"),
              ElementsAre(HasSubstr("trunk"), HasSubstr("hidden")));
  EXPECT_THAT(verdicts_on_trunks("1 9 -1 0 0.5; 2 9 1 0 0.5"),
              ElementsAre(HasSubstr("another"), HasSubstr("another")));
  EXPECT_THAT(verdicts_on_trunks("1 9 0 0 1.5"), ElementsAre(HasSubstr("too wide")));
  EXPECT_THAT(verdicts_on_trunks("1 0 6 0 0.5"), ElementsAre(HasSubstr("edge of the view")));
  EXPECT_THAT(verdicts_on_trunks("1 9 0 0 0.3; 2 9.7 0.25 0 0.3"), ElementsAre(HasSubstr("too deep")));
  EXPECT_THAT(verdicts_on_trunks("1 9 0 0 0.5", {{"trees.max_range", "5"}}),
              ElementsAre(HasSubstr("beyond")));
}

TEST(Trees, ThresholdsFollowTheirSliders) {
  EXPECT_THAT(verdicts_on_trunks("1 9 -1 0 0.5; 2 9 1 0 0.5", {{"trees.clearance", "1"}}),
              testing::Each(StartsWith("a trunk")));
  EXPECT_THAT(verdicts_on_trunks("1 9 0 0 1.5", {{"trees.max_diameter", "2"}}),
              ElementsAre(StartsWith("a trunk")));
  EXPECT_THAT(verdicts_on_trunks("1 9 0 0 0.5", {{"trees.min_beams", "9"}}), ElementsAre("too few beams"));
}

const std::string box = "-2 -1.5 3 -1.5 3 2 -2 2 -2 -1.5";

TEST(Walls, NoiseIsEstimatedFromTheScanItself) {
  for (const char* sigma : {"0.005", "0.03", "0.1"}) {
    const Log log = simulate(standing("room", {{"sim.walls", box}, {"sim.sigma_beam", sigma}}, 20));
    double mean = 0;
    for (std::size_t i = 1; i < log.frames.size(); ++i) {
      mean += features::estimate_range_noise(features::View{100, 2 * pi}.returns(*log.frames[i].scan)) / 20;
    }
    EXPECT_NEAR(mean / std::stod(sigma), 1, 0.08);
  }
}

TEST(Walls, BothMethodsFindEachWallOnceAtAnyNoise) {
  for (const char* method : {"split_merge", "hough"}) {
    for (const char* sigma : {"0", "0.01", "0.08"}) {
      const Parameters parameters = standing("room",
                                             {{"sim.walls", box},
                                              {"sim.sigma_beam", sigma},
                                              {"walls.method", method},
                                              {"sensor.fov", "360deg"},
                                              {"sim.miss", "0.05"},
                                              {"sim.clutter", "1"}},
                                             50);
      const Log log = simulate(parameters);
      int perfect = 0;
      for (std::size_t i = 1; i < log.frames.size(); ++i) {
        const auto lines = kept(make_front_end(parameters)->analyse(*log.frames[i].scan));
        perfect += lines.size() == 4 && std::all_of(lines.begin(), lines.end(), [&](const Sighting& line) {
                     const Vector3 error = line.value - log.landmarks.at(line.id - 1).value;
                     return std::abs(error[0]) < 0.06 && std::abs(wrap(error[1])) < 0.06;
                   });
      }
      EXPECT_GE(perfect, 45) << method << " at σ " << sigma;
    }
  }
}

TEST(Walls, TheFitsCovarianceMatchesItsScatter) {
  // Head on, slanting, short, and so close that the noise is a quarter of the range.
  for (const char* wall : {"2 -2 2 2", "1 1 5 1.3", "2 0 2.1 0.9", "-0.2 -0.3 1.5 -0.3"}) {
    for (const char* partition : {"given", "auto"}) {
      const Parameters parameters = standing(
          "room", {{"sim.walls", wall}, {"sim.sigma_beam", "0.08"}, {"walls.partition", partition}}, 1000);
      const Log log = simulate(parameters);
      const auto finder = make_front_end(parameters);
      Matrix2 scatter = Matrix2::Zero();
      Matrix2 claimed = Matrix2::Zero();
      int whole = 0;
      for (std::size_t i = 1; i < log.frames.size(); ++i) {
        const ScanAnalysis analysis = finder->analyse(*log.frames[i].scan);
        if (analysis.segments.size() != 1) continue;  // noise now and then looks like a corner
        const Sighting& line = analysis.segments[0].sighting.value();
        const Point error = (line.value - log.landmarks[0].value).head<2>();
        scatter += error * error.transpose();
        claimed += *line.noise;
        ++whole;
      }
      const std::string name = std::string(partition) + " " + wall;
      RecordProperty(name, std::to_string(scatter(0, 0) / claimed(0, 0)) + " " +
                               std::to_string(scatter(1, 1) / claimed(1, 1)) + " " + std::to_string(whole));
      EXPECT_GE(whole, 980) << name;
      EXPECT_NEAR(scatter(0, 0) / claimed(0, 0), 1, 0.15) << name;
      EXPECT_NEAR(scatter(1, 1) / claimed(1, 1), 1, 0.15) << name;
      EXPECT_NEAR((scatter - claimed)(0, 1) / std::sqrt(claimed(0, 0) * claimed(1, 1)), 0, 0.15) << name;
    }
  }
}

TEST(Walls, ALineKnowsWhereItEnds) {
  const auto lines = kept(one_look(standing("room", {{"sim.walls", "2 -0.5 2 1.5"}})));
  ASSERT_EQ(lines.size(), 1U);
  EXPECT_NEAR(lines[0].extent_from, -0.5, 0.06);
  EXPECT_NEAR(lines[0].extent_to, 1.5, 0.06);
}

TEST(Walls, AWallBehindAPillarIsOneButADoorwayMakesTwo) {
  const Assignments pillar{{"sim.walls", "3 -2 3 2; 1 -0.15 1 0.15"}};
  EXPECT_THAT(kept_ids(standing("room", pillar)), ElementsAre(1, 2));
  EXPECT_THAT(kept_ids(standing("room", overlay(pillar, {{"walls.merge", "false"}}))), ElementsAre(1, 2, 1));
  EXPECT_THAT(kept_ids(standing("room", {{"sim.walls", "3 -2 3 -0.4; 3 0.4 3 2; 4 -1 4 1"}})),
              ElementsAre(1, 3, 2));
}

TEST(Walls, EachPruningStageGivesItsReasonAndCanBeTurnedOff) {
  const auto verdicts = [](const Assignments& changes) {
    return reasons(one_look(standing("room", changes)));
  };
  EXPECT_THAT(verdicts({{"sim.walls", "5 0 5 0.5"}}), ElementsAre(StartsWith("too few points")));
  EXPECT_THAT(verdicts({{"sim.walls", "5 0 5 0.5"}, {"walls.prune_before", "false"}}),
              ElementsAre(StartsWith("a line")));
  EXPECT_THAT(verdicts({{"sim.walls", "0.5 0 0.5 0.15"}}), ElementsAre(StartsWith("too short")));
  EXPECT_THAT(verdicts({{"sim.walls", "0.5 0 0.5 0.15"}, {"walls.prune_after", "false"}}),
              ElementsAre(StartsWith("a line")));
  EXPECT_THAT(verdicts({{"sim.walls", "2 0 2 0.4"}, {"sim.sigma_beam", "0.1"}}),
              ElementsAre(StartsWith("too vague")));
  EXPECT_THAT(verdicts({{"sim.walls", "2 0 2 1"}, {"walls.partition", "given"}, {"walls.sigma", "0.005"}}),
              ElementsAre(StartsWith("too rough")));
}

TEST(Walls, AShortLineThatMayHideACornerIsDropped) {
  const Assignments corner{
      {"sim.walls", "0.85 -0.25 0.6 0 0.85 0.25"}, {"sim.sigma_beam", "0.06"}, {"walls.split", "20"}};
  EXPECT_THAT(reasons(one_look(standing("room", corner))), ElementsAre("may hide a corner"));
  EXPECT_EQ(kept_ids(standing("room", overlay(corner, {{"walls.doubt", "20"}}))).size(), 1U);
}

TEST(FrontEnds, AnyScanGivesFiniteSightingsAndEachReturnOneSegment) {
  for (int trial = 0; trial < 300; ++trial) {
    sim::Random random(trial, sim::Stream::beam);
    std::vector<double> angles;
    Scan scan;
    const double scale = std::pow(10.0, random.uniform(-6, 8));
    const double spacing = trial % 7 == 0 ? 0 : random.uniform(-0.1, 0.1);
    for (int beam = 0; beam < trial % 100; ++beam) {
      angles.push_back(beam * spacing);
      scan.ranges.push_back(
          static_cast<float>(random.uniform() < 0.1 ? NAN : scale * random.uniform(-0.1, 1)));
    }
    scan.angles = std::make_shared<const std::vector<double>>(angles);
    Parameters parameters;
    parameters.apply({{"sensor.kind", trial % 3 == 0 ? "range_bearing" : "wall"},
                      {"walls.method", trial % 2 == 0 ? "hough" : "split_merge"},
                      {"walls.sigma", trial % 5 == 0 ? "1e-300" : "0"},
                      {"walls.prune_before", "false"},
                      {"walls.prune_after", "false"}});
    std::vector<int> uses(angles.size());
    for (const ScanSegment& segment : make_front_end(parameters)->analyse(scan).segments) {
      for (const int beam : segment.beams) ++uses.at(beam);
      if (!segment.kept) continue;
      ASSERT_TRUE(segment.sighting->value.allFinite() &&
                  segment.sighting->noise.value_or(Matrix2::Zero()).allFinite());
    }
    for (std::size_t i = 0; i < uses.size(); ++i) ASSERT_EQ(uses[i], scan.ranges[i] > 0 ? 1 : 0) << trial;
  }
}

}  // namespace
}  // namespace slamscope
