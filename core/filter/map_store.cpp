#include "core/filter/map_store.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/filter/compression.h"
#include "core/filter/corner_product.h"

namespace slamscope {
namespace {

// Each held column makes a read dearer, by the rows; a sweep costs their square. Measured break-evens.
constexpr int large_map_rows = 1000;
constexpr int most_held = 96;
constexpr int most_rank_to_compress = 64;

int held_limit(int rows) {
  return rows < 128 ? 12 : rows < 400 ? 16 : rows < large_map_rows ? 24 : most_held;
}

}  // namespace

void MapStore::set_mean(int row, const Vector3& value) {
  std::copy_n(value.data(), size_, column(mean_column) + row);
}

Matrix3 MapStore::with_pose(int row) const {
  const Eigen::Map<const Matrix3, 0, Eigen::OuterStride<>> stored(column(pose_columns) + row,
                                                                  Eigen::OuterStride<>(stride_));
  const auto rows_of_landmark = [&](int i, int j) { return i < size_ ? stored(i, j) : 0; };
  if (motion_is_pending_) return product<3, 3, 3>(rows_of_landmark, pending_motion_.transpose());
  Matrix3 block;
#pragma GCC unroll 9
  for (int cell = 0; cell < 9; ++cell) block(cell % 3, cell / 3) = rows_of_landmark(cell % 3, cell / 3);
  return block;
}

Matrix3 MapStore::covariance(int row_a, int row_b) const {
  return size_ == 2 ? covariance_sized<2>(row_a, row_b) : covariance_sized<3>(row_a, row_b);
}

template <int size>
Matrix3 MapStore::covariance_sized(int row_a, int row_b) const {
  using Part = Eigen::Matrix<double, size, 1>;
  Eigen::Matrix<double, size, size> block;
#pragma GCC unroll 9
  for (int cell = 0; cell < size * size; ++cell)
    block(cell % size, cell / size) = triangle_(row_a + cell % size, row_b + cell / size);
  const double* w = column(held_columns);
  for (const double sign : signs_) {
    const Part signed_part = sign * Part::Map(w + row_a);
#pragma GCC unroll 3
    for (int j = 0; j < size; ++j) block.col(j) -= signed_part * w[row_b + j];
    w += stride_;
  }
  Matrix3 padded = Matrix3::Zero();
  padded.topLeftCorner<size, size>() = block;
  return padded;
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

void MapStore::assign(const Eigen::VectorXd& mean, const Eigen::MatrixXd& covariance) {
  signs_.clear();
  touched_.clear();
  free_rows_.clear();
  any_negative_sign_ = motion_is_pending_ = false;
  while (3 + rows_ < mean.size()) take_free_row();
  for (int i = 0; i < rows_; ++i) {
    column(mean_column)[i] = mean[3 + i];
    for (int j = 0; j < 3; ++j) column(pose_columns + j)[i] = covariance(j, 3 + i);
    for (int j = 0; j <= i; ++j) triangle_(i, j) = covariance(3 + j, 3 + i);
  }
}

void MapStore::propagate(const Matrix3& by_pose) {
  if (rows_ == 0) return;
  pending_motion_ = motion_is_pending_ ? product<3, 3, 3>(by_pose, pending_motion_) : by_pose;
  motion_is_pending_ = true;
}

void MapStore::apply_pending_motion() {
  if (!motion_is_pending_) return;
  const Matrix3 transposed = pending_motion_.transpose();
  std::copy_n(column(pose_columns), 3 * stride_, column(scratch_columns));
  multiply_narrow({column(pose_columns), stride_}, {column(scratch_columns), stride_}, {transposed.data(), 3},
                  whole_panels(rows_), 3, 3);
  motion_is_pending_ = false;
}

void MapStore::note_touched(int row) {
  if (rows_ + size_ < large_map_rows) return;  // only a large map is compressed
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
  return column(held_columns + held());
}

void MapStore::correct(int row, const Correction& correction) {
  if (rows_ == 0) return;
  apply_pending_motion();
  double* const gain = hold(correction.size);
  const int rows = whole_panels(rows_);

  if (row >= 0) {
    if (size_ == 2) triangle_.read_column_pair(row, {column(scratch_columns), stride_});
    for (int i = 0; size_ != 2 && i < size_; ++i) triangle_.read_column(row + i, column(scratch_columns + i));
    note_touched(row);
  }

  // P Hᵀ is a mix of the pose's columns, the landmark's columns of P₀, and the held columns.
  constexpr int mix_stride = held_columns + most_held;
  std::array<double, 3 * mix_stride> mix;  // only the first `depth` of each column are set and read
  const int depth = row < 0 ? 3 : held_columns - pose_columns + held();
  Matrix3 H_l;
#pragma GCC unroll 9
  for (int cell = 0; cell < 9; ++cell) {
    const int j = cell % 3;
    const int i = cell / 3;
    mix[j * mix_stride + i] = correction.by_pose(j, i);
    mix[j * mix_stride + 3 + i] = H_l(j, i) = i < size_ ? correction.by_landmark(j, i) : 0;
  }
  const bool is_small = size_ == 2 && correction.size <= 2;
  for (int k = 0; row >= 0 && k < held(); ++k) {
    const double* const w = column(held_columns + k) + row;
    if (is_small) {
      const Point weights =
          -signs_[k] * Point(H_l(0, 0) * w[0] + H_l(0, 1) * w[1], H_l(1, 0) * w[0] + H_l(1, 1) * w[1]);
      mix[6 + k] = weights[0];
      mix[mix_stride + 6 + k] = weights[1];
      continue;
    }
    const Vector3 weights = -signs_[k] * (H_l * Vector3(w[0], w[1], size_ == 3 ? w[2] : 0));
    for (int j = 0; j < 3; ++j) mix[j * mix_stride + 6 + k] = weights[j];
  }
  multiply_narrow({gain, stride_}, {column(pose_columns), stride_}, {mix.data(), mix_stride}, rows,
                  correction.size, depth);

  // The mean and the covariance with the pose take the update at once.
  Eigen::Matrix<double, 3, 4> change;
  for (int j = 0; j < correction.size; ++j) {
    change(j, 0) = correction.signs[j] * correction.innovation[j];
    for (int i = 0; i < 3; ++i) change(j, 1 + i) = -correction.signs[j] * correction.pose_gain(i, j);
  }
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
  std::fill_n(before, 2 * stride_, 0.0);
  for (int i = 0; i < rows_; ++i) {
    before[i] = column(pose_columns + 2)[i] / sigma;
    after[i] = before[i] + sigma * lever[i];
    for (int j = 0; j < 3; ++j) column(pose_columns + j)[i] += lever[i] * pose_covariance(2, j);
  }
  signs_.insert(signs_.end(), {1, -1});
  any_negative_sign_ = true;
}

}  // namespace slamscope
