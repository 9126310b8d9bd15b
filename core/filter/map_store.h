#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/filter/triangle.h"
#include "core/math/types.h"

namespace slamscope {

/// The state's rows after the pose: their mean, their covariance with the pose, and with each other.
///
/// They come in blocks, each addressed by its first row: a point or a wall has two rows, and a tag three. The
/// first block may be the robot's calibration, which has three.
///
/// Their own covariance is held as P₀ − Σ sₖ·wₖwₖᵀ. An update only appends columns w, reading the few columns
/// of P that it needs; P₀ is swept once for many updates. All of this is exact, and no read changes a bit.
class MapStore {
 public:
  explicit MapStore(int landmark_size) : size_(landmark_size) {}

  /// Of a block that is added without a size of its own.
  [[nodiscard]] int landmark_size() const { return size_; }
  /// Of the block that begins at this row; 0 if none does.
  [[nodiscard]] int block_size(int row) const { return sizes_[row]; }
  [[nodiscard]] bool has_calibration() const { return has_calibration_; }
  /// The same, but 0 for the calibration.
  [[nodiscard]] int landmark_size_at(int row) const {
    return has_calibration_ && row == calibration_row ? 0 : sizes_[row];
  }
  static constexpr int calibration_row = 0;
  [[nodiscard]] int rows() const { return rows_; }

  [[nodiscard]] Vector3 mean(int row) const {
    const double* const values = column(mean_column) + row;
    return {values[0], values[1], sizes_[row] == 3 ? values[2] : 0};
  }
  [[nodiscard]] std::span<const double> means() const {
    return {column(mean_column), static_cast<std::size_t>(rows_)};
  }
  void set_mean(int row, const Vector3& value);

  /// Rows: the landmark. Columns: the pose.
  [[nodiscard]] Matrix3 with_pose(int row) const;
  [[nodiscard]] Matrix3 covariance(int row_a, int row_b) const;
  /// At least the sum of the landmark's first two variances, and quicker than covariance().
  [[nodiscard]] double variance_bound(int row) const;
  [[nodiscard]] Eigen::MatrixXd dense_covariance() const;

  /// Adds a landmark that depends on the rest through the pose alone, by G_p. Returns its row.
  int add(const Vector3& value, const Matrix3& by_pose, const Matrix3& with_pose, const Matrix3& covariance);
  int add(const Vector3& value, const Matrix3& by_pose, const Matrix3& with_pose, const Matrix3& covariance,
          int size);
  /// As the first block, and independent of the pose.
  void add_calibration(const Vector3& value, const Matrix3& covariance);
  /// As covariance() gives it, but quicker where the second block is the calibration.
  [[nodiscard]] Matrix3 with_block(int row, int block_row) const {
    return has_calibration_ && block_row == calibration_row ? columns_at(calibration_columns, row)
                                                            : covariance(row, block_row);
  }
  [[nodiscard]] Matrix3 calibration_covariance() const {
    return columns_at(calibration_columns, calibration_row);
  }
  /// Appends a block of zeros, for assign() to fill. Returns its row.
  int append_block(int size);
  void remove(int row);
  /// Takes all its numbers from a whole state and its covariance, whose first three rows are the pose's.
  void assign(const Eigen::VectorXd& mean, const Eigen::MatrixXd& covariance);

  /// The pose's error was multiplied by F. Only composed here; the rows are touched at the next update.
  void propagate(const Matrix3& by_pose);
  /// The same, and it gained G times the error of the block at `row`.
  void propagate(const Matrix3& by_pose, const Matrix3& by_block, int row);

  /// The landmarks' share of an update whose rows are whitened: H is L⁻¹H, with S = L·diag(signs)·Lᵀ.
  struct Correction {
    int size;
    Matrix3 by_pose;
    Matrix3 by_landmark;
    Vector3 innovation;
    Vector3 signs;
    Matrix3 pose_gain;  ///< the pose's rows of P Hᵀ
  };
  /// `row` is the sighted landmark's, or negative.
  void correct(int row, const Correction& correction);

  /// Each row's error gains `lever` times the heading's error.
  void couple_to_heading(std::span<const double> lever, const Matrix3& pose_covariance);

  [[nodiscard]] std::size_t bytes() const { return columns_.size() * sizeof(double) + triangle_.bytes(); }

 private:
  // The columns lie side by side, in the order in which one product can read or write them.
  // Every prediction reads the calibration's columns of P, so they are kept up to date like the pose's.
  static constexpr int calibration_columns = 0;
  static constexpr int mean_column = 3;
  static constexpr int pose_columns = 4;
  static constexpr int scratch_columns = 7;
  static constexpr int held_columns = 10;

  [[nodiscard]] const double* column(int index) const { return columns_.data() + index * stride_; }
  [[nodiscard]] double* column(int index) { return columns_.data() + index * stride_; }
  [[nodiscard]] int held() const { return static_cast<int>(signs_.size()); }

  template <int height, int width>
  [[nodiscard]] Matrix3 covariance_sized(int row_a, int row_b) const;
  /// A block's rows of three columns.
  [[nodiscard]] Matrix3 columns_at(int first_column, int row) const;
  int take_free_row(int size);
  void apply_pending_motion();
  void apply_pending_block();
  /// Makes room for `count` more held columns, and returns the first.
  double* hold(int count);
  void settle_held();
  void note_touched(int row);

  int size_;
  std::vector<std::uint8_t> sizes_;  ///< by row
  bool has_calibration_ = false;
  int rows_ = 0;
  std::ptrdiff_t stride_ = 0;
  AlignedDoubles columns_;
  Triangle triangle_;
  std::vector<double> signs_;
  bool any_negative_sign_ = false;
  std::vector<int> touched_;  ///< landmarks sighted or added since the last sweep, which bound the rank of W
  std::vector<int> free_rows_;
  Matrix3 pending_motion_ = Matrix3::Identity();
  Matrix3 pending_by_block_ = Matrix3::Zero();
  int pending_row_ = -1;  ///< of that block; negative if the pending motion depends on none
  bool motion_is_pending_ = false;
};

}  // namespace slamscope
