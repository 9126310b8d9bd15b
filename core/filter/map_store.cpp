#include "core/filter/map_store.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/filter/compression.h"

namespace slamscope {
namespace {

// Each held column makes a read dearer, by the rows; a sweep costs their square. Measured break-evens.
constexpr int large_map_rows = 1000;
constexpr int most_held = 96;
constexpr int most_rank_to_compress = 64;

int held_limit(int rows) { return rows < 128 ? 12 : rows < large_map_rows ? 24 : most_held; }

}  // namespace

Vector3 MapStore::mean(int row) const {
  const double* const values = column(mean_column) + row;
  return {values[0], values[1], size_ == 3 ? values[2] : 0};
}

void MapStore::set_mean(int row, const Vector3& value) {
  std::copy_n(value.data(), size_, column(mean_column) + row);
}

Matrix3 MapStore::with_pose(int row) const {
  Matrix3 stored = Matrix3::Zero();
  for (int j = 0; j < 3; ++j) {
    for (int i = 0; i < size_; ++i) stored(i, j) = column(pose_columns + j)[row + i];
  }
  return motion_is_pending_ ? Matrix3(stored * pending_motion_.transpose()) : stored;
}

Matrix3 MapStore::covariance(int row_a, int row_b) const {
  Matrix3 block = Matrix3::Zero();
  for (int j = 0; j < size_; ++j) {
    for (int i = 0; i < size_; ++i) block(i, j) = triangle_(row_a + i, row_b + j);
  }
  const double* w = column(held_columns);
  for (const double sign : signs_) {
    const Vector3 a(w[row_a], w[row_a + 1], size_ == 3 ? w[row_a + 2] : 0);
    const Vector3 b(w[row_b], w[row_b + 1], size_ == 3 ? w[row_b + 2] : 0);
    block.noalias() -= (sign * a) * b.transpose();
    w += stride_;
  }
  return block;
}

double MapStore::variance_bound(int row) const {
  if (any_negative_sign_) return covariance(row, row).topLeftCorner<2, 2>().trace();
  return triangle_(row, row) + triangle_(row + 1, row + 1);
}

Eigen::MatrixXd MapStore::dense_covariance() const {
  Triangle current = triangle_;
  if (held() > 0) current.subtract_outer({column(held_columns), stride_}, signs_);
  Eigen::MatrixXd dense(whole_panels(rows_), rows_);
  for (int j = 0; j < rows_; ++j) current.read_column(j, dense.col(j).data());
  return dense.topRows(rows_);
}

int MapStore::take_free_row() {
  if (!free_rows_.empty()) {
    const int row = free_rows_.back();
    free_rows_.pop_back();
    return row;
  }
  if (rows_ + size_ > stride_) {
    // An odd number of panels keeps the columns from falling into the same cache sets.
    const std::ptrdiff_t stride = whole_panels(rows_ + size_ + rows_ / 4) | panel_rows;
    AlignedDoubles columns((held_columns + held()) * stride);
    for (int j = 0; rows_ > 0 && j < held_columns + held(); ++j)
      std::copy_n(column(j), rows_, &columns[j * stride]);
    columns_ = std::move(columns);
    stride_ = stride;
  }
  rows_ += size_;
  triangle_.grow(rows_);
  return rows_ - size_;
}

int MapStore::add(const Vector3& value, const Matrix3& by_pose, const Matrix3& with_pose,
                  const Matrix3& covariance) {
  apply_pending_motion();
  const int row = take_free_row();
  for (int other = 0; other < rows_; ++other) {
    const Vector3 other_with_pose(column(pose_columns)[other], column(pose_columns + 1)[other],
                                  column(pose_columns + 2)[other]);
    const Vector3 with_other = by_pose * other_with_pose;
    for (int i = 0; i < size_; ++i) triangle_(row + i, other) = with_other[i];
  }
  for (int i = 0; i < size_; ++i) {
    for (int k = 0; k < held(); ++k) column(held_columns + k)[row + i] = 0;
    for (int j = 0; j <= i; ++j) triangle_(row + i, row + j) = covariance(i, j);
    for (int j = 0; j < 3; ++j) column(pose_columns + j)[row + i] = with_pose(i, j);
  }
  set_mean(row, value);
  note_touched(row);
  return row;
}

void MapStore::remove(int row) {
  for (int i = row; i < row + size_; ++i) {
    for (int j = 0; j < held_columns + held(); ++j) column(j)[i] = 0;
    for (int other = 0; other < rows_; ++other) triangle_(i, other) = 0;
  }
  free_rows_.push_back(row);
}

void MapStore::propagate(const Matrix3& by_pose) {
  if (rows_ == 0) return;
  pending_motion_ = motion_is_pending_ ? Matrix3(by_pose * pending_motion_) : by_pose;
  motion_is_pending_ = true;
}

void MapStore::apply_pending_motion() {
  if (!motion_is_pending_) return;
  const Matrix3 transposed = pending_motion_.transpose();
  std::copy_n(column(pose_columns), 3 * stride_, column(scratch_columns));
  std::fill_n(column(pose_columns), 3 * stride_, 0.0);
  multiply_add({column(pose_columns), stride_}, {column(scratch_columns), stride_}, {transposed.data(), 3},
               whole_panels(rows_), 3, 3);
  motion_is_pending_ = false;
}

void MapStore::note_touched(int row) {
  if (touched_.size() < most_held && std::find(touched_.begin(), touched_.end(), row) == touched_.end()) {
    touched_.push_back(row);
  }
}

void MapStore::settle_held() {
  const int rank_bound = 3 + size_ * static_cast<int>(touched_.size());
  if (rows_ >= large_map_rows && !any_negative_sign_ && rank_bound <= most_rank_to_compress) {
    signs_.resize(compress_columns({column(held_columns), stride_}, whole_panels(rows_), held()));
    if (held() <= most_rank_to_compress) return;
  }
  triangle_.subtract_outer({column(held_columns), stride_}, signs_);
  signs_.clear();
  touched_.clear();
  any_negative_sign_ = false;
}

double* MapStore::hold(int count) {
  if (held() + count > held_limit(rows_)) settle_held();
  const std::size_t needed = (held_columns + held() + count) * stride_;
  if (columns_.size() < needed) columns_.resize(needed);
  double* const first = column(held_columns + held());
  std::fill_n(first, count * stride_, 0.0);
  return first;
}

void MapStore::correct(int row, const Correction& correction) {
  if (rows_ == 0) return;
  apply_pending_motion();
  double* const gain = hold(correction.size);
  const int rows = whole_panels(rows_);

  // P Hᵀ is a mix of the pose's columns, the landmark's columns of P₀, and the held columns.
  constexpr int mix_stride = held_columns + most_held;
  std::array<double, 3 * mix_stride> mix;  // only the first `depth` of each column are set and read
  const int depth = row < 0 ? 3 : held_columns - pose_columns + held();
  for (int j = 0; j < correction.size; ++j) {
    double* const weights = &mix[j * mix_stride];
    for (int i = 0; i < 3; ++i) {
      weights[i] = correction.by_pose(j, i);
      weights[3 + i] = i < size_ ? correction.by_landmark(j, i) : 0;
    }
    for (int k = 0; row >= 0 && k < held(); ++k) {
      const double* const w = column(held_columns + k) + row;
      weights[6 + k] =
          -signs_[k] * (weights[3] * w[0] + weights[4] * w[1] + (size_ == 3 ? weights[5] * w[2] : 0));
    }
  }
  if (row >= 0) {
    for (int i = 0; i < size_; ++i) triangle_.read_column(row + i, column(scratch_columns + i));
    note_touched(row);
  }
  multiply_add({gain, stride_}, {column(pose_columns), stride_}, {mix.data(), mix_stride}, rows,
               correction.size, depth);

  // The mean and the covariance with the pose take the update at once.
  Eigen::Matrix<double, 3, 4> change;
  change << correction.innovation, -correction.pose_gain.transpose();
  change = correction.signs.asDiagonal() * change;
  multiply_add({column(mean_column), stride_}, {gain, stride_}, {change.data(), 3}, rows, 4, correction.size);

  for (int j = 0; j < correction.size; ++j) {
    signs_.push_back(correction.signs[j]);
    any_negative_sign_ |= correction.signs[j] < 0;
  }
}

void MapStore::couple_to_heading(std::span<const double> lever, const Matrix3& pose_covariance) {
  if (rows_ == 0 || pose_covariance(2, 2) <= 0) return;
  apply_pending_motion();
  // With c the covariance with the heading and v the lever, P gains v cᵀ + c vᵀ + σ² v vᵀ, which is
  // (c/σ + σ v)(c/σ + σ v)ᵀ − (c/σ)(c/σ)ᵀ.
  const double sigma = std::sqrt(pose_covariance(2, 2));
  double* const before = hold(2);
  double* const after = before + stride_;
  for (int i = 0; i < rows_; ++i) {
    before[i] = column(pose_columns + 2)[i] / sigma;
    after[i] = before[i] + sigma * lever[i];
    for (int j = 0; j < 3; ++j) column(pose_columns + j)[i] += lever[i] * pose_covariance(2, j);
  }
  signs_.insert(signs_.end(), {1, -1});
  any_negative_sign_ = true;
}

}  // namespace slamscope
