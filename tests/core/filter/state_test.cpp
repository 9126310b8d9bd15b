#include "core/filter/state.h"

#include <random>

#include <gtest/gtest.h>

#include "core/filter/compression.h"
#include "core/filter/fault.h"
#include "core/filter/small_algebra.h"

namespace slamscope {
namespace {

using Eigen::MatrixXd;

/// A State, beside a dense mean and covariance that take the same random linear steps.
class Twins {
 public:
  explicit Twins(int landmark_size)
      : size_(landmark_size), state_(Pose::Zero(), Matrix3::Identity(), landmark_size) {}

  [[nodiscard]] const State& state() const { return state_; }

  void predict() {
    const Motion motion{state_.pose(), Matrix3::Identity() + 0.05 * random(3, 3), 0.1 * random(3, 3),
                        Matrix3::Identity()};
    state_.predict(motion);
    P_.topRows(3) = MatrixXd(motion.by_pose * P_.topRows(3));
    P_.leftCols(3) = MatrixXd(P_.leftCols(3) * motion.by_pose.transpose());
    P_.topLeftCorner(3, 3) += motion.noise();
  }

  int augment() {
    const Placement placement{random(size_, 1).col(0), random(size_, 3), random(size_, size_),
                              Matrix3::Identity()};
    const int row = state_.augment(placement);
    const Eigen::Index n = 3 + state_.map().rows();
    P_.conservativeResizeLike(MatrixXd::Zero(n, n));
    x_.conservativeResizeLike(MatrixXd::Zero(n, 1));
    const MatrixXd G = placement.by_pose.topRows(size_);
    const Matrix3 own = placement.by_reading * placement.by_reading.transpose();
    x_.middleRows(3 + row, size_) = placement.value.head(size_);
    P_.middleRows(3 + row, size_) = G * MatrixXd(P_.topRows(3));
    P_.middleCols(3 + row, size_) = MatrixXd(P_.leftCols(3)) * MatrixXd(G.transpose());
    P_.block(3 + row, 3 + row, size_, size_) += own.topLeftCorner(size_, size_);
    return row;
  }

  void update(int row, int size) {
    const LinearReading reading{size,
                                row,
                                Vector3::Zero(),
                                0.01 * random(size, 1).col(0),
                                random(size, 3),
                                row == no_row ? Matrix3::Zero() : random(size, size_),
                                Matrix3::Identity()};
    state_.update(reading);
    MatrixXd H = MatrixXd::Zero(3, P_.rows());
    H.leftCols(3) = reading.by_pose;
    if (row != no_row) H.middleCols(3 + row, size_) = reading.by_landmark.leftCols(size_);
    // Independent rows may be taken one at a time, which needs no inverse.
    const MatrixXd before = x_;
    for (int i = 0; i < size; ++i) {
      const Eigen::VectorXd h = H.row(i);
      const Eigen::VectorXd gain = P_ * h;
      const double s = h.dot(gain) + 1;
      x_ += gain * (reading.innovation[i] - h.dot((x_ - before).col(0))) / s;
      for (Eigen::Index j = 0; j < P_.cols(); ++j) P_.col(j) -= gain[j] / s * gain;
    }
  }

  void remove(int row) {
    state_.remove(row);
    x_.middleRows(3 + row, size_).setZero();
    P_.middleRows(3 + row, size_).setZero();
    P_.middleCols(3 + row, size_).setZero();
  }

  void reanchor() {
    MatrixXd T = MatrixXd::Identity(P_.rows(), P_.rows());
    for (Eigen::Index i = 0; i < T.rows(); ++i) T(i, 2) += i == 2 ? 0 : 0.1 * normal_(engine_);
    const auto rows = static_cast<std::size_t>(state_.map().rows());
    const std::vector<double> means(state_.map().means().begin(), state_.map().means().end());
    state_.reanchor(state_.pose(), T.block<2, 1>(0, 2), means, {&T(3, 2), rows});
    P_ = MatrixXd(T * P_) * MatrixXd(T.transpose());
  }

  void expect_equal() const {
    EXPECT_LT((state_.dense_covariance() - P_).cwiseAbs().maxCoeff(), 1e-9);
    EXPECT_LT((state_.pose() - x_.topRows<3>()).norm(), 1e-9);
    for (int row = 0; row < state_.map().rows(); row += size_) {
      const Marginal marginal = state_.marginal(row);
      EXPECT_LT((state_.map().mean(row).head(size_) - x_.middleRows(3 + row, size_)).norm(), 1e-9);
      EXPECT_LT(
          (marginal.landmark.topLeftCorner(size_, size_) - P_.block(3 + row, 3 + row, size_, size_)).norm(),
          1e-9);
      EXPECT_GE(state_.map().variance_bound(row), marginal.landmark(0, 0) + marginal.landmark(1, 1) - 1e-12);
    }
  }

  int pick(int count) { return static_cast<int>(engine_() % count); }

 private:
  Matrix3 random(int rows, int columns) {
    Matrix3 matrix = Matrix3::Zero();
    for (int i = 0; i < rows * columns; ++i) matrix(i % rows, i / rows) = normal_(engine_);
    return matrix;
  }

  int size_;
  State state_;
  MatrixXd x_ = MatrixXd::Zero(3, 1);
  MatrixXd P_ = MatrixXd::Identity(3, 3);
  std::mt19937 engine_{3};
  std::normal_distribution<double> normal_;
};

TEST(State, EveryStepInAnyOrderAgreesWithDenseAlgebra) {
  for (const int size : {2, 3}) {
    Twins twins(size);
    std::vector<int> rows = {twins.augment()};
    for (int step = 0; step < 500; ++step) {
      const int action = twins.pick(20);
      const int index = twins.pick(static_cast<int>(rows.size()));
      if (action < 5) {
        twins.predict();
      } else if (action < 8) {
        rows.push_back(twins.augment());
      } else if (action == 8 && rows.size() > 1) {
        twins.remove(rows[index]);
        rows.erase(rows.begin() + index);
      } else if (action == 9 && step < 200) {
        twins.reanchor();
      } else {
        twins.update(action == 10 ? no_row : rows[index], 1 + twins.pick(3));
      }
      if (step % 50 == 49) twins.expect_equal();
    }
  }
}

TEST(State, ALargeMapWithLocalSightingsIsCompressedAndStillExact) {
  Twins twins(3);
  for (int i = 0; i < 335; ++i) twins.augment();
  for (int step = 0; step < 70; ++step) {
    twins.predict();
    twins.update(3 * (step / 10 + twins.pick(4)), 3);
  }
  twins.expect_equal();
}

TEST(Compression, KeepsTheOuterProductInAsManyColumnsAsItsRank) {
  const MatrixXd W = MatrixXd::Random(160, 7) * MatrixXd::Random(7, 40);
  MatrixXd compressed = W;
  ASSERT_EQ(compress_columns({compressed.data(), 160}, 160, 40), 7);
  const MatrixXd kept = compressed.leftCols(7);
  EXPECT_LT((kept * MatrixXd(kept.transpose()) - W * MatrixXd(W.transpose())).cwiseAbs().maxCoeff(), 1e-11);
}

TEST(State, AReadingOverTheGateChangesNothing) {
  State state(Pose::Zero(), Matrix3::Identity(), 2);
  const LinearReading reading{.size = 1,
                              .innovation = {6, 0, 0},
                              .by_pose = Vector3(1, 0, 0).asDiagonal(),
                              .noise = Matrix3::Identity()};
  const UpdateResult result = state.update(reading, 13.8);
  EXPECT_FALSE(result.applied);
  EXPECT_DOUBLE_EQ(result.nis, 18);
  EXPECT_EQ(state.pose(), Pose::Zero());
}

TEST(State, ASingularInnovationCovarianceIsAFault) {
  State state(Pose::Zero(), Matrix3::Zero(), 2);
  EXPECT_THROW(state.update({.size = 2, .by_pose = Matrix3::Identity()}), FilterFault);
}

}  // namespace
}  // namespace slamscope
