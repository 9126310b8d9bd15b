// The steps of a filter that slips in its matrix algebra, as NumPy's * and / invite.
#include <Eigen/LU>

#include "core/checking/mistakes.h"
#include "core/checking/path/replay/replica_state.h"

namespace slamscope::checking {

void ReplicaState::predict_with_whole_matrices(const Motion& motion) {
  const int form = hypothesis_.bug[Bug::matrix_algebra];
  const Matrix3& F = motion.by_pose;
  const Matrix3 on_the_right = form == AlgebraForm::untransposed_f ? F : F.transpose();
  if (form == AlgebraForm::f_by_elements) {
    set_pose_covariance(F.cwiseProduct(pose_covariance()).cwiseProduct(on_the_right));
    P_.block(0, 3, 3, size_ - 3).setZero();
    P_.block(3, 0, size_ - 3, 3).setZero();
  } else {
    for (int j = 0; j < size_; ++j) P_.block<3, 1>(0, j) = F * Vector3(P_.block<3, 1>(0, j));
    for (int j = 0; j < size_; ++j)
      P_.block<1, 3>(j, 0) = Eigen::RowVector3d(P_.block<1, 3>(j, 0)) * on_the_right;
  }
  P_.topLeftCorner<3, 3>() += motion.pose_noise;
}

void ReplicaState::update_with_whole_matrices(std::span<const LinearSighting> lines) {
  using Eigen::MatrixXd;
  const int form = hypothesis_.bug[Bug::matrix_algebra];
  const Eigen::Index count = 2 * std::ssize(lines);
  MatrixXd H = MatrixXd::Zero(count, size_);
  MatrixXd S = MatrixXd::Zero(count, count);
  Eigen::VectorXd innovation(count);
  for (Eigen::Index at = 0; const LinearSighting& line : lines) {
    H.block<2, 3>(at, 0) = line.H.leftCols<3>();
    if (line.row >= 0) H.block<2, 2>(at, line.row) = line.H.rightCols<2>();
    S.block<2, 2>(at, at) = line.R;
    innovation.segment<2>(at) = line.innovation;
    at += 2;
  }
  auto P = P_.topLeftCorner(size_, size_);
  const MatrixXd PHt = P.lazyProduct(H.transpose());
  S += H.lazyProduct(PHt);
  if (form == AlgebraForm::s_by_elements)
    S = (S.array() == 0).select(0, S.cwiseInverse());  // a row that is not read has zeros
  else if (form != AlgebraForm::uninverted_s)
    S = count == 2 ? MatrixXd(Matrix2(S).inverse()) : MatrixXd(S.inverse());
  const MatrixXd K = PHt.lazyProduct(S);
  x_.head(size_) += K.lazyProduct(innovation);
  keep_heading_in_its_interval();
  if (hypothesis_.bug[Bug::covariance_never_updated] != 0) return;
  if (form == AlgebraForm::p_by_elements)
    P = P.cwiseProduct(MatrixXd::Identity(size_, size_) - K.lazyProduct(H));
  else
    P -= K.lazyProduct(MatrixXd(H.lazyProduct(P)));
}

}  // namespace slamscope::checking
