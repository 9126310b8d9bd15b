#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/tuning/sensitivity.h"

namespace slamscope::fit {

/// The noise parameters that are being fitted.
class Noise {
 public:
  Noise(const std::vector<std::string>& names, const Parameters& stated);
  /// Those of the motion alone.
  [[nodiscard]] Noise of_the_motion() const;

  [[nodiscard]] std::span<const Unknown> unknowns() const { return unknowns_; }
  [[nodiscard]] Assignments values_in(const Parameters& parameters) const;

  /// Gives each that is zero a small value, as the fit works on logarithms.
  void lift_from_zero(Parameters& parameters) const;
  /// The change of each logarithm that leads back to its stated value.
  [[nodiscard]] Eigen::VectorXd way_back(const Parameters& parameters) const;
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
  Parameters stated_;  ///< lifted from zero
};

/// How firmly each logarithm is held to its stated value: a sigma is thought right to a factor of four. So
/// one that the log says little about does not wander off to nothing.
inline constexpr double noise_prior = 0.5;

}  // namespace slamscope::fit
