#include <limits>

#include "core/analysis/tuning.h"
#include "core/filter/small_algebra.h"
#include "core/run/stepper.h"

namespace slamscope {
namespace {

/// What a sighting costs that fits no landmark: that of a rare outlier, spread evenly over all that the
/// sensor could report. It depends on no sigma, and is dearer than a fair match, so discarding data never
/// pays.
double outlier_cost(const Run& run) {
  double reach = 1;  // [m]
  for (const Frame& frame : run.log().frames) {
    for (const Sighting& sighting : frame.sightings) reach = std::max(reach, std::abs(sighting.value[0]));
  }
  if (run.experiment.traits.has_scans)
    reach = std::clamp(run.parameters().number("sensor.max_range"), reach, std::max(reach, 100.0));
  constexpr double outlier_odds = 1000;
  double cost = std::log(outlier_odds);
  for (const Quantity& quantity :
       run.checkpoints.front().stepper->setup().parts.sensor->reading_quantities()) {
    cost += std::log((quantity.unit == "rad" ? 2 * pi : reach) / std::sqrt(2 * pi));
  }
  return cost;
}

double innovation_cost(const Run& run) {
  double cost = 0;
  std::optional<double> outlier;
  for (const Decision& decision : run.decisions) {
    const double gaussian = (decision.nis + decision.log_determinant) / 2;
    if (decision.outcome != Outcome::matched && !outlier) outlier = outlier_cost(run);
    // A gate cuts off the tail of even a right model, and that tail still costs only what its likelihood
    // says.
    cost += decision.outcome == Outcome::matched ? gaussian : std::fmin(gaussian, *outlier);
  }
  std::size_t count = run.decisions.size();
  for (const FrameRecord& record : run.frames) {
    cost += record.aiding_cost;
    count += record.aiding_cost != 0 ? 1 : 0;
  }
  return cost / static_cast<double>(count);
}

double truth_cost(const Run& run) {
  // No truth is better than a millimetre or a milliradian; this also gives an exactly known start a finite
  // cost.
  const Matrix3 truth_noise = 1e-6 * Matrix3::Identity();
  double cost = 0;
  double count = 0;
  for (std::size_t i = 0; i < run.frames.size(); ++i) {
    const std::optional<Pose>& truth = run.log().frames[i].truth;
    if (!truth) continue;
    const Whitening whitening(run.frames[i].covariance + truth_noise, 3);
    if (!whitening.positive()) return std::numeric_limits<double>::infinity();
    cost += (whitening.squared_distance(pose_difference(run.frames[i].pose, *truth)) +
             std::log(whitening.determinant)) /
            2;
    ++count;
  }
  return cost / count;
}

}  // namespace

Objective default_objective(const Experiment& experiment) {
  const bool pose_is_estimated = !experiment.parameters.is("filter.task", "mapping");
  return experiment.traits.has_truth && pose_is_estimated ? Objective::truth : Objective::innovation;
}

double objective_cost(const Run& run, Objective objective) {
  const double cost = objective == Objective::truth ? truth_cost(run) : innovation_cost(run);
  return run.failure || !std::isfinite(cost) ? std::numeric_limits<double>::infinity() : cost;
}

}  // namespace slamscope
