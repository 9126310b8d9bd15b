#pragma once

#include <Eigen/Core>

#include "core/diagnosis/causes.h"
#include "core/diagnosis/comparison/comparison.h"

namespace slamscope::faults {

/// A cause, in one source of this log.
struct Suspect {
  const Cause* cause = nullptr;
  std::size_t source = 0;
  Eigen::Index column = 0;  ///< of its first term among the unknowns
  double tolerance = 0;
  double typical = 0;
  double rarity = 0;
  /// Its sign or its unit is not the stated one, so it is a finding whatever else the fit makes of it.
  bool is_coarse = false;
  /// At most one of these is taken. Both wheels together only repeat the two scales, and at a steady speed a
  /// wheel or the steering only repeats a bias of the turn.
  bool curves_the_path = false;
  double least_sigma = 0;  ///< an error of the method, which no number of windows averages out

  [[nodiscard]] bool is_a_wheel() const { return cause->name == "wheel_ratio"; }
  [[nodiscard]] Eigen::Index size() const { return std::ssize(cause->terms); }
};

/// The suspects of a log, and their terms as one vector.
class Suspects {
 public:
  /// Leaves out the causes that the comparison does not know, and those that the drive cannot show.
  explicit Suspects(const Comparison& comparison);

  [[nodiscard]] Eigen::Index columns() const { return columns_; }
  /// Each unknown, counted from where a healthy robot has it.
  [[nodiscard]] Eigen::VectorXd values_in(const Calibration& calibration) const;
  [[nodiscard]] Calibration with_values(Calibration calibration, const Eigen::VectorXd& values) const;

  std::vector<Suspect> all;
  std::vector<Suspect> unexcited;  ///< with no columns

 private:
  Calibration centre_;
  Eigen::Index columns_ = 0;
};

/// Whether a scale is so near to another unit, such as millimetres or degrees, that it is that unit.
[[nodiscard]] std::optional<double> unit_near(Term term, double scale);

}  // namespace slamscope::faults
