#pragma once

#include "core/checking/stages/kalman_update.h"

// Reads a filter's sensor noise, its choices and its slips off a few of its updates.
namespace slamscope::checking::stages {

struct UpdateSample {
  Transition transition;
  Matches matches;
};
using UpdateSamples = std::vector<UpdateSample>;

struct UpdateFit {
  UpdateModel model;
  Score covariance;
  Score mean;

  [[nodiscard]] bool holds() const { return covariance.holds() && mean.holds(); }
  /// P counts first, as it owes next to nothing to the innovation.
  [[nodiscard]] bool is_better_than(const UpdateFit& other) const;
};

class UpdateFitter {
 public:
  explicit UpdateFitter(const Recording& recording) : recording_(recording), update_(recording) {}

  /// The best model without a slip.
  [[nodiscard]] UpdateFit fit_choices(const UpdateSamples& samples);
  /// With the slips that repeat P, and then x, as far as there are any.
  [[nodiscard]] UpdateFit fit_slips(const UpdateSamples& samples);
  /// `base` with the slip that repeats x too, or else as it is.
  [[nodiscard]] UpdateFit fit_innovation_slip(const UpdateFit& base, const UpdateSamples& samples);
  /// The variances with which the right gain comes nearest to their x, for a filter whose P says nothing.
  [[nodiscard]] UpdateFit fit_to_mean(UpdateModel model, const UpdateSamples& samples);
  [[nodiscard]] UpdateFit scored(const UpdateModel& model, const UpdateSamples& samples);

 private:
  enum class Target { covariance, mean };

  /// The model with each way to take several sightings, or only itself if no sample has several.
  [[nodiscard]] static std::vector<UpdateModel> in_each_order(const UpdateModel& model,
                                                              const UpdateSamples& samples);
  [[nodiscard]] UpdateModel with_weights_read(UpdateModel model, const UpdateSamples& samples);
  [[nodiscard]] UpdateFit fit_numbers(UpdateModel model, const UpdateSamples& samples, Target target,
                                      bool fits_noise);
  [[nodiscard]] UpdateFit fit_covariance(UpdateModel model, const UpdateSamples& samples);
  [[nodiscard]] UpdateFit fit_gain_slip(const UpdateFit& base, const UpdateSamples& samples);

  const Recording& recording_;
  KalmanUpdate update_;
  Comparison comparison_;
};

}  // namespace slamscope::checking::stages
