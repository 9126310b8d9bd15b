#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/analysis/fit/sensitivity.h"

namespace slamscope::fit {

/// The noise parameters that are being fitted.
class Noise {
 public:
  explicit Noise(const std::vector<std::string>& names);

  [[nodiscard]] std::span<const Unknown> unknowns() const { return unknowns_; }
  [[nodiscard]] Assignments values_in(const Parameters& parameters) const;

  /// Gives each that is zero a small value, from which a ratio leads somewhere.
  void lift_from_zero(Parameters& parameters) const;
  /// Multiplies the motion's sigmas by one factor and the sensors' by another.
  void scale(Parameters& parameters, double motion, double sensors) const;
  /// One step of Fisher scoring in their logarithms, cut to a length that can be trusted.
  void take_step(Parameters& parameters, const Eigen::VectorXd& step) const;

  /// The best of a few levels, each with its own decisions: sigmas that are far too small lose the robot, and
  /// no local search finds it again. Returns the cost.
  double survey(const Trials& trials, Parameters& parameters) const;
  /// The likeliest values for the decisions of frozen trials. Returns the largest change, as a logarithm.
  double fit(const Trials& frozen, Parameters& parameters, int most_steps) const;

 private:
  std::vector<Unknown> unknowns_;
};

/// A little curvature for each logarithm, so that one which the log says nothing about stays where it is.
inline constexpr double noise_damping = 0.5;

}  // namespace slamscope::fit
