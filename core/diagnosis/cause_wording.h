#pragma once

#include "core/diagnosis/comparison/suspects.h"
#include "core/diagnosis/findings.h"

namespace slamscope::faults {

/// A suspect's fitted terms, in the user's parameters and words.
class Estimate {
 public:
  /// `sigmas` are those of the suspect's unknowns.
  Estimate(const Suspect& suspect, const MotionSource& source, const DeviceCalibration& stated,
           const DeviceCalibration& fitted, const Eigen::VectorXd& sigmas, const Log& log);

  [[nodiscard]] const Cause& cause() const { return cause_; }
  [[nodiscard]] std::map<std::string, MeasuredValue> by_parameter() const;
  [[nodiscard]] Assignments fix() const;
  /// Such as "the sensor is turned 12.3 ± 0.4° to the left".
  [[nodiscard]] std::string clause(bool with_sigmas = true) const;
  /// With its value and what to check.
  [[nodiscard]] Finding finding() const;

 private:
  [[nodiscard]] bool is_a_reversed_wheel() const;

  const Cause& cause_;
  std::string title_;
  std::vector<std::string> names_;  ///< by term; empty where no parameter holds it
  std::vector<MeasuredValue> values_;
  double stated_;  ///< the first term's value before the fit
};

/// Sentences which say that another cause fits as well as `found`, and what would settle it.
[[nodiscard]] std::string as_an_alternative(const Estimate& other, const Cause& found);

/// A title that names the source's stream, if the log has several.
[[nodiscard]] std::string about(const MotionSource& source, std::string_view title, const Log& log);

}  // namespace slamscope::faults
