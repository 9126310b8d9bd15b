#include "core/filter/state.h"

#include <algorithm>

#include <Eigen/LU>

#include "core/filter/corner_product.h"
#include "core/filter/dense_slam.h"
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

DenseSlam::Block dense_block(const MapStore& map, int row) {
  return row == no_row ? DenseSlam::Block{} : DenseSlam::Block{3 + row, map.block_size(row)};
}

/// F P Fᵀ + Q, for the pose alone.
Matrix3 moved_covariance(const Motion& motion, const Matrix3& covariance) {
  const Matrix3& F = motion.by_pose;
  const Matrix3& G = motion.by_control;
  Matrix3 P = motion.pose_noise;
  add_product<3, 3, 3>(P, product<3, 3, 3>(G, motion.control_noise), G.transpose());
  add_product<3, 3, 3>(P, product<3, 3, 3>(F, covariance), F.transpose());
  return P;
}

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

Matrix3 relative_pose_gain(const LinearReading& reading, const Matrix3& projected) {
  return reading.by_pose.inverse() * projected * (projected + reading.noise).inverse();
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
  Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(3 + rows, 3 + rows);
  dense.topLeftCorner<3, 3>() = covariance_;
  dense.bottomRightCorner(rows, rows) = map_.dense_covariance();
  for (int row = 0; row < rows; ++row) {
    const int size = map_.block_size(row);
    if (size == 0) continue;
    const Matrix3 cross = map_.with_pose(row);
    dense.block(3 + row, 0, size, 3) = cross.topRows(size);
    dense.block(0, 3 + row, 3, size) = cross.topRows(size).transpose();
  }
  return dense;
}

void State::check_pose() const {
  if (!is_sane(pose_, largest_coordinate) || !is_sane(covariance_, largest_covariance)) {
    throw FilterFault(
        "the pose or its covariance grew without bound; look for an extreme value in the log or among the "
        "sigmas");
  }
}

DenseSlam State::as_dense() const {
  constexpr int most_rows = 1000;  // where one predict takes about a second
  if (map_.rows() > most_rows) {
    throw FilterFault(
        "the map has over " + std::to_string(most_rows / map_.landmark_size()) +
        " landmarks, which is too many for dense algebra; use the fast algebra (filter.algebra=fast)");
  }
  DenseSlam dense{Eigen::VectorXd(3 + map_.rows()), dense_covariance()};
  dense.x.head<3>() = pose_;
  std::copy(map_.means().begin(), map_.means().end(), dense.x.data() + 3);
  return dense;
}

void State::adopt(const DenseSlam& dense) {
  pose_ = dense.x.head<3>();
  covariance_ = symmetric(dense.P.topLeftCorner<3, 3>());
  map_.assign(dense.x, dense.P);
}

int State::augment_densely(const Placement& placement, int size) {
  const int row = map_.append_block(size);
  DenseSlam dense = as_dense();
  dense.augment(placement, dense_block(map_, row));
  adopt(dense);
  return row;
}

void State::predict_densely(const Motion& motion, const Matrix3& by_block, int row) {
  DenseSlam dense = as_dense();
  dense.predict(motion, dense_block(map_, row), by_block);
  adopt(dense);
}

void State::predict(const Motion& motion) {
  first_pose_ = motion.pose;
  if (dense_) {
    predict_densely(motion, Matrix3::Zero(), no_row);
  } else {
    pose_ = motion.pose;
    covariance_ = symmetric(moved_covariance(motion, covariance_));
    map_.propagate(motion.by_pose);
  }
  check_pose();
}

void State::predict(const Motion& motion, const Matrix3& by_block, int row) {
  first_pose_ = motion.pose;
  if (dense_) {
    predict_densely(motion, by_block, row);
  } else {
    // With C for by_block, P gains the symmetric part of (2 F P_pc + C P_cc) Cᵀ.
    const Matrix3& C = by_block;
    Matrix3 cross = 2 * product<3, 3, 3>(motion.by_pose, map_.with_pose(row).transpose());
    add_product<3, 3, 3>(cross, C, map_.with_block(row, row));
    Matrix3 P = moved_covariance(motion, covariance_);
    add_product<3, 3, 3>(P, cross, C.transpose());
    pose_ = motion.pose;
    covariance_ = symmetric(P);
    map_.propagate(motion.by_pose, C, row);
  }
  check_pose();
}

UpdateResult State::update(const LinearReading& reading, double gate) {
  const int block_size = reading.row == no_row ? map_.landmark_size() : map_.block_size(reading.row);
  return reading.size == 2 && block_size == 2 ? update_sized<2, 2>(reading, gate)
                                              : update_sized<3, 3>(reading, gate);
}

/// The reading has at most `m` numbers, and a landmark at most `l`.
template <int m, int l>
UpdateResult State::update_sized(const LinearReading& reading, double gate) {
  const Matrix3& H_p = reading.by_pose;
  const Matrix3& H_l = reading.by_landmark;

  // S = H P Hᵀ + R, by way of P Hᵀ for the rows that H reads
  Matrix3 pose_gain = product<3, 3, m>(covariance_, H_p.transpose());
  Matrix3 S = reading.noise;
  Vector3 terms = Vector3::Zero();  // the size of what S is summed from
  add_product<m, 3, 1>(terms, H_p.cwiseAbs2(), covariance_.diagonal());
  if (reading.row != no_row) {
    const Matrix3 cross = map_.with_pose(reading.row);
    const Matrix3 landmark = map_.covariance(reading.row, reading.row);
    add_product<m, l, 1>(terms, H_l.cwiseAbs2(), landmark.diagonal());
    add_product<3, l, m>(pose_gain, cross.transpose(), H_l.transpose());
    Matrix3 landmark_gain = product<l, 3, m>(cross, H_p.transpose());
    add_product<l, l, m>(landmark_gain, landmark, H_l.transpose());
    add_product<m, l, m>(S, H_l, landmark_gain);
  }
  add_product<m, 3, m>(S, H_p, pose_gain);

  const Whitening L(S, reading.size);
  UpdateResult result{.determinant = L.determinant};
  double terms_over_S = 0;
#pragma GCC unroll 3
  for (int i = 0; i < m; ++i) {
    double whitened = 0;
    for (int j = 0; j <= i; ++j) whitened += L.inverse(i, j) * reading.innovation[j];
    result.whitened[i] = whitened;
    result.nis += L.signs[i] * whitened * whitened;
    result.inverse_sigmas[i] = L.inverse(i, i);
    terms_over_S += L.inverse(i, i) * L.inverse(i, i) * terms[i];
  }
  const bool lost_in_rounding = terms_over_S > 1e13;
  if (L.singular || (strict_ && (!L.positive() || lost_in_rounding))) {
    throw FilterFault(
        "the innovation covariance S is not positive definite; a sensor sigma is zero, or far too small "
        "beside the others");
  }
  if (!(std::abs(result.nis) < largest_covariance * largest_covariance))
    throw FilterFault("an innovation is not a usable number");
  if (result.nis > gate) return result;

  largest_variance_ = std::max(largest_variance_, covariance_.diagonal().maxCoeff());
  if (dense_) {
    DenseSlam dense = as_dense();
    dense.update(reading, dense_block(map_, reading.row));
    adopt(dense);
  } else {
    // With W = P Hᵀ L⁻ᵀ, the gain is K = W L⁻¹: x += W L⁻¹ν and P −= W Wᵀ.
    const MapStore::Correction whitened{reading.size,
                                        product<m, m, 3>(L.inverse, H_p),
                                        product<m, m, l>(L.inverse, H_l),
                                        result.whitened,
                                        L.signs,
                                        product<3, m, m>(pose_gain, L.inverse.transpose())};
    const Matrix3& W = whitened.pose_gain;
    const auto signed_W = [&](int i, int j) { return W(i, j) * L.signs[j]; };
    add_product<3, m, 1>(pose_, signed_W, result.whitened);
    pose_.z() = wrap(pose_.z());
    add_product<3, m, 3>(covariance_, signed_W, -W.transpose());  // each term is symmetric to the bit
    map_.correct(reading.row, whitened);
  }
  check_pose();
  if (strict_ && covariance_.diagonal().minCoeff() < -1e-10 * largest_variance_) {
    throw FilterFault("a variance became negative; the sigmas are too far apart for double precision");
  }
  // From an exact pose, exact readings leave a landmark nothing but rounding errors for a covariance.
  if (strict_ && reading.row != no_row && reading.noise.diagonal().head(reading.size).minCoeff() == 0 &&
      !(std::max(largest_variance_, map_.covariance(reading.row, reading.row).trace()) > 1e-16)) {
    throw FilterFault("a landmark's variance is lost in rounding; a sensor sigma is zero");
  }
  result.applied = true;
  return result;
}

UpdateResult State::update_relative_pose(const LinearReading& reading) {
  const Matrix3 C = marginal(reading.row).project(reading.by_pose, reading.by_landmark);
  const Whitening L(C + reading.noise, 3);
  if (!L.positive())
    throw FilterFault("the innovation covariance S is not positive definite; a sigma is far too small");
  const Vector3 whitened = L.inverse * reading.innovation;
  const Matrix3 K = relative_pose_gain(reading, C);
  const Vector3 step = K * reading.innovation;

  // The new error is (I − K H_p) e_p − K H_l e_l + K v. As in any move, it also swings with the heading's,
  // or the heading of the whole map would seem to be observed.
  Matrix3 swing = Matrix3::Identity();
  swing.topRightCorner<2, 1>() = Point(-step.y(), step.x());
  Motion motion{pose_ + step, swing * (Matrix3::Identity() - K * reading.by_pose), swing * K, reading.noise};
  motion.pose.z() = wrap(motion.pose.z());
  predict(motion, -swing * K * reading.by_landmark, reading.row);
  return {true, whitened.squaredNorm(), L.determinant, whitened, L.inverse.diagonal()};
}

int State::augment(const Placement& placement, int size) {
  const Matrix3 with_pose = placement.by_pose * covariance_;
  const Matrix3 covariance =
      symmetric(with_pose * placement.by_pose.transpose() +
                placement.by_reading * placement.reading_noise * placement.by_reading.transpose());
  if (!is_sane(placement.value, largest_coordinate) || !is_sane(covariance, largest_covariance)) {
    throw FilterFault(
        "a new landmark or its covariance is too large to use; look for an extreme sighting or sigma");
  }
  const int row = dense_ ? augment_densely(placement, size)
                         : map_.add(placement.value, placement.by_pose, with_pose, covariance, size);
  first_landmarks_.resize(map_.rows() / least_block_size, Vector3::Zero());
  first_landmarks_[row / least_block_size] = placement.value;
  return row;
}

void State::reanchor(const Pose& pose, const Point& pose_lever, std::span<const double> means,
                     std::span<const double> levers) {
  for (int row = 0; row < map_.rows(); ++row) {
    if (const int size = map_.landmark_size_at(row); size > 0)
      map_.set_mean(row, {means[row], means[row + 1], means[row + size - 1]});
  }
  map_.couple_to_heading(levers, covariance_);
  Motion shear{.pose = pose};
  shear.by_pose.topRightCorner<2, 1>() = pose_lever;
  predict(shear);
}

}  // namespace slamscope
