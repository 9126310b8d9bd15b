#pragma once

#include "core/diagnosis/comparison/suspects.h"
#include "core/tuning/sensitivity.h"

// Robust least squares of all sources' windows at once. A fault of the wheels shows against every source, and
// one of a source in its windows alone, so the fewest causes that fit blame the one that disagrees with the
// others.
namespace slamscope::faults {

/// Which suspects have their fault. The others are held within their tolerance.
using Accused = std::vector<bool>;

/// The log is cut into this many stretches, each with as much motion.
inline constexpr std::size_t stretch_count = 16;

class Stretches {
 public:
  explicit Stretches(const Comparison& comparison);
  [[nodiscard]] std::size_t of(double time) const;

 private:
  std::vector<double> ends_;
};

/// The cost near one calibration, as a function of the change of the unknowns.
struct Linearization {
  Eigen::VectorXd values;
  std::vector<fit::Quadratic> stretches;
  fit::Quadratic of_the_map;

  /// Over the stretches that `takes` accepts.
  [[nodiscard]] fit::Quadratic sum(const std::function<bool(std::size_t)>& takes = {}) const;
  /// The sum with each eighth of the log left out in turn.
  [[nodiscard]] std::vector<fit::Quadratic> jackknife_sums() const;
};

/// With `general`, the general errors of each source in use follow the suspects' unknowns in the cost.
[[nodiscard]] Linearization linearize(const Comparison& comparison, const Suspects& suspects,
                                      bool general = false);

struct Solution {
  Eigen::VectorXd values;
  Eigen::VectorXd sigmas;
  double score = 0;  ///< −log of the evidence for this set of accused; the least wins
  double cost = 0;   ///< of the rows, and of the values under their priors
};

[[nodiscard]] Solution solve(const Suspects& suspects, const Eigen::VectorXd& values,
                             const fit::Quadratic& cost, const Accused& accused);

/// Gauss-Newton steps until `now` settles. Returns the cost there.
Linearization fit_jointly(Comparison& comparison, const Suspects& suspects, const Accused& accused,
                          const Progress& progress);

/// The set with the best evidence, by adding, dropping and swapping one at a time.
[[nodiscard]] Accused fewest_causes(const Suspects& suspects, const Linearization& cost, Accused start);

/// A row's cost, with Cauchy's tails, for its error in σ.
[[nodiscard]] double robust_cost(double sigmas);

}  // namespace slamscope::faults
