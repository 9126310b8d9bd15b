#include "core/sim/simulate.h"

#include <algorithm>
#include <cmath>
#include <map>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/models/sensor_model.h"
#include "core/platform/input_error.h"
#include "core/sim/budget.h"
#include "core/sim/random.h"
#include "core/sim/world.h"
#include "core/sim/world_edit.h"
#include "tests/support/simulation.h"

namespace slamscope {
namespace {

using test::scenario_parameters;
using test::simulate_scenario;

Log drive(const Assignments& changes) { return simulate_scenario("multi-sighting", changes); }

/// Every number of a log, to compare two by.
std::vector<double> numbers_of(const Log& log) {
  std::vector<double> numbers;
  const auto add = [&](const Vector3& v) { numbers.insert(numbers.end(), v.data(), v.data() + 3); };
  for (const Frame& frame : log.frames) {
    add(*frame.truth);
    if (frame.control) add(frame.control->value);
    if (frame.gps) add({frame.gps->x(), frame.gps->y(), 0});
    for (const Sighting& sighting : frame.sightings) add(sighting.value);
  }
  return numbers;
}

double count_sightings(const Log& log) {
  std::size_t count = 0;
  for (const Frame& frame : log.frames) count += frame.sightings.size();
  return static_cast<double>(count);
}

Pose dead_reckoning(const Log& log, const Parameters& parameters) {
  const auto model = make_motion_model(log.control_kind, parameters);
  Pose pose = *log.frames.front().truth;
  for (const Frame& frame : log.frames) {
    if (frame.control) pose = model->move(pose, *frame.control).pose;
  }
  return pose;
}

const Assignments exact_odometry{{"motion.sigma_distance", "0"}, {"motion.sigma_turn", "0"},
                                 {"motion.k_right", "0"},        {"motion.k_left", "0"},
                                 {"motion.sigma_v", "0"},        {"motion.sigma_steering", "0"}};

TEST(Random, DrawsHaveTheCovarianceAskedForEvenIfItIsSingular) {
  Matrix3 root;
  root << 1, 0, 0, 2, 0, 0, -1, 0.5, 0;
  const Matrix3 covariance = root * root.transpose();
  Matrix3 scatter = Matrix3::Zero();
  for (int i = 0; i < 20000; ++i) {
    const Vector3 draw = sim::Random(1, sim::Stream::slip, i).normal(covariance);
    scatter += draw * draw.transpose() / 20000;
  }
  EXPECT_LT((scatter - covariance).norm(), 0.03 * covariance.norm());
}

TEST(World, SeedFiveFourEightNineIsThePublishedMap) {
  const Log log = drive({{"sim.steps", "0"}});
  ASSERT_EQ(log.landmarks.size(), 20U);
  EXPECT_EQ(log.landmarks[0].id, 1);
  // MATLAB's first four rand() values.
  EXPECT_NEAR(log.landmarks[0].value.x(), 20 * 0.8147236863931789 - 10, 1e-12);
  EXPECT_NEAR(log.landmarks[0].value.y(), 20 * 0.9057919370756192 - 10, 1e-12);
  EXPECT_NEAR(log.landmarks[1].value.x(), 20 * 0.1269868162935061 - 10, 1e-12);
  EXPECT_NEAR(log.landmarks[1].value.y(), 20 * 0.9133758561390194 - 10, 1e-12);
}

TEST(World, AGridIsEvenAndAMapFileReplacesIt) {
  const Parameters grid = scenario_parameters("slam", {{"sim.world", "grid"}, {"sim.landmark_count", "4"}});
  EXPECT_EQ(simulate(grid).landmarks[2].value, Vector3(-5, 5, 0));
  auto map = std::make_shared<Log>();
  map->landmarks = {{.id = 7, .value = {1, 2, 0}}};
  const Log log = simulate(grid, {.controls = nullptr, .map = map});
  ASSERT_EQ(log.landmarks.size(), 1U);
  EXPECT_EQ(log.landmarks[0].id, 7);
  EXPECT_EQ(log.landmarks[0].value, Vector3(1, 2, 0));
}

TEST(World, BadListsNameTheParameterAndTheEntry) {
  const std::map<std::string, Assignments> cases{
      {"sim.landmarks, entry 2: the id 1 is used twice",
       {{"sim.world", "placed"}, {"sim.landmarks", "1 0 0; 1 2 2"}}},
      {"sim.landmarks, entry 1: the id is 1e+30", {{"sim.world", "placed"}, {"sim.landmarks", "1e30 0 0"}}},
      {"sim.walls, entry 1: its last corner", {{"sensor.kind", "wall"}, {"sim.walls", "0 0 1 1 2"}}},
      {"sim.keys, entry 2: expected shares", {{"sim.driver", "keys"}, {"sim.keys", "1 1 0; 1 2 0"}}},
      {"sim.keys, entry 1: over 500000 steps", {{"sim.driver", "keys"}, {"sim.keys", "1e18 1 0"}}}};
  for (const auto& entry : cases) {
    EXPECT_THAT([&] { return drive(entry.second); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(entry.first)));
  }
}

TEST(World, AnEditKeepsWhatItDidNotTouch) {
  Parameters parameters = scenario_parameters("slam", {{"sim.world", "ring"}});
  const auto ring = sim::describe_world(parameters, nullptr);
  parameters.apply(sim::with_landmarks(parameters, ring));
  const auto placed = sim::describe_world(parameters, nullptr);
  ASSERT_EQ(placed.size(), ring.size());
  for (std::size_t i = 0; i < ring.size(); ++i) {
    EXPECT_TRUE(placed[i].value == ring[i].value && placed[i].diameter == ring[i].diameter);
  }
  parameters.apply(sim::with_walls(parameters, {{{0, 1}, {2, 1}}, {{2, 1}, {2, 3}}, {{5, 5}, {6, 6}}}));
  EXPECT_EQ(parameters.text("sim.walls"), "0 1 2 1 2 3; 5 5 6 6");
  parameters.apply(sim::with_walls(parameters, {}));
  EXPECT_TRUE(simulate(parameters).landmarks.empty());
}

TEST(Simulator, TheSeedMovesTheNoiseAndNotThePath) {
  const Log first = drive({});
  const Log other = drive({{"sim.seed", "2"}});
  ASSERT_EQ(first.frames.size(), 1001U);
  EXPECT_FALSE(first.frames[0].control);
  EXPECT_EQ(numbers_of(first), numbers_of(drive({})));
  EXPECT_NE(first.frames[1].control->value, other.frames[1].control->value);
  EXPECT_EQ(*first.frames.back().truth, *other.frames.back().truth);
}

TEST(Simulator, ALongerRangeOrMoreFaultsReshuffleNoNoise) {
  const Log near = drive({{"sim.miss", "0.3"}});
  const Log far = drive({{"sensor.max_range", "7"}, {"sim.clutter", "1"}, {"sim.gps", "true"}});
  ASSERT_GT(count_sightings(near), 300);
  for (std::size_t i = 1; i < near.frames.size(); ++i) {
    ASSERT_EQ(near.frames[i].control->value, far.frames[i].control->value);
    std::map<int, Vector3> readings;
    for (const Sighting& sighting : far.frames[i].sightings) readings[sighting.id] = sighting.value;
    for (const Sighting& sighting : near.frames[i].sightings)
      ASSERT_EQ(readings.at(sighting.id), sighting.value);
  }
}

TEST(Simulator, UnlinkingKeepsTheLogAndFreesTheFiltersNoise) {
  const Assignments noise{
      {"motion.sigma_lateral", "0.01"}, {"sensor.sigma_range", "0.3"}, {"sim.gps", "true"}};
  const Assignments unlinked = overlay(noise, unlink_simulator(scenario_parameters("slam", noise)));
  const Assignments moved{{"sensor.sigma_range", "1"}, {"gps.sigma", "9"}, {"motion.noise", "additive"}};
  EXPECT_EQ(numbers_of(drive(noise)), numbers_of(drive(overlay(unlinked, moved))));
  EXPECT_NE(numbers_of(drive(noise)), numbers_of(drive(overlay(noise, moved))));
  EXPECT_NE(numbers_of(drive(noise)), numbers_of(drive(overlay(unlinked, {{"sim.sigma_range", "1"}}))));
}

TEST(Simulator, EveryRobotsErrorsHaveTheVarianceThatTheFilterAssumes) {
  for (const char* robot : {"unicycle", "holonomic", "differential", "truck"}) {
    for (const char* noise : {"controls", "additive"}) {
      const Parameters parameters = scenario_parameters("slam", {{"sim.robot", robot},
                                                                 {"motion.noise", noise},
                                                                 {"motion.sigma_lateral", "0.02"},
                                                                 {"sim.steps", "4000"},
                                                                 {"sim.driver", "circle"},
                                                                 {"sim.laps", "0"}});
      const Log log = simulate(parameters);
      const auto model = make_motion_model(log.control_kind, parameters);
      Vector3 seen = Vector3::Zero();
      Vector3 assumed = Vector3::Zero();
      for (std::size_t i = 1; i < log.frames.size(); ++i) {
        const Motion motion = model->move(*log.frames[i - 1].truth, *log.frames[i].control);
        seen += pose_difference(*log.frames[i].truth, motion.pose).cwiseAbs2();
        assumed += motion.noise().diagonal();
      }
      for (int axis = 0; axis < 3; ++axis) EXPECT_NEAR(seen[axis] / assumed[axis], 1, 0.1) << robot << noise;
    }
  }
}

TEST(Simulator, SightingsLieInViewWithTheAssumedNoise) {
  for (const char* kind : {"range_bearing", "tag"}) {
    const Parameters parameters = scenario_parameters(
        "multi-sighting", {{"sensor.kind", kind}, {"sensor.offset", "0.5"}, {"sim.steps", "3000"}});
    const Log log = simulate(parameters);
    const auto model = make_sensor_model(parameters);
    double squares = 0;
    for (const Frame& frame : log.frames) {
      for (const Sighting& sighting : frame.sightings) {
        const Vector3& landmark = log.landmarks[sighting.id - 1].value;
        const Point local = to_local(compose(*frame.truth, {0.5, 0, 0}), landmark.head<2>());
        ASSERT_TRUE(local.norm() <= 4 && local.x() >= -1e-9);
        const Measurement error =
            model->innovation(model->measure(sighting), model->expect(*frame.truth, landmark)->value);
        for (int i = 0; i < model->size(); ++i)
          squares += error.value[i] * error.value[i] / error.noise(i, i);
      }
    }
    EXPECT_NEAR(squares / count_sightings(log) / model->size(), 1, 0.06) << kind;
  }
}

TEST(Simulator, ReportsMissesAndClutterComeAtTheirRates) {
  const double all = count_sightings(drive({}));
  EXPECT_NEAR(count_sightings(drive({{"sim.miss", "0.25"}})) / all, 0.75, 0.04);
  EXPECT_NEAR(count_sightings(drive({{"sim.clutter", "2"}})) - all, 2000, 150);
  const Log one = drive({{"sim.report", "one"}, {"sensor.max_range", "100"}, {"sensor.fov", "360deg"}});
  std::map<int, int> picks;
  for (std::size_t i = 1; i < one.frames.size(); ++i) {
    ASSERT_EQ(one.frames[i].sightings.size(), 1U);
    ++picks[one.frames[i].sightings[0].id];
  }
  for (int id = 1; id <= 20; ++id) EXPECT_NEAR(picks[id], 50, 25);
}

TEST(Simulator, HalfSensorsLeaveTheOtherHalfOut) {
  const Assignments far{{"sensor.max_range", "100"}};
  const Vector3 whole = drive(far).frames[1].sightings[0].value;
  const Vector3 bearing = drive(overlay(far, {{"sensor.kind", "bearing"}})).frames[1].sightings[0].value;
  const Vector3 range = drive(overlay(far, {{"sensor.kind", "range"}})).frames[1].sightings[0].value;
  EXPECT_TRUE(std::isnan(bearing[0]) && bearing[1] == whole[1]);
  EXPECT_TRUE(std::isnan(range[1]) && range[0] == whole[0]);
}

TEST(Drivers, ShapesCloseAndKeepTheLimitsOnEveryRobot) {
  for (const char* robot : {"unicycle", "holonomic", "differential", "truck"}) {
    for (const char* shape : {"square", "double_square", "octagon", "circle", "eight"}) {
      const Parameters parameters =
          scenario_parameters("slam", overlay(exact_odometry, {{"sim.robot", robot},
                                                               {"sim.driver", shape},
                                                               {"sim.steps", "5000"},
                                                               {"motion.laser_ahead", "0"},
                                                               {"motion.laser_left", "0"}}));
      const Log log = simulate(parameters);
      ASSERT_GT(log.frames.size(), 200U);
      EXPECT_LT(log.frames.back().truth->norm(), 1e-6) << robot << shape;
      EXPECT_LT(dead_reckoning(log, parameters).norm(), 1e-6) << robot << shape;
      for (std::size_t i = 1; i < log.frames.size(); ++i) {
        const Vector3 step = pose_difference(*log.frames[i].truth, *log.frames[i - 1].truth);
        ASSERT_TRUE(step.head<2>().norm() <= 0.1 + 1e-9 && std::abs(step.z()) <= 0.0546 + 1e-9)
            << robot << shape;
      }
    }
  }
}

TEST(Drivers, AWaypointInsideTheTurningCircleIsStillReached) {
  for (const char* robot : {"unicycle", "holonomic", "differential", "truck"}) {
    const Log log = drive({{"sim.robot", robot},
                           {"sim.driver", "waypoints"},
                           {"sim.waypoints", "0 1; -1 1"},
                           {"sim.reach", "0.2"},
                           {"sim.steps", "3000"}});
    EXPECT_LT((log.frames.back().truth->head<2>() - Point(-1, 1)).norm(), 0.2001) << robot;
  }
}

TEST(Drivers, AWaypointAtAMissingLandmarkIsLeftOutWithANotice) {
  const Log log = simulate_scenario("waypoints", {{"sim.landmark_count", "18"}});
  EXPECT_EQ(log.waypoints.size(), 6U);
  EXPECT_THAT(log.notices, testing::ElementsAre(testing::HasSubstr("landmark 19")));
}

TEST(Drivers, KeysAndLoggedControlsSetTheirOwnLength) {
  const Log keyed = drive({{"sim.driver", "keys"}, {"sim.keys", "20 1 0; 10 0 -1"}, {"sim.steps", "5"}});
  ASSERT_EQ(keyed.frames.size(), 31U);
  EXPECT_LT((*keyed.frames.back().truth - Pose(2, 0, -0.546)).norm(), 1e-9);

  const auto controls = std::make_shared<Log>(drive(overlay(exact_odometry, {{"sim.path_seed", "9"}})));
  const Log replayed = simulate(scenario_parameters("slam", {{"sim.steps", "5"}}), {controls, nullptr});
  ASSERT_EQ(replayed.frames.size(), controls->frames.size());
  EXPECT_EQ(*replayed.frames.back().truth, *controls->frames.back().truth);
  EXPECT_NE(replayed.frames[1].control->value, controls->frames[1].control->value);
}

TEST(Faults, OdometryDoesNotNoticeThem) {
  const auto error_with = [](const Assignments& fault) {
    const Parameters parameters = scenario_parameters(
        "slam", overlay(overlay(exact_odometry, {{"sim.driver", "keys"}, {"sim.keys", "100 1 0"}}), fault));
    const Log log = simulate(parameters);
    return pose_difference(dead_reckoning(log, parameters), *log.frames.back().truth);
  };
  for (const char* robot : {"unicycle", "holonomic", "differential", "truck"}) {
    EXPECT_NEAR(error_with({{"sim.robot", robot}, {"sim.bias_distance", "0.05"}}).x(), 0.5, 1e-9) << robot;
    EXPECT_NEAR(error_with({{"sim.robot", robot}, {"sim.bias_turn", "0.01"}}).z(), 0.1, 1e-3) << robot;
  }
  EXPECT_NEAR(error_with({{"sim.slip_step", "30"}}).x(), 1, 1e-9);
  EXPECT_LT((error_with({{"sim.kidnap_step", "30"}}) - Vector3(-3, 2, 0)).norm(), 1e-9);
}

TEST(Clocks, MeasurementsSplitTheReadingThatTheyFallIn) {
  const Log log = simulate_scenario("park", {{"sim.steps", "2000"}, {"sim.compass", "true"}});
  double shares = 0;
  int scans = 0;
  int fixes = 0;
  for (std::size_t i = 1; i < log.frames.size(); ++i) {
    const Frame& frame = log.frames[i];
    ASSERT_NEAR(frame.time - log.frames[i - 1].time, frame.control->share * frame.control->duration, 1e-9);
    shares += frame.control->share;
    ASSERT_EQ(frame.scan != nullptr, frame.compass.has_value());
    if (frame.scan) {
      ASSERT_NEAR(frame.time, ++scans * 0.213, 1e-6);
    }
    if (frame.gps) {
      ASSERT_LT(std::fmod(frame.time, 50), 20);
      ++fixes;
    }
  }
  EXPECT_NEAR(shares, 2000, 1e-6);
  EXPECT_EQ(scans, 469);
  EXPECT_NEAR(fixes, 41, 1);
}

TEST(Limits, AHugeDriveIsRefusedAndCanBeCancelled) {
  const Parameters huge = scenario_parameters("slam", {{"sim.steps", "500000"},
                                                       {"sim.landmark_count", "10000"},
                                                       {"sensor.fov", "0.001"},
                                                       {"sensor.max_range", "1e9"}});
  EXPECT_THROW((void)simulate(huge, {}, Progress([](double done) { return done == 0; })), Cancelled);
  sim::Budget budget;
  budget.store(300'000'000);
  EXPECT_THROW(budget.store(300'000'000), InputError);
  EXPECT_THROW(budget.test(400'000'000), InputError);
}

TEST(Limits, ExtremeParametersGiveAFiniteLog) {
  int logs = 0;
  for (int trial = 0; trial < 300; ++trial) {
    sim::Random random(trial, sim::Stream::route);
    Parameters parameters = scenario_parameters("slam");
    for (const ParameterSpec& spec : parameter_table()) {
      const double draw = random.uniform();
      if (!spec.choices.empty()) {
        parameters.set(spec.name, spec.choices[static_cast<std::size_t>(draw * spec.choices.size())]);
      } else if (spec.type == ParameterType::flag) {
        parameters.set(spec.name, draw < 0.5 ? "true" : "false");
      } else if (spec.valid.high > spec.valid.low && draw < 0.3) {
        parameters.set_number(spec.name, draw < 0.15 ? spec.valid.low : spec.valid.high);
      }
    }
    parameters.set("sim.steps", "10");
    parameters.set_number("sim.landmark_count", std::min(parameters.integer("sim.landmark_count"), 200));
    const Log log = simulate(parameters);
    logs += log.frames.size() > 1 ? 1 : 0;
    for (const Frame& frame : log.frames) {
      ASSERT_TRUE(frame.truth->allFinite() && (!frame.control || frame.control->value.allFinite())) << trial;
    }
  }
  EXPECT_GT(logs, 150);
}

}  // namespace
}  // namespace slamscope
