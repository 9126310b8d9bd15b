#include <functional>
#include <random>

#include <gtest/gtest.h>

#include "core/models/linear_tags.h"
#include "core/models/pose_sensors.h"
#include "core/models/sensor_calibration.h"

namespace slamscope {
namespace {

using Function = std::function<Vector3(const Vector3&)>;

/// Wraps every difference, which leaves a small one alone and mends a jump across ±π.
Matrix3 central_differences(const Function& f, const Vector3& at, int columns = 3) {
  constexpr double step = 1e-6;
  Matrix3 jacobian = Matrix3::Zero();
  for (int j = 0; j < columns; ++j) {
    const Vector3 difference = f(at + step * Vector3::Unit(j)) - f(at - step * Vector3::Unit(j));
    jacobian.col(j) = difference.unaryExpr(&wrap) / (2 * step);
  }
  return jacobian;
}

Parameters parameters_with(const Assignments& values) {
  Parameters parameters;
  parameters.apply(values);
  return parameters;
}

class RandomVectors {
 public:
  Vector3 operator()(double size) {
    return size * Vector3{uniform_(engine_), uniform_(engine_), uniform_(engine_)};
  }

 private:
  std::mt19937 engine_{7};
  std::uniform_real_distribution<double> uniform_{-1, 1};
};

#define EXPECT_MATRIX_NEAR(a, b) \
  EXPECT_LT(((a) - (b)).norm(), 1e-6 * (1 + (b).norm())) << (a) << "\n\n" << (b)

const Assignments miscalibrated = {{"motion.distance_scale", "1.2"},
                                   {"motion.speed_bias", "0.1"},
                                   {"motion.turn_scale", "-1.5"},
                                   {"motion.turn_bias", "0.2"},
                                   {"motion.drift_angle", "0.3"}};

TEST(MotionModels, JacobiansAgreeWithCentralDifferences) {
  using enum ControlKind;
  RandomVectors random;
  for (const ControlKind kind :
       {increments, velocities, holonomic_velocities, relative_pose, turn_move_turn, wheels, ackermann}) {
    for (int trial = 0; trial < 40; ++trial) {
      SCOPED_TRACE(static_cast<int>(kind));
      const auto model = make_motion_model(
          kind, parameters_with(overlay(trial < 20 ? Assignments() : miscalibrated,
                                        {{"motion.frame", trial % 2 == 0 ? "robot" : "world"}})));
      const Pose pose = random(3);
      const Control control{random(1), 0.3, trial % 3 == 0 ? 0.4 : 1};
      const Motion motion = model->move(pose, control);
      EXPECT_MATRIX_NEAR(
          motion.by_pose,
          central_differences([&](const Pose& p) { return model->move(p, control).pose; }, pose));
      const Function by_control = [&](const Vector3& u) {
        return model->move(pose, {u, control.duration, control.share}).pose;
      };
      EXPECT_MATRIX_NEAR(motion.by_control, central_differences(by_control, control.value));
    }
  }
}

TEST(MotionModels, StepsFollowTheirEquations) {
  const auto step = [](ControlKind kind, const Vector3& u) {
    return make_motion_model(kind, {})->move({1, 2, pi / 2}, {u, 0.5}).pose;
  };
  EXPECT_MATRIX_NEAR(step(ControlKind::increments, {2, 0.1, 0}), Pose(1, 4, pi / 2 + 0.1));
  EXPECT_MATRIX_NEAR(step(ControlKind::velocities, {2, 0.1, 0}), Pose(1, 3, pi / 2 + 0.05));
  EXPECT_MATRIX_NEAR(step(ControlKind::relative_pose, {2, 1, 0.1}), Pose(0, 4, pi / 2 + 0.1));
  EXPECT_MATRIX_NEAR(step(ControlKind::turn_move_turn, {-pi / 2, 3, 0.1}), Pose(4, 2, 0.1));
  EXPECT_MATRIX_NEAR(step(ControlKind::wheels, {1.03, 0.97, 0}),
                     Pose(1 - std::sin(0.1), 2 + std::cos(0.1), pi / 2 + 0.2));
  const double v = 2 / (1 - std::tan(0.2) * 0.76 / 2.83);
  const double omega = v * std::tan(0.2) / 2.83;
  EXPECT_MATRIX_NEAR(step(ControlKind::ackermann, {2, 0.2, 0}),
                     Pose(1 - omega * 3.78 / 2, 2 + (v - omega * 0.5) / 2, pi / 2 + omega / 2));
}

TEST(MotionModels, EveryKindReadsScaleTimesTruthPlusABiasPerSecond) {
  // For half a second the robot goes 2 m/s, and turns 0.2 rad/s.
  const double v = 1.2 * 2 + 0.1;
  const double omega = -1.5 * 0.2 + 0.2;
  using enum ControlKind;
  const std::vector<std::tuple<ControlKind, Vector3, Vector3>> truths_and_readings = {
      {velocities, {2, 0.2, 0}, {v, omega, 0}},
      {increments, {1, 0.1, 0}, {v / 2, omega / 2, 0}},
      {holonomic_velocities, {2, 1, 0.2}, {v, 1.2, omega}},
      {relative_pose, {1, 1, 0.1}, {v / 2, 1.2, omega / 2}},
      {turn_move_turn, {0.05, 1, 0.05}, {omega / 4, v / 2, omega / 4}},
      {wheels, {1.015, 0.985, 0}, {v / 2 + 0.075 * omega, v / 2 - 0.075 * omega, 0}}};
  for (const auto& [kind, truth, reading] : truths_and_readings) {
    SCOPED_TRACE(static_cast<int>(kind));
    const Motion drifted = make_motion_model(kind, {})->move({1, 2, 0.3}, {truth, 0.5});
    const Motion motion =
        make_motion_model(kind, parameters_with(miscalibrated))->move({1, 2, 0}, {reading, 0.5});
    EXPECT_MATRIX_NEAR(motion.pose, Pose(drifted.pose - Pose(0, 0, 0.3)));
    EXPECT_MATRIX_NEAR(motion.noise(), drifted.noise());
  }
  const Pose car = make_motion_model(ackermann, parameters_with({{"motion.turn_bias", "0.2"}}))
                       ->move(Pose::Zero(), {{2, 0, 0}, 0.5})
                       .pose;
  EXPECT_NEAR(car.z(), -0.1, 1e-12);
}

TEST(MotionModels, ProportionalNoiseFollowsTheBookAndSparesAParkedRobot) {
  const Parameters alphas = parameters_with({{"motion.noise", "proportional"},
                                             {"motion.sigma_lateral", "0.1"},
                                             {"motion.alpha_distance", "1"},
                                             {"motion.alpha_distance_by_turn", "10"},
                                             {"motion.alpha_turn_by_distance", "100"},
                                             {"motion.alpha_turn", "1000"}});
  const auto noise = [&](ControlKind kind, const Vector3& u) {
    return make_motion_model(kind, alphas)->move({1, 2, 3}, {u, 0.5});
  };
  using enum ControlKind;
  EXPECT_MATRIX_NEAR(noise(velocities, {2, 3, 0}).control_noise, Matrix3(Vector3(94, 9400, 0).asDiagonal()));
  EXPECT_MATRIX_NEAR(noise(turn_move_turn, {1, 2, 3}).control_noise,
                     Matrix3(Vector3(1400, 104, 9400).asDiagonal()));
  EXPECT_NEAR(noise(wheels, {2.45, 1.55, 0}).noise()(2, 2), 9400, 1e-6);
  for (const ControlKind kind :
       {increments, velocities, holonomic_velocities, relative_pose, turn_move_turn, wheels, ackermann})
    EXPECT_TRUE(noise(kind, Vector3::Zero()).noise().isZero(0)) << static_cast<int>(kind);
}

TEST(MotionModels, VelocityNoiseAndSlipScaleWithTheSquareOfTheStep) {
  const auto model = make_motion_model(
      ControlKind::velocities,
      parameters_with({{"motion.sigma_v", "2"}, {"motion.sigma_omega", "3"}, {"motion.sigma_lateral", "4"}}));
  EXPECT_MATRIX_NEAR(model->move({0, 0, pi / 2}, {{1, 0, 0}, 0.5}).noise(),
                     Matrix3(Vector3(4, 1, 2.25).asDiagonal()));
}

TEST(MotionModels, PartsOfASplitReadingAddUpToItsVariance) {
  for (const char* noise : {"controls", "additive"}) {
    const auto model = make_motion_model(
        ControlKind::velocities, parameters_with({{"motion.noise", noise}, {"motion.sigma_lateral", "0.3"}}));
    const auto part = [&](double share) {
      return model->move(Pose::Zero(), {{1, 0, 0}, 0.5, share}).noise();
    };
    EXPECT_MATRIX_NEAR(Matrix3(part(0.3) + part(0.7)), part(1));
  }
}

TEST(MotionModels, WheelsThatStandStillAddNoNoise) {
  const Motion motion = make_motion_model(ControlKind::wheels, {})->move({1, 2, 3}, {Vector3::Zero(), 0.1});
  EXPECT_EQ(motion.pose, Pose(1, 2, 3));
  EXPECT_TRUE(motion.noise().isZero(0));
}

TEST(SensorModels, JacobiansAgreeWithCentralDifferencesAndPlaceInvertsExpect) {
  RandomVectors random;
  for (const char* kind : {"range_bearing", "bearing", "range", "tag", "wall", "scan"}) {
    const auto sensor = make_sensor_model(parameters_with({{"sensor.kind", kind},
                                                           {"sensor.offset", "0.3"},
                                                           {"sensor.offset_left", "-0.2"},
                                                           {"sensor.yaw", "2"},
                                                           {"sensor.max_range", "4"}}));
    for (int trial = 0; trial < 50; ++trial) {
      SCOPED_TRACE(kind);
      const Pose pose = random(3);
      const Vector3 landmark = random(3);
      const Expected expected = *sensor->expect(pose, landmark);
      EXPECT_MATRIX_NEAR(
          expected.by_pose,
          central_differences([&](const Pose& p) { return sensor->expect(p, landmark)->value; }, pose));
      EXPECT_MATRIX_NEAR(
          expected.by_landmark,
          central_differences([&](const Vector3& m) { return sensor->expect(pose, m)->value; }, landmark));

      const Placement placement = sensor->place(pose, {expected.value});
      EXPECT_LT(
          sensor->innovation({expected.value}, sensor->expect(pose, placement.value)->value).value.norm(),
          1e-9);
      EXPECT_MATRIX_NEAR(
          placement.by_pose,
          central_differences([&](const Pose& p) { return sensor->place(p, {expected.value}).value; }, pose));
      if (sensor->size() == 1) continue;  // its G_z is that of the range-bearing sensor
      EXPECT_MATRIX_NEAR(placement.by_reading,
                         central_differences([&](const Vector3& z) { return sensor->place(pose, {z}).value; },
                                             expected.value));
    }
  }
}

TEST(SensorModels, ASensorTurnedLeftSeesWhatIsLeftOfTheRobotStraightAhead) {
  const Assignments mount = {{"sensor.offset", "1"}, {"sensor.offset_left", "0.5"}, {"sensor.yaw", "90deg"}};
  const auto reading = [&](const char* kind, const Vector3& landmark) {
    return make_sensor_model(parameters_with(overlay(mount, {{"sensor.kind", kind}})))
        ->expect(Pose::Zero(), landmark)
        ->value;
  };
  EXPECT_MATRIX_NEAR(reading("range_bearing", {1, 3, 0}), Vector3(2.5, 0, 0));
  EXPECT_MATRIX_NEAR(reading("tag", {1, 3, 2}), Vector3(2.5, 0, 2 - pi / 2));
  EXPECT_MATRIX_NEAR(reading("wall", {3, pi / 2, 0}), Vector3(2.5, 0, 0));
}

TEST(SensorModels, TheAntennaAndTheCompassAreMountedToo) {
  const Parameters p =
      parameters_with({{"gps.offset", "1"}, {"gps.offset_left", "0.5"}, {"compass.offset", "2"}});
  const Pose pose(1, 2, pi / 2);
  EXPECT_MATRIX_NEAR(make_gps(p)->expect(pose, Vector3::Zero())->value, Vector3(0.5, 3, 0));
  EXPECT_MATRIX_NEAR(make_compass(p)->expect(pose, Vector3::Zero())->value, Vector3(wrap(pi / 2 + 2), 0, 0));
  for (const SensorModelPointer& sensor : {make_gps(p), make_compass(p)}) {
    const Function reading = [&](const Pose& at) { return sensor->expect(at, Vector3::Zero())->value; };
    EXPECT_MATRIX_NEAR(sensor->expect(pose, Vector3::Zero())->by_pose, central_differences(reading, pose));
  }
}

TEST(SensorCalibration, UndoesScaleBiasAndMirrorAndCarriesAStatedCovariance) {
  const SensorCalibration calibration(parameters_with(
      {{"sensor.range_scale", "2"}, {"sensor.range_bias", "1"}, {"sensor.mirrored", "true"}}));
  EXPECT_MATRIX_NEAR(calibration.corrected({{11, 0.3, 0}}, SightingKind::range_bearing).value,
                     Vector3(5, -0.3, 0));
  EXPECT_MATRIX_NEAR(calibration.corrected({{6.6, 8.8, 1}}, SightingKind::tag).value, Vector3(3, -4, -1));
  Matrix2 stated;
  stated << 2, 0.5, 0.5, 1;
  for (const SightingKind kind : {SightingKind::range_bearing, SightingKind::tag}) {
    const Sighting read{{3, 0.7, 0.2}, 1, stated};
    const Sighting corrected = calibration.corrected(read, kind);
    const Matrix2 J =
        central_differences([&](const Vector3& z) { return calibration.corrected({z}, kind).value; },
                            read.value)
            .topLeftCorner<2, 2>();
    EXPECT_MATRIX_NEAR(*corrected.noise, Matrix2(J * stated * J.transpose()));
    EXPECT_MATRIX_NEAR(calibration.inverse().corrected(corrected, kind).value, read.value);
  }
}

TEST(SensorModels, LandmarkAtRangeZeroHasNoReading) {
  EXPECT_FALSE(make_sensor_model({})->expect({1, 2, 0}, {1, 2, 0}));
}

TEST(SensorModels, WallIsRightFromEitherSideAndAcrossItsLine) {
  const auto sensor = make_sensor_model(parameters_with({{"sensor.kind", "wall"}}));
  const Vector3 through_origin(0, 0, 0);
  EXPECT_MATRIX_NEAR(sensor->expect({-2, 5, 0.1}, through_origin)->value, Vector3(2, -0.1, 0));
  EXPECT_MATRIX_NEAR(sensor->expect({2, 5, 0.1}, through_origin)->value, Vector3(2, pi - 0.1, 0));
  // The robot is 1 cm past the wall, and its estimate 2 cm short of it.
  const Vector3 expected = sensor->expect({-0.02, 0, 0}, through_origin)->value;
  EXPECT_MATRIX_NEAR(sensor->innovation({{0.01, -pi, 0}}, expected).value, Vector3(-0.03, 0, 0));
}

TEST(SensorModels, SimpleInitializationGuessesTheMiddleOfTheView) {
  const Assignments view = {{"sensor.max_range", "4"}, {"sensor.fov", "2"}};
  const Placement ray = make_bearing_sensor(parameters_with(view))->place(Pose::Zero(), {{pi / 2, 0, 0}});
  EXPECT_MATRIX_NEAR(ray.value, Vector3(0, 2, 0));
  EXPECT_EQ(ray.reading_noise(0, 0), 4);
  const Placement ring = make_range_sensor(parameters_with(view))->place(Pose::Zero(), {{3, 0, 0}});
  EXPECT_MATRIX_NEAR(ring.value, Vector3(3, 0, 0));
  EXPECT_EQ(ring.reading_noise(1, 1), 1);
}

TEST(LinearTags, TakeTheHeadingForAConstantAndUseFixedCovariances) {
  const Motion motion =
      make_linear_tag_motion(ControlKind::relative_pose, {})->move({0, 0, pi / 2}, {{1, 0, 0}, 1});
  EXPECT_MATRIX_NEAR(motion.pose, Pose(0, 1, pi / 2));
  EXPECT_TRUE(motion.by_pose.isIdentity());
  EXPECT_MATRIX_NEAR(motion.noise(), Matrix3(0.001 * Matrix3::Identity()));
  const auto sensor = make_linear_tag_sensor({});
  EXPECT_EQ(sensor->expect(Pose::Zero(), {1, 1, 0})->by_pose, Matrix3(-Matrix3::Identity()));
  EXPECT_TRUE(sensor->place(Pose::Zero(), sensor->measure({{1, 1, 0}})).by_pose.isZero());
}

}  // namespace
}  // namespace slamscope
