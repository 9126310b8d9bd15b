#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <gtest/gtest.h>

#include "core/filter/filter_parts.h"
#include "core/filter/sigma_points.h"
#include "core/run/stepper.h"
#include "tests/support/dense_ekf.h"
#include "tests/support/experiments.h"

namespace slamscope {
namespace {

using test::DenseEkf;
using test::experiment_of;

const Assignments busy_drive = {{"sim.steps", "250"},      {"sim.report", "all"},
                                {"sensor.max_range", "7"}, {"sensor.fov", "360deg"},
                                {"sensor.offset", "0.2"},  {"motion.sigma_lateral", "0.01"}};

void expect_same_as_dense(const Experiment& experiment) {
  const DenseEkf dense(experiment);
  Stepper stepper(experiment);
  for (std::size_t i = 0; i < dense.poses.size(); ++i) {
    const FrameRecord record = stepper.step();
    ASSERT_LT(pose_difference(record.pose, dense.poses[i]).norm(), 1e-9) << "frame " << i;
    ASSERT_LT((record.covariance - dense.pose_covariances[i]).norm(), 1e-9) << "frame " << i;
  }
  const State& state = stepper.estimate().state;
  ASSERT_EQ(3 + state.map().rows(), dense.x.size());
  EXPECT_LT((state.dense_covariance() - dense.P).cwiseAbs().maxCoeff(), 1e-9);
  for (int i = 0; i < state.map().rows(); ++i) EXPECT_NEAR(state.map().means()[i], dense.x[3 + i], 1e-9);
}

TEST(Ekf, AgreesWithTheDenseTextbookFilter) {
  for (const char* task : {"slam", "localization", "mapping"}) {
    for (const char* update : {"sequential", "batch"}) {
      SCOPED_TRACE(std::string(task) + " " + update);
      const Experiment experiment =
          experiment_of("slam", overlay(busy_drive, {{"filter.task", task}, {"filter.update", update}}));
      expect_same_as_dense(experiment);
      expect_same_as_dense(test::as_velocities(experiment));
    }
  }
}

TEST(Variants, AllAgreeWithTheKalmanFilterOnALinearProblem) {
  // With an exactly known heading, a holonomic robot that sees tags is linear.
  Log log = test::scripted_log(
      {{{{2, 1, 0}, 1}}, {{{1.1, 0.8, 0}, 1}}, {{{0.2, 1.1, 0}, 1}}, {{{-1.2, 0.9, 0}, 1}}}, 1, 0);
  log.control_kind = ControlKind::relative_pose;
  log.sighting_kind = SightingKind::tag;
  // Along x: the robot and the tag, with Q = 0.04, R = 0.01 and a start variance of 1.
  Point x(1, 3);
  Matrix2 P;
  P << 1.04, 1.04, 1.04, 1.05;
  for (const double z : {1.1, 0.2, -1.2}) {
    x[0] += 1;
    P(0, 0) += 0.04;
    const Point H(-1, 1);
    const Point K = P * H / (H.dot(P * H) + 0.01);
    x += K * (z - H.dot(x));
    P -= K * (P * H).transpose();
  }
  for (const char* kind : {"ekf", "iterated", "fej", "invariant", "ukf"}) {
    const auto run = compute_run(experiment_of(log, {{"filter.kind", kind},
                                                     {"motion.sigma_distance", "0.2"},
                                                     {"motion.sigma_turn", "0"},
                                                     {"sensor.sigma_tag_xy", "0.1"},
                                                     {"start.sigma_xy", "1"}}));
    EXPECT_NEAR(run->last.pose.x(), x[0], 1e-9) << kind;
    EXPECT_NEAR(run->last.covariance(0, 0), P(0, 0), 1e-9) << kind;
    EXPECT_NEAR(run->last.landmarks[0].value.x(), x[1], 1e-9) << kind;
    EXPECT_NEAR(run->last.landmarks[0].covariance(0, 0), P(1, 1), 1e-9) << kind;
  }
}

/// The least heading variance of a run, over that of its start. Relative sightings cannot make this less
/// than 1.
double heading_information_invented(const char* kind) {
  const auto run =
      test::run_source("slam", overlay(busy_drive, {{"filter.kind", kind}, {"start.sigma_theta", "0.3"}}));
  double least = 1;
  for (const FrameRecord& record : run->frames) least = std::min(least, record.covariance(2, 2));
  return least / 0.09;
}

TEST(Variants, OnlyFirstEstimatesAndInvariantKeepTheMapsTurnUnobservable) {
  EXPECT_LT(heading_information_invented("ekf"), 0.5);
  EXPECT_GT(heading_information_invented("fej"), 1 - 1e-6);
  EXPECT_GT(heading_information_invented("invariant"), 1 - 1e-6);
}

TEST(Variants, IteratedUpdateReachesTheMostLikelyPose) {
  Log log = test::scripted_log({{{{2, 1.2, 0}, 1}, {{3, -0.9, 0}, 2}}});
  log.landmarks = {{1, {1, 0.5, 0}}, {2, {2, -3, 0}}};
  const Experiment experiment = experiment_of(log, {{"filter.task", "localization"},
                                                    {"filter.kind", "iterated"},
                                                    {"filter.update", "batch"},
                                                    {"filter.iterations", "100"},
                                                    {"start.sigma_xy", "1"},
                                                    {"start.sigma_theta", "1"},
                                                    {"motion.sigma_distance", "0"},
                                                    {"motion.sigma_turn", "0"}});
  const Pose pose = compute_run(experiment)->last.pose;
  const auto sensor = make_sensor_model(experiment.parameters);
  Vector3 gradient = pose;  // of the negative log posterior; the prior is N(0, I)
  for (int i = 0; i < 2; ++i) {
    const Expected expected = *sensor->expect(pose, log.landmarks[i].value);
    const Measurement innovation =
        sensor->innovation(sensor->measure(log.frames[0].sightings[i]), expected.value);
    for (int row = 0; row < 2; ++row)
      gradient -= expected.by_pose.row(row).transpose() * innovation.value[row] / innovation.noise(row, row);
  }
  EXPECT_LT(gradient.norm(), 1e-3);
}

TEST(Variants, UnscentedUpdateIsTheTextbookOne) {
  Parameters parameters;
  parameters.apply({{"filter.kind", "ukf"}, {"filter.ukf_kappa", "1"}});
  const FilterParts parts = make_filter_parts(ControlKind::increments, parameters);
  Matrix3 P;
  P << 0.3, 0.1, 0.05, 0.1, 0.2, -0.02, 0.05, -0.02, 0.1;
  State state({0, 0, 0.2}, P, 2);
  const Match match{parts.sensor->measure({{2.5, 0.3, 0}}), no_row, {2, 1, 0}};

  const SigmaWeights w = sigma_weights(3, 0.75, 2, 1);
  Eigen::Matrix<double, 3, 7> steps;
  const Matrix3 root = w.spread * Matrix3(P.llt().matrixL());
  steps << Vector3::Zero(), root, -root;
  Eigen::Matrix<double, 2, 7> Z;
  for (int i = 0; i < 7; ++i)
    Z.col(i) = parts.sensor->expect(state.pose() + steps.col(i), match.given)->value.head<2>();
  const Point mean = w.centre_mean * Z.col(0) + w.outer * Z.rightCols<6>().rowwise().sum();
  Matrix2 S = match.measured.noise.topLeftCorner<2, 2>();
  Eigen::Matrix<double, 3, 2> C = Eigen::Matrix<double, 3, 2>::Zero();
  for (int i = 0; i < 7; ++i) {
    S += (i == 0 ? w.centre_covariance : w.outer) * (Z.col(i) - mean) * (Z.col(i) - mean).transpose();
    C += w.outer * steps.col(i) * (Z.col(i) - mean).transpose();
  }
  const Pose expected = state.pose() + C * S.inverse() * (match.measured.value.head<2>() - mean);

  LinearReading reading;
  parts.variant->linearize(state, *parts.sensor, {&match, 1}, {&reading, 1});
  state.update(reading);
  EXPECT_LT((state.pose() - expected).norm(), 1e-12);
  EXPECT_LT((state.pose_covariance() - (P - C * S.inverse() * C.transpose())).norm(), 1e-12);
}

TEST(Variants, UnscentedKeepsAVeryUncertainHeadingCentred) {
  const auto run = compute_run(experiment_of(test::scripted_log({{}}, 1, 0), {{"filter.kind", "ukf"},
                                                                              {"start.theta", "3"},
                                                                              {"start.sigma_theta", "2.8"},
                                                                              {"motion.sigma_turn", "0"}}));
  EXPECT_NEAR(run->last.pose.z(), 3, 1e-9);
  EXPECT_NEAR(run->last.covariance(2, 2), 2.8 * 2.8, 1e-9);
}

TEST(Mistakes, EachSwitchRepeatsTheSameMistakeInTheDenseFilter) {
  for (const std::string& mistake : parameter("filter.mistake").choices) {
    if (mistake == "none") continue;
    Experiment experiment = test::as_velocities(
        experiment_of("slam", overlay(busy_drive, {{"sim.steps", "8"}, {"start.theta", "2.5"}})));
    const DenseEkf mistaken(experiment, mistake);
    const Pose correct = compute_run(experiment)->last.pose;
    experiment.parameters.set("filter.mistake", mistake);
    const Pose ours = compute_run(experiment)->last.pose;
    EXPECT_LT(pose_difference(ours, mistaken.poses.back()).norm(), 1e-8) << mistake;
    EXPECT_GT(pose_difference(ours, correct).norm(), 1e-6) << mistake;
  }
}

}  // namespace
}  // namespace slamscope
