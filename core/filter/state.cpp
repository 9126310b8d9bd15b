#include "core/filter/state.h"

#include <algorithm>

#include "core/filter/fault.h"
#include "core/filter/small_algebra.h"

namespace slamscope {
namespace {

/// Far beyond any map, yet safe to square and to draw. False for NaN.
template <typename Derived>
bool is_sane(const Eigen::MatrixBase<Derived>& values, double limit) {
  return values.cwiseAbs().sum() < limit;
}

constexpr double largest_coordinate = 1e12;
constexpr double largest_covariance = 1e24;

}  // namespace

Matrix3 Marginal::project(const Matrix3& by_pose, const Matrix3& by_landmark) const {
  const Matrix3 pose_gain = pose * by_pose.transpose() + cross.transpose() * by_landmark.transpose();
  const Matrix3 landmark_gain = cross * by_pose.transpose() + landmark * by_landmark.transpose();
  return by_pose * pose_gain + by_landmark * landmark_gain;
}

Eigen::Matrix<double, 6, 6> Marginal::joint() const {
  Eigen::Matrix<double, 6, 6> joint;
  joint << pose, cross.transpose(), cross, landmark;
  return joint;
}

State::State(const Pose& pose, const Matrix3& covariance, int landmark_size)
    : pose_(pose.x(), pose.y(), wrap(pose.z())), map_(landmark_size), first_pose_(pose_) {
  covariance_ = symmetric(covariance);
}

Marginal State::marginal(int row) const {
  if (row == no_row) return {covariance_};
  return {covariance_, map_.with_pose(row), map_.covariance(row, row)};
}

Matrix3 State::covariance_between(const LinearReading& a, const LinearReading& b) const {
  Matrix3 pose_gain = covariance_ * b.by_pose.transpose();
  if (b.row != no_row) pose_gain += map_.with_pose(b.row).transpose() * b.by_landmark.transpose();
  if (a.row == no_row) return a.by_pose * pose_gain;
  Matrix3 landmark_gain = map_.with_pose(a.row) * b.by_pose.transpose();
  if (b.row != no_row) landmark_gain += map_.covariance(a.row, b.row) * b.by_landmark.transpose();
  return a.by_pose * pose_gain + a.by_landmark * landmark_gain;
}

Eigen::MatrixXd State::dense_covariance() const {
  const int rows = map_.rows();
  const int size = map_.landmark_size();
  Eigen::MatrixXd dense(3 + rows, 3 + rows);
  dense.topLeftCorner<3, 3>() = covariance_;
  dense.bottomRightCorner(rows, rows) = map_.dense_covariance();
  for (int row = 0; row < rows; row += size) {
    const Matrix3 cross = map_.with_pose(row);
    dense.block(3 + row, 0, size, 3) = cross.topRows(size);
    dense.block(0, 3 + row, 3, size) = cross.topRows(size).transpose();
  }
  return dense;
}

void State::check_pose() const {
  if (!is_sane(pose_, largest_coordinate) || !is_sane(covariance_, largest_covariance)) {
    throw FilterFault(
        "the pose or its covariance grew without bound; look for a wild value in the log or a sigma");
  }
}

void State::predict(const Motion& motion) {
  const Matrix3& F = motion.by_pose;
  first_pose_ = pose_ = motion.pose;
  covariance_ = symmetric(F * covariance_ * F.transpose() + motion.noise());
  map_.propagate(F);
  check_pose();
}

UpdateResult State::update(const LinearReading& reading, double gate) {
  // P Hᵀ, for the rows that H reads
  Matrix3 pose_gain = covariance_ * reading.by_pose.transpose();
  Matrix3 S = reading.noise;
  Vector3 terms = reading.by_pose.cwiseAbs2() * covariance_.diagonal();  // the size of what S is summed from
  if (reading.row != no_row) {
    const Marginal P = marginal(reading.row);
    terms += reading.by_landmark.cwiseAbs2() * P.landmark.diagonal();
    pose_gain += P.cross.transpose() * reading.by_landmark.transpose();
    S += reading.by_landmark *
         (P.cross * reading.by_pose.transpose() + P.landmark * reading.by_landmark.transpose());
  }
  S += reading.by_pose * pose_gain;

  const Whitening L(S, reading.size);
  const bool lost_in_rounding = L.inverse.diagonal().cwiseAbs2().dot(terms) > 1e13;
  if (L.singular || (strict_ && (!L.positive() || lost_in_rounding))) {
    throw FilterFault(
        "the innovation covariance S is not positive definite; a sensor sigma is zero, or far too small "
        "beside the others");
  }
  UpdateResult result{false, 0, L.determinant, L.inverse * reading.innovation};
  result.nis = result.whitened.cwiseAbs2().dot(L.signs);
  if (!is_sane(result.whitened, largest_covariance))
    throw FilterFault("an innovation is not a usable number");
  if (result.nis > gate) return result;

  // With W = P Hᵀ L⁻ᵀ: x += W L⁻¹ν and P −= W Wᵀ.
  const Matrix3 W = pose_gain * L.inverse.transpose();
  const Matrix3 signed_W = W * L.signs.asDiagonal();
  largest_variance_ = std::max(largest_variance_, covariance_.diagonal().maxCoeff());
  pose_ += signed_W * result.whitened;
  pose_.z() = wrap(pose_.z());
  covariance_ = symmetric(covariance_ - signed_W * W.transpose());
  check_pose();
  if (strict_ && covariance_.diagonal().minCoeff() < -1e-10 * largest_variance_) {
    throw FilterFault("a variance became negative; the sigmas are too far apart for double precision");
  }
  if (map_.rows() > 0) {
    map_.correct(reading.row, {reading.size, L.inverse * reading.by_pose, L.inverse * reading.by_landmark,
                               result.whitened, L.signs, W});
  }
  result.applied = true;
  return result;
}

int State::augment(const Placement& placement) {
  const Matrix3 with_pose = placement.by_pose * covariance_;
  const Matrix3 covariance =
      symmetric(with_pose * placement.by_pose.transpose() +
                placement.by_reading * placement.reading_noise * placement.by_reading.transpose());
  if (!is_sane(placement.value, largest_coordinate) || !is_sane(covariance, largest_covariance)) {
    throw FilterFault(
        "a new landmark or its covariance is too large to use; look for a wild sighting or sigma");
  }
  const int row = map_.add(placement.value, placement.by_pose, with_pose, covariance);
  first_landmarks_.resize(map_.rows() / map_.landmark_size(), Vector3::Zero());
  first_landmarks_[row / map_.landmark_size()] = placement.value;
  return row;
}

void State::reanchor(const Pose& pose, const Point& pose_lever, std::span<const double> means,
                     std::span<const double> levers) {
  const int size = map_.landmark_size();
  for (int row = 0; row < map_.rows(); row += size) {
    map_.set_mean(row, {means[row], means[row + 1], means[row + size - 1]});
  }
  map_.couple_to_heading(levers, covariance_);
  Motion shear{.pose = pose};
  shear.by_pose.topRightCorner<2, 1>() = pose_lever;
  predict(shear);
}

}  // namespace slamscope
