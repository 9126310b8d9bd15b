#pragma once

#include "core/own_estimate/review.h"

namespace slamscope::test {

/// With `convergence`, the error shrinks together with the stated covariance, which is no fault.
enum class Plant { nothing, jump, slide, lag, overconfidence, overconfidence_with_large_errors, convergence };

/// A sound robot's drive, for which estimates are made up. On odd seeds the log has the true path.
class EstimateTrial {
 public:
  explicit EstimateTrial(int seed);

  /// The true path with an honest error, in a frame and at a rate of its own; and this fault from `onset` on.
  [[nodiscard]] OwnEstimate estimate_with(Plant plant) const;
  /// What an EKF with every other reading makes of the log.
  [[nodiscard]] OwnEstimate estimate_of_another_filter() const;
  [[nodiscard]] EstimateReview review(const OwnEstimate& estimate,
                                      std::span<const Finding> findings = {}) const;
  /// Whether the first event is of this kind, and within a second of the onset; or a sound one has none.
  [[nodiscard]] bool is_right(const EstimateReview& review, Plant plant) const;

  double onset = 0;  ///< on the log's clock [s]
  std::shared_ptr<const Run> run;

 private:
  int seed_;
  std::vector<EstimatedPose> truth_;
};

}  // namespace slamscope::test
