#include <limits>

#include "core/filter/small_algebra.h"
#include "core/parameters/keys.h"
#include "core/tuning/likelihood.h"
#include "core/tuning/tuning.h"

namespace slamscope {
namespace {

double truth_cost(const Run& run) {
  // No truth is better than a millimetre or a milliradian; this also gives an exactly known start a finite
  // cost.
  const Matrix3 truth_noise = 1e-6 * Matrix3::Identity();
  double cost = 0;
  double count = 0;
  for (std::size_t i = 0; i < run.frames.size(); ++i) {
    const std::optional<Pose>& truth = run.log().frames[i].truth;
    if (!truth) continue;
    const bool has_heading = !std::isnan(truth->z());
    const Whitening whitening(run.frames[i].covariance + truth_noise, has_heading ? 3 : 2);
    Vector3 error = pose_difference(run.frames[i].pose, *truth);
    if (!has_heading) error.z() = 0;
    if (!whitening.positive()) return std::numeric_limits<double>::infinity();
    cost += (whitening.squared_distance(error) + std::log(whitening.determinant)) / 2;
    ++count;
  }
  return cost / count;
}

}  // namespace

Objective default_objective(const Experiment& experiment) {
  const bool pose_is_estimated = experiment.parameters[key::filter::task] != Task::mapping;
  return experiment.traits.has_truth && pose_is_estimated ? Objective::truth : Objective::innovation;
}

double objective_cost(const Run& run, Objective objective) {
  const double cost = objective == Objective::truth ? truth_cost(run) : fit::Likelihood(run).cost();
  return run.failure || !std::isfinite(cost) ? std::numeric_limits<double>::infinity() : cost;
}

}  // namespace slamscope
