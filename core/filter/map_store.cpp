#include "core/filter/map_store.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <utility>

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
  std::copy_n(value.data(), sizes_[row], column(mean_column) + row);
}

Matrix3 MapStore::columns_at(int first_column, int row) const {
  const double* const stored = column(first_column) + row;
  const bool has_third_row = sizes_[row] == 3;
  Matrix3 block;
#pragma GCC unroll 3
  for (int j = 0; j < 3; ++j) {
    block(0, j) = stored[j * stride_];
    block(1, j) = stored[j * stride_ + 1];
    block(2, j) = has_third_row ? stored[j * stride_ + 2] : 0;
  }
  return block;
}

Matrix3 MapStore::with_pose(int row) const {
  if (!motion_is_pending_) return columns_at(pose_columns, row);
  Matrix3 block = product<3, 3, 3>(columns_at(pose_columns, row), pending_motion_.transpose());
  if (pending_row_ >= 0)
    add_product<3, 3, 3>(block, with_block(row, pending_row_), pending_by_block_.transpose());
  return block;
}

Matrix3 MapStore::covariance(int row_a, int row_b) const {
  if (sizes_[row_a] == 2)
    return sizes_[row_b] == 2 ? covariance_sized<2, 2>(row_a, row_b) : covariance_sized<2, 3>(row_a, row_b);
  return sizes_[row_b] == 2 ? covariance_sized<3, 2>(row_a, row_b) : covariance_sized<3, 3>(row_a, row_b);
}

template <int height, int width>
Matrix3 MapStore::covariance_sized(int row_a, int row_b) const {
  using Part = Eigen::Matrix<double, height, 1>;
  Eigen::Matrix<double, height, width> block;
#pragma GCC unroll 9
  for (int cell = 0; cell < height * width; ++cell)
    block(cell % height, cell / height) = triangle_(row_a + cell % height, row_b + cell / height);
  const double* w = column(held_columns);
  for (const double sign : signs_) {
    const Part signed_part = sign * Part::Map(w + row_a);
#pragma GCC unroll 3
    for (int j = 0; j < width; ++j) block.col(j) -= signed_part * w[row_b + j];
    w += stride_;
  }
  Matrix3 padded = Matrix3::Zero();
  padded.topLeftCorner<height, width>() = block;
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

int MapStore::take_free_row(int size) {
  const auto free =
      std::find_if(free_rows_.rbegin(), free_rows_.rend(), [&](int row) { return sizes_[row] == size; });
  if (free == free_rows_.rend()) return append_block(size);
  const int row = *free;
  free_rows_.erase(std::next(free).base());
  return row;
}

int MapStore::append_block(int size) {
  // Two columns from an even one on are read together, so after a block of three a row may stay empty.
  const int row = rows_ + (size == 2 ? rows_ % 2 : 0);
  if (row + size > stride_) {
    // An odd number of panels keeps the columns from falling into the same cache sets.
    const std::ptrdiff_t stride = whole_panels(row + size + rows_ / 4) | panel_rows;
    AlignedDoubles columns((held_columns + held()) * stride);
    for (int j = 0; rows_ > 0 && j < held_columns + held(); ++j)
      std::copy_n(column(j), rows_, &columns[j * stride]);
    columns_ = std::move(columns);
    stride_ = stride;
  }
  rows_ = row + size;
  sizes_.resize(rows_);
  sizes_[row] = size;
  triangle_.grow(rows_);
  return row;
}

int MapStore::add(const Vector3& value, const Matrix3& by_pose, const Matrix3& with_pose,
                  const Matrix3& covariance) {
  return add(value, by_pose, with_pose, covariance, size_);
}

int MapStore::add(const Vector3& value, const Matrix3& by_pose, const Matrix3& with_pose,
                  const Matrix3& covariance, int size) {
  apply_pending_motion();
  const int row = take_free_row(size);
  for (int other = 0; other < rows_; ++other) {
    const Vector3 other_with_pose(column(pose_columns)[other], column(pose_columns + 1)[other],
                                  column(pose_columns + 2)[other]);
    const Vector3 with_other = by_pose * other_with_pose;
    for (int i = 0; i < size; ++i) triangle_(row + i, other) = with_other[i];
  }
  for (int i = 0; i < size; ++i) {
    for (int k = 0; k < held(); ++k) column(held_columns + k)[row + i] = 0;
    for (int j = 0; j <= i; ++j) triangle_(row + i, row + j) = covariance(i, j);
    for (int j = 0; j < 3; ++j) column(pose_columns + j)[row + i] = with_pose(i, j);
  }
  for (int cell = 0; has_calibration_ && cell < 3 * size; ++cell)
    column(calibration_columns + cell % 3)[row + cell / 3] =
        triangle_(row + cell / 3, calibration_row + cell % 3);
  set_mean(row, value);
  note_touched(row);
  return row;
}

void MapStore::add_calibration(const Vector3& value, const Matrix3& covariance) {
  if (rows_ > 0) throw std::logic_error("the calibration must be the first block");
  has_calibration_ = true;
  add(value, Matrix3::Zero(), Matrix3::Zero(), covariance, 3);
}

void MapStore::remove(int row) {
  if (row == pending_row_) apply_pending_motion();
  for (int i = row; i < row + sizes_[row]; ++i) {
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
  pending_row_ = -1;
  while (3 + rows_ < mean.size()) append_block(size_);
  for (int i = 0; i < rows_; ++i) {
    column(mean_column)[i] = mean[3 + i];
    for (int j = 0; j < 3; ++j) column(pose_columns + j)[i] = covariance(j, 3 + i);
    for (int j = 0; has_calibration_ && j < 3; ++j)
      column(calibration_columns + j)[i] = covariance(3 + calibration_row + j, 3 + i);
    for (int j = 0; j <= i; ++j) triangle_(i, j) = covariance(3 + j, 3 + i);
  }
}

void MapStore::propagate(const Matrix3& by_pose) {
  if (rows_ == 0) return;
  if (pending_row_ >= 0) pending_by_block_ = product<3, 3, 3>(by_pose, pending_by_block_);
  pending_motion_ = motion_is_pending_ ? product<3, 3, 3>(by_pose, pending_motion_) : by_pose;
  motion_is_pending_ = true;
}

void MapStore::propagate(const Matrix3& by_pose, const Matrix3& by_block, int row) {
  if (pending_row_ >= 0 && pending_row_ != row) apply_pending_motion();
  propagate(by_pose);
  pending_by_block_ = pending_row_ < 0 ? by_block : Matrix3(pending_by_block_ + by_block);
  pending_row_ = row;
}

void MapStore::apply_pending_motion() {
  if (!motion_is_pending_) return;
  const Matrix3 transposed = pending_motion_.transpose();
  std::copy_n(column(pose_columns), 3 * stride_, column(scratch_columns));
  multiply_narrow({column(pose_columns), stride_}, {column(scratch_columns), stride_}, {transposed.data(), 3},
                  whole_panels(rows_), 3, 3);
  if (pending_row_ >= 0) apply_pending_block();
  motion_is_pending_ = false;
}

void MapStore::apply_pending_block() {
  const int row = std::exchange(pending_row_, -1);
  const Matrix3 transposed = pending_by_block_.transpose();
  const Strided<double> pose{column(pose_columns), stride_};
  if (has_calibration_ && row == calibration_row) {
    return multiply_add(pose, {column(calibration_columns), stride_}, {transposed.data(), 3},
                        whole_panels(rows_), 3, 3);
  }
  // The block's columns of P are a mix of its columns of P₀ and the held columns.
  Eigen::Matrix<double, 3 + most_held, 3> mix = Eigen::Matrix<double, 3 + most_held, 3>::Zero();
  for (int i = 0; i < sizes_[row]; ++i) {
    triangle_.read_column(row + i, column(scratch_columns + i));
    mix.row(i) = transposed.row(i);
    for (int k = 0; k < held(); ++k)
      mix.row(3 + k) -= signs_[k] * column(held_columns + k)[row + i] * transposed.row(i);
  }
  multiply_add(pose, {column(scratch_columns), stride_}, {mix.data(), mix.rows()}, whole_panels(rows_), 3,
               3 + held());
}

void MapStore::note_touched(int row) {
  if (rows_ + size_ < large_map_rows) return;  // only a large map is compressed
  if (touched_.size() < most_held && std::find(touched_.begin(), touched_.end(), row) == touched_.end()) {
    touched_.push_back(row);
  }
}

void MapStore::settle_held() {
  int rank_bound = has_calibration_ ? 6 : 3;
  for (const int row : touched_) rank_bound += sizes_[row];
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
  const int size = row < 0 ? size_ : sizes_[row];
  if (row >= 0) {
    if (size == 2) triangle_.read_column_pair(row, {column(scratch_columns), stride_});
    for (int i = 0; size != 2 && i < size; ++i) triangle_.read_column(row + i, column(scratch_columns + i));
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
    mix[j * mix_stride + 3 + i] = H_l(j, i) = i < size ? correction.by_landmark(j, i) : 0;
  }
  const bool is_small = size == 2 && correction.size <= 2;
  for (int k = 0; row >= 0 && k < held(); ++k) {
    const double* const w = column(held_columns + k) + row;
    if (is_small) {
      const Point weights =
          -signs_[k] * Point(H_l(0, 0) * w[0] + H_l(0, 1) * w[1], H_l(1, 0) * w[0] + H_l(1, 1) * w[1]);
      mix[6 + k] = weights[0];
      mix[mix_stride + 6 + k] = weights[1];
      continue;
    }
    const Vector3 weights = -signs_[k] * (H_l * Vector3(w[0], w[1], size == 3 ? w[2] : 0));
    for (int j = 0; j < 3; ++j) mix[j * mix_stride + 6 + k] = weights[j];
  }
  multiply_narrow({gain, stride_}, {column(pose_columns), stride_}, {mix.data(), mix_stride}, rows,
                  correction.size, depth);

  // The mean, and the covariance with the pose and with the calibration, take the update at once.
  Eigen::Matrix<double, 3, scratch_columns> change;
  for (int j = 0; j < correction.size; ++j) {
    change(j, mean_column) = correction.signs[j] * correction.innovation[j];
    for (int i = 0; i < 3; ++i)
      change(j, pose_columns + i) = -correction.signs[j] * correction.pose_gain(i, j);
    for (int i = 0; has_calibration_ && i < 3; ++i)
      change(j, calibration_columns + i) = -correction.signs[j] * gain[j * stride_ + calibration_row + i];
  }
  const int first = has_calibration_ ? calibration_columns : mean_column;
  multiply_add({column(first), stride_}, {gain, stride_}, {change.col(first).data(), 3}, rows,
               scratch_columns - first, correction.size);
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
  for (int j = 0; has_calibration_ && j < 3; ++j) {
    const double with_heading = column(pose_columns + 2)[calibration_row + j];
    for (int i = 0; i < rows_; ++i) column(calibration_columns + j)[i] += lever[i] * with_heading;
  }
  for (int i = 0; i < rows_; ++i) {
    before[i] = column(pose_columns + 2)[i] / sigma;
    after[i] = before[i] + sigma * lever[i];
    for (int j = 0; j < 3; ++j) column(pose_columns + j)[i] += lever[i] * pose_covariance(2, j);
  }
  signs_.insert(signs_.end(), {1, -1});
  any_negative_sign_ = true;
}

}  // namespace slamscope
