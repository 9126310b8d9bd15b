#pragma once

#include <span>
#include <vector>

#include "core/filter/triangle.h"
#include "core/math/types.h"

namespace slamscope {

/// The landmarks' rows of the state: their mean, their covariance with the pose, and with each other.
///
/// The last is held as P₀ − Σ sₖ·wₖwₖᵀ. An update only appends columns w, reading the few columns of P that
/// it needs; P₀ is swept once for many updates. All of this is exact, and no read changes a bit. A landmark
/// is addressed by its first row.
class MapStore {
 public:
  explicit MapStore(int landmark_size) : size_(landmark_size) {}

  [[nodiscard]] int landmark_size() const { return size_; }
  [[nodiscard]] int rows() const { return rows_; }

  [[nodiscard]] Vector3 mean(int row) const {
    const double* const values = column(mean_column) + row;
    return {values[0], values[1], size_ == 3 ? values[2] : 0};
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
  void remove(int row);
  /// Takes all its numbers from a whole state and its covariance, whose first three rows are the pose's.
  void assign(const Eigen::VectorXd& mean, const Eigen::MatrixXd& covariance);

  /// The pose's error was multiplied by F. Only composed here; the rows are touched at the next update.
  void propagate(const Matrix3& by_pose);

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
  static constexpr int mean_column = 0;
  static constexpr int pose_columns = 1;
  static constexpr int scratch_columns = 4;
  static constexpr int held_columns = 7;

  [[nodiscard]] const double* column(int index) const { return columns_.data() + index * stride_; }
  [[nodiscard]] double* column(int index) { return columns_.data() + index * stride_; }
  [[nodiscard]] int held() const { return static_cast<int>(signs_.size()); }

  template <int size>
  [[nodiscard]] Matrix3 covariance_sized(int row_a, int row_b) const;
  int take_free_row();
  void apply_pending_motion();
  /// Makes room for `count` more held columns, and returns the first.
  double* hold(int count);
  void settle_held();
  void note_touched(int row);

  int size_;
  int rows_ = 0;
  std::ptrdiff_t stride_ = 0;
  AlignedDoubles columns_;
  Triangle triangle_;
  std::vector<double> signs_;
  bool any_negative_sign_ = false;
  std::vector<int> touched_;  ///< landmarks sighted or added since the last sweep, which bound the rank of W
  std::vector<int> free_rows_;
  Matrix3 pending_motion_ = Matrix3::Identity();
  bool motion_is_pending_ = false;
};

}  // namespace slamscope
