#pragma once

#include "core/checking/stages/motion_step.h"
#include "core/checking/stages/recording.h"

// The right ways to model a step's noise. Each is linear in its variances: Q = Q₀ + Σ aᵢ Bᵢ.
namespace slamscope::checking::stages {

struct NoiseForm {
  enum class Kind {
    controls,        ///< G M Gᵀ
    with_slip,       ///< and sideways
    pose,            ///< a diagonal in world axes
    robot_axes,      ///< a diagonal that turns with the robot
    logged,          ///< as the log and the parameters have it
    given_pose,      ///< `motion_noise`, as it is
    given_controls,  ///< `motion_noise` as M
    both,            ///< on the controls and on the pose
    correlated,      ///< a whole M
    growing,         ///< M grows with the controls
    growing_pose,    ///< a diagonal that does
  };
  /// What multiplies it, where steps differ in length.
  enum class Scaling { none, per_share, per_second, by_share, by_dt, by_dt2 };

  Kind kind = Kind::controls;
  Scaling scaling = Scaling::none;
  bool has_plain_G = false;

  [[nodiscard]] bool is_simple() const { return kind <= Kind::robot_axes; }
};

/// Q₀, and then each Bᵢ.
[[nodiscard]] std::vector<Matrix3> noise_terms(const Recording& recording, std::size_t record,
                                               const MotionStep& step, const NoiseForm& form);

/// Those that differ on this log, the plainest first.
[[nodiscard]] std::vector<NoiseForm> noise_forms(const Recording& recording);

/// Whether these variances make the form a right model, and not a disguise for a wrong one.
[[nodiscard]] bool is_sound(const NoiseForm& form, const Eigen::VectorXd& variances);

/// What each variance of a simple form belongs to, in the unit of its σ.
[[nodiscard]] std::vector<Quantity> noise_quantities(const LogData& log, const NoiseForm& form);
/// Completes "It …".
[[nodiscard]] std::string describe(const LogData& log, const NoiseForm& form,
                                   const Eigen::VectorXd& variances);
/// "σ x 0.1 m and σ θ 0.02 rad"
[[nodiscard]] std::string describe_sigmas(const std::vector<Quantity>& names,
                                          const Eigen::VectorXd& variances);

}  // namespace slamscope::checking::stages
