#include "core/filter/dense_slam.h"

#include <gtest/gtest.h>

#include "core/filter/kernel_choice.h"
#include "core/sim/random.h"
#include "tests/support/experiments.h"

namespace slamscope {
namespace {

class EveryKernel : public testing::TestWithParam<std::string_view> {
 protected:
  EveryKernel() { use_kernels(GetParam()); }
  ~EveryKernel() override { use_kernels(runnable_kernels().front()); }
};

INSTANTIATE_TEST_SUITE_P(DenseSlam, EveryKernel, testing::ValuesIn(runnable_kernels()),
                         [](const auto& kernel) { return std::string(kernel.param); });

TEST_P(EveryKernel, TheFastPathAgreesWithTheDenseOneToABillionth) {
  const std::vector<std::pair<const char*, Assignments>> cases = {
      {"slam", {{"sim.report", "all"}, {"sensor.max_range", "7"}, {"sensor.offset", "0.2"}}},
      {"slam",
       {{"sim.report", "all"}, {"filter.update", "batch"}, {"sim.gps", "true"}, {"sim.compass", "true"}}},
      {"slam", {{"filter.kind", "invariant"}}},
      {"slam", {{"filter.kind", "ukf"}}},
      {"mapping", {}},
      {"tags-square", {}},
      {"range-only", {}},
      {"clutter", {}},
      {"room", {}},
      {"fusion", {}},
      {"fusion", test::with_a_wall_sensor()},
      {"fusion", {{"filter.kind", "invariant"}, {"sim.gps", "true"}}},
      {"fusion", {{"filter.kind", "fej"}, {"filter.update", "batch"}}},
      {"fusion", {{"filter.task", "localization"}}},
      {"fusion",
       {{"sim.clutter", "1"},
        {"map.confirm", "3"},
        {"sim.camera.clutter", "0.5"},
        {"association.camera.method", "nearest"},
        {"map.camera.confirm", "2"}}}};
  for (const auto& [scenario, flags] : cases) {
    SCOPED_TRACE(scenario);
    Experiment experiment = test::experiment_of(scenario, overlay(flags, {{"sim.steps", "150"}}));
    const auto fast = compute_run(experiment);
    experiment.parameters.set("filter.algebra", "dense");
    const auto dense = compute_run(experiment);
    ASSERT_EQ(dense->frames.size(), experiment.log->frames.size());
    for (std::size_t i = 0; i < dense->frames.size(); ++i) {
      ASSERT_LT(pose_difference(fast->frames[i].pose, dense->frames[i].pose).norm(), 1e-9) << "frame " << i;
      ASSERT_LT((fast->frames[i].covariance - dense->frames[i].covariance).norm(), 1e-9) << "frame " << i;
    }
    ASSERT_EQ(fast->last.landmarks.size(), dense->last.landmarks.size());
    for (std::size_t i = 0; i < dense->last.landmarks.size(); ++i) {
      EXPECT_LT((fast->last.landmarks[i].value - dense->last.landmarks[i].value).norm(), 1e-9);
      EXPECT_LT((fast->last.landmarks[i].covariance - dense->last.landmarks[i].covariance).norm(), 1e-9);
    }
    for (std::size_t i = 0; i < dense->last.learned.size(); ++i) {
      EXPECT_NEAR(fast->last.learned[i].value, dense->last.learned[i].value, 1e-9);
      EXPECT_NEAR(fast->last.learned[i].sigma, dense->last.learned[i].sigma, 1e-9);
    }
    if (scenario == std::string("slam")) {
      EXPECT_FALSE(test::same_bits(fast->last, dense->last)) << "the two took the same path";
    }
  }
}

// Over 1,000 rows the held columns are compressed, which no scenario above reaches.
TEST_P(EveryKernel, ALargeMapOfMixedBlocksAgreesWithTheDenseFilter) {
  sim::Random random(7, sim::Stream::sighting);
  const auto any = [&](int rows, int columns) {
    Matrix3 matrix = Matrix3::Zero();
    for (int i = 0; i < rows * columns; ++i) matrix(i % rows, i / rows) = random.normal();
    return matrix;
  };
  State state(Pose::Zero(), 0.01 * Matrix3::Identity(), 2);
  state.add_calibration({0, 1, 1}, 0.01 * Matrix3::Identity());
  state.predict({.pose_noise = 0.01 * Matrix3::Identity()}, any(3, 3), MapStore::calibration_row);
  std::vector<int> rows = {MapStore::calibration_row};
  while (state.map().rows() < 1010) {
    const int size = rows.size() % 5 == 0 ? 3 : 2;
    rows.push_back(
        state.augment({any(size, 1).col(0), any(size, 3), any(size, size), Matrix3::Identity()}, size));
  }
  const auto mean = [&] {
    Eigen::VectorXd x(3 + state.map().rows());
    x << state.pose(), Eigen::Map<const Eigen::VectorXd>(state.map().means().data(), state.map().rows());
    return x;
  };
  DenseSlam dense{mean(), state.dense_covariance()};
  for (int i = 0; i < 60; ++i) {
    const int row = rows[i % 7];
    const int size = state.map().block_size(row);
    const LinearReading reading{size,
                                row,
                                Vector3::Zero(),
                                0.01 * any(size, 1).col(0),
                                any(size, 3),
                                any(size, size),
                                Matrix3::Identity()};
    state.update(reading);
    dense.update(reading, {3 + row, size});
    if (i % 25 != 24) continue;  // a dense prediction takes most of a second
    // A move that depends on a landmark, as tracking on a keyframe is.
    for (const int anchor : {rows[5 + i % 2], rows[5]}) {
      const Motion motion{state.pose(), Matrix3::Identity() + 0.1 * any(3, 3)};
      const int anchor_size = state.map().block_size(anchor);
      const Matrix3 by_anchor = 0.1 * any(3, anchor_size);
      state.predict(motion, by_anchor, anchor);
      dense.predict(motion, {3 + anchor, anchor_size}, by_anchor);
    }
  }
  EXPECT_LT((mean() - dense.x).cwiseAbs().maxCoeff(), 1e-9);
  EXPECT_LT((state.dense_covariance() - dense.P).cwiseAbs().maxCoeff(), 1e-9);
  EXPECT_LT((state.map().calibration_covariance() - dense.P.block<3, 3>(3, 3)).norm(), 1e-9);
}

}  // namespace
}  // namespace slamscope
