#pragma once

#include "core/checking/stages/timeline.h"

namespace slamscope::checking::stages {

/// In metres and radians: the pose, then each landmark's block.
struct Gaussian {
  Eigen::VectorXd x;
  Eigen::MatrixXd P;

  [[nodiscard]] int size() const { return static_cast<int>(x.size()); }
  [[nodiscard]] Pose pose() const { return x.head<3>(); }
  [[nodiscard]] bool is_finite() const { return x.allFinite() && P.allFinite(); }
};

/// How a user's x holds that state.
struct StateLayout {
  LandmarkKind kind = LandmarkKind::point;
  int block = 2;                 ///< numbers that place a landmark
  int stride = 2;                ///< one more with a signature
  bool has_angle_first = false;  ///< walls as (α, r)
  double length_unit = 1;        ///< [m]
  double angle_unit = 1;         ///< [rad]
  bool is_single_precision = false;

  [[nodiscard]] int size_of(const traces::Record& record) const {
    return 3 + (record.size() - 3) / stride * block;
  }
  [[nodiscard]] bool is_angle(int i) const {
    return i == 2 || (i > 2 && kind != LandmarkKind::point && (i - 3) % block == block - 1);
  }
  [[nodiscard]] double unit(int i) const { return is_angle(i) ? angle_unit : length_unit; }
  /// Where row `i` of the state is in the user's x.
  [[nodiscard]] int place(int i) const {
    if (i < 3) return i;
    return 3 + (i - 3) / block * stride + (has_angle_first ? block - 1 - (i - 3) % block : (i - 3) % block);
  }
  [[nodiscard]] Vector3 landmark(const Eigen::VectorXd& x, int row) const {
    return {x[row], x[row + 1], block == 3 ? x[row + 2] : 0};
  }

  void read_mean(const traces::Record& record, Eigen::VectorXd& x) const;
  void read(const traces::Record& record, Gaussian& state) const;
  /// Each completes "It …".
  [[nodiscard]] std::vector<std::string> choices() const;
};

/// The likeliest first. Throws an InputError if x is not a pose and landmarks.
[[nodiscard]] std::vector<StateLayout> possible_state_layouts(const LogData& log, const traces::Trace& trace,
                                                              const Timeline& timeline);

}  // namespace slamscope::checking::stages
