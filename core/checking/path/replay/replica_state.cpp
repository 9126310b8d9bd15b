#include "core/checking/path/replay/replica_state.h"

#include <Eigen/LU>

#include "core/checking/mistakes.h"
#include "core/checking/path/replay/perturbations.h"
#include "core/filter/kernel.h"
#include "core/math/pose.h"

namespace slamscope::checking {
namespace {

/// H v, for a vector as long as the state.
Point times_jacobian(const LinearSighting& line, const double* v) {
  Point product = line.H.leftCols<3>() * Vector3(v);
  if (line.row >= 0) product += line.H.rightCols<2>() * Point(v + line.row);
  return product;
}

}  // namespace

ReplicaState::ReplicaState(const FilterHypothesis& hypothesis)
    : hypothesis_(hypothesis),
      vague_variance_(hypothesis.number[Number::vague] * hypothesis.number[Number::vague]) {
  make_room(size_);
  x_.head<3>() = Vector3(&hypothesis.number[Number::start]);
  P_.diagonal().head<3>() = Vector3(&hypothesis.number[Number::start_sigma]).cwiseAbs2();
}

void ReplicaState::make_room(int room) {
  x_.conservativeResizeLike(Eigen::VectorXd::Zero(room));
  P_.conservativeResizeLike(Eigen::MatrixXd::Zero(room, room));
  step_.resize(room);
  PHt_.resize(room, 2);
  scaled_HP_.resize(2, room);
  K_.resize(room, 2);
}

void ReplicaState::keep_heading_in_its_interval() {
  const int form = hypothesis_.bug[Bug::no_angle_wrap];
  if (form != WrapForm::raw_heading) x_[2] = wrap(x_[2]);
  if (form == WrapForm::positive_heading && x_[2] < 0) x_[2] += 2 * pi;
}

// Where their pose differs from ours, so most likely does their map, as far as the two are correlated.
[[gnu::flatten]] void ReplicaState::move_by(const Vector3& gap) {
  if (size_ > 3 && gap.cwiseAbs().maxCoeff() > 1e-12) {
    Matrix3 block = pose_covariance();
    block.diagonal().array() += 1e-3 * block.diagonal().array().abs() + 1e-12;
    const Vector3 pull = block.inverse() * gap;
    for (int j = 3, end = pull.allFinite() ? size_ : 0; j < end; ++j) x_[j] += P_.block<3, 1>(0, j).dot(pull);
  }
  x_.head<3>() += gap;
  keep_heading_in_its_interval();
}

[[gnu::flatten]] void ReplicaState::predict(const Motion& motion) {
  x_.head<3>() = motion.pose;
  keep_heading_in_its_interval();
  if (hypothesis_.bug[Bug::covariance_never_updated] == FrozenForm::at_all) return;
  if (hypothesis_.bug[Bug::matrix_algebra] != 0) return predict_with_whole_matrices(motion);
  const Matrix3& F = motion.by_pose;
  Matrix3 block = F * pose_covariance() * F.transpose();
  const double kept = 1 + hypothesis_.perturbation(Stage::predict_covariance, CovariancePerturbation::cross);
  if (hypothesis_.perturbed_stage == Stage::predict_covariance) {
    if (const double factor =
            1 + hypothesis_.perturbation(Stage::predict_covariance, CovariancePerturbation::inflation);
        factor != 1) {
      block *= factor;
      if (hypothesis_.bug[Bug::no_cross_covariance_predict] == 0) {
        P_.leftCols(size_) *= factor;
        vague_variance_ *= factor;
      }
    }
    if (!hypothesis_.maps()) block = kept * block + (1 - kept) * Matrix3(block.diagonal().asDiagonal());
  }
  block += motion.pose_noise;
  set_pose_covariance((block + block.transpose()) / 2);
  if (hypothesis_.bug[Bug::no_cross_covariance_predict] != 0) return;
  for (int j = 3; j < size_; ++j) {
    const Vector3 column = kept * (F * P_.block<3, 1>(0, j));
    P_.block<3, 1>(0, j) = column;
    P_.block<1, 3>(j, 0) = column.transpose();
  }
}

void ReplicaState::find_gain(const LinearSighting& line, const Eigen::MatrixXd& P) {
  const int rows = whole_panels(size_);
  const Strided<double> PHt{PHt_.data(), PHt_.rows()};
  const Eigen::Matrix<double, 5, 2> Ht = line.H.transpose();
  if (size_ == 3) {
    PHt_.topRows<3>() = P.topLeftCorner<3, 3>() * Ht.topRows<3>();
  } else {
    multiply_narrow(PHt, {P.data(), P.rows()}, {Ht.data(), 5}, rows, 2, 3);
    if (line.row >= 0) multiply_add(PHt, {&P(0, line.row), P.rows()}, {&Ht(3, 0), 5}, rows, 2, 2);
  }
  Matrix2 S;
  S << times_jacobian(line, &PHt_(0, 0)), times_jacobian(line, &PHt_(0, 1));
  S(0, 1) = S(1, 0) =
      (S(0, 1) + S(1, 0)) / 2 * (1 + hypothesis_.perturbation(Stage::gain, GainPerturbation::s_xy));
  const Matrix2 inverse =
      Matrix2((1 + hypothesis_.perturbation(Stage::gain, GainPerturbation::s_p)) * S + line.R).inverse();
  if (size_ == 3)
    K_.topRows<3>() = PHt_.topRows<3>() * inverse;
  else
    multiply_narrow({K_.data(), K_.rows()}, {PHt.data, PHt.stride}, {inverse.data(), 2}, rows, 2, 2);
}

void ReplicaState::shrink(double factor) {
  // By plain pointers, as a store through Eigen's makes the compiler read the sizes again.
  const double* first = PHt_.col(0).data();
  const double* second = PHt_.col(1).data();
  double* scaled = scaled_HP_.data();
  for (std::ptrdiff_t j = 0, end = size_; j < end; ++j) {
    scaled[2 * j] = -factor * first[j];
    scaled[2 * j + 1] = -factor * second[j];
  }
  if (size_ == 3)
    P_.topLeftCorner<3, 3>().noalias() += K_.topRows<3>() * scaled_HP_.leftCols<3>();
  else
    multiply_add({P_.data(), P_.rows()}, {K_.data(), K_.rows()}, {scaled_HP_.data(), 2}, whole_panels(size_),
                 size_, 2);
}

void ReplicaState::update_with_summed_gains(std::span<const LinearSighting> lines) {
  const int form = hypothesis_.bug[Bug::gains_summed];
  P_before_ = P_;
  for (const LinearSighting& line : lines) {
    find_gain(line, P_before_);
    for (int j = 0; j < size_; ++j) x_[j] += K_.row(j).dot(line.innovation);
    for (int j = 0; j < size_ && form == SummedForm::multiplied; ++j)
      PHt_.row(j) = times_jacobian(line, &P_(0, j)).transpose();
    if (form != SummedForm::last_only || &line == &lines.back()) shrink(1);
  }
  if (hypothesis_.bug[Bug::covariance_never_updated] != 0) P_ = P_before_;
  keep_heading_in_its_interval();
}

// Taking the sightings one by one, each with its innovation moved along its own line, is the stacked update.
[[gnu::flatten]] void ReplicaState::update(std::span<LinearSighting> lines) {
  if (hypothesis_.bug[Bug::matrix_algebra] != 0) return update_with_whole_matrices(lines);
  if (hypothesis_.bug[Bug::gains_summed] != 0) return update_with_summed_gains(lines);
  const bool is_stacked = hypothesis_.bug[Bug::jacobian_at_old_pose] != OldPoseForm::all_before_updates;
  const double plain_gain = 1 + hypothesis_.perturbation(Stage::gain, GainPerturbation::gain);
  // Joseph's form is right for any gain: g K takes (2g − g²) K S Kᵀ from P.
  const double excess = hypothesis_.perturbation(Stage::gain, GainPerturbation::joseph_gain);
  const double gain = plain_gain + excess;
  const double factor =
      hypothesis_.bug[Bug::covariance_never_updated] != 0
          ? 0
          : plain_gain - excess * excess + hypothesis_.perturbation(Stage::gain, GainPerturbation::shrink);
  const bool rescales = factor != 1 && lines.size() > 1;
  if (rescales) P_before_ = P_;
  std::fill_n(step_.data(), size_, 0);
  for (LinearSighting& line : lines) {
    if (is_stacked) line.innovation -= times_jacobian(line, step_.data());
    find_gain(line, P_);
    step_.head(size_) +=
        K_.col(0).head(size_) * line.innovation[0] + K_.col(1).head(size_) * line.innovation[1];
    shrink(rescales ? 1 : factor);
  }
  if (rescales) P_ = P_before_ + factor * (P_ - P_before_);
  step_[2] *= 1 + hypothesis_.perturbation(Stage::gain, GainPerturbation::turn);
  x_.head(size_) += gain * step_.head(size_);
  keep_heading_in_its_interval();
}

int ReplicaState::augment(const NewLandmark& landmark) {
  const int row = size_;
  size_ += 2;
  if (size_ > x_.size()) make_room(whole_panels(size_));
  x_.segment<2>(row) = landmark.position;
  if (hypothesis_.has_vague_landmarks()) {
    P_(row, row) = P_(row + 1, row + 1) = vague_variance_;
    return row;
  }
  const int form = hypothesis_.bug[Bug::no_pose_term_in_new_landmark];
  const auto& G_p = landmark.by_pose;
  Matrix2 block = landmark.noise;
  if (form == 0 || form == NewLandmarkForm::not_in_cross) block += G_p * pose_covariance() * G_p.transpose();
  P_.block<2, 2>(row, row) = (block + block.transpose()) / 2;
  const double kept = 1 + hypothesis_.perturbation(Stage::new_landmark, LandmarkPerturbation::cross);
  for (int j = 0; j < row && (form == 0 || form == NewLandmarkForm::not_in_own_block); ++j) {
    const Point cross = kept * (G_p * P_.block<3, 1>(0, j));
    P_.block<2, 1>(row, j) = cross;
    P_.block<1, 2>(j, row) = cross.transpose();
  }
  return row;
}

}  // namespace slamscope::checking
