#include "core/diagnosis/inquiry.h"

#include <limits>

#include "core/io/gps_start.h"
#include "core/models/kinematics.h"
#include "core/models/mounting.h"
#include "core/parameters/keys.h"
#include "core/tuning/likelihood.h"
#include "core/tuning/tuning.h"

namespace slamscope::faults {
namespace {

/// The log is on trial, not the filter: a mistake or an override would only get in the way.
Parameters plain_filter(const Experiment& experiment) {
  Parameters p = experiment.parameters;
  p.apply({assign(key::filter::kind, FilterKind::ekf),
           assign(key::filter::mistake, Mistake::none),
           assign(key::filter::algebra, Algebra::fast),
           {key::debug::overrides, ""}});
  if (p[key::filter::task] == Task::odometry) p.set(key::filter::task, Task::slam);
  if (!experiment.traits.has_ids && p[key::association::method] == AssociationMethod::known)
    p.set(key::association::method, AssociationMethod::hungarian);
  return fit::with_robust_association(std::move(p), *experiment.log);
}

/// The start from which odometry best follows the first stretch of fixes.
std::optional<Pose> start_by_fixes(const Experiment& trial) {
  constexpr double longest_drive = 15;  // faulty odometry bends a longer one [m]
  const auto start =
      start_from_gps(*trial.log, trial.parameters, trial.parameters[key::gps::delay], longest_drive);
  return start && start->pose.cwiseAbs().maxCoeff() < 1e9 ? std::optional(start->pose) : std::nullopt;
}

std::optional<double> start_by_compass(const Experiment& trial) {
  const auto model = make_motion_model(trial.log->control_kind, trial.parameters);
  Pose pose = Pose::Zero();
  for (const Frame& frame : trial.log->frames) {
    if (frame.control) pose = model->move(pose, *frame.control).pose;
    if (frame.compass)
      return wrap(*frame.compass / trial.parameters[key::compass::scale] -
                  trial.parameters[key::compass::offset] - pose.z());
  }
  return std::nullopt;
}

/// Whether one reading tells nothing of the next, for the speed and for the turn.
std::pair<bool, bool> steadiness(const Log& log, const Parameters& parameters) {
  const auto model = make_motion_model(log.control_kind, parameters);
  std::vector<Point> steps;
  double share = 0;
  for (const Frame& frame : log.frames) {
    if (!frame.control || (share += frame.control->share) < 1 - 1e-9) continue;
    share = 0;
    const double seconds = is_per_second(log.control_kind) ? 1 : frame.control->duration;
    const Pose step = model->move(Pose::Zero(), {frame.control->value, seconds}).pose;
    steps.emplace_back(step.x(), step.z());
  }
  Point mean = Point::Zero();
  for (const Point& step : steps) mean += step / static_cast<double>(steps.size());
  Point lasting = Point::Zero();
  Point all = Point::Zero();
  for (std::size_t i = 1; i < steps.size(); ++i) {
    lasting += (steps[i] - mean).cwiseProduct(steps[i - 1] - mean);
    all += (steps[i] - mean).cwiseAbs2();
  }
  constexpr double least_correlation = 0.2;
  return {lasting.x() <= least_correlation * all.x(), lasting.y() <= least_correlation * all.y()};
}

}  // namespace

Inquiry::Inquiry(const Experiment& given)
    : experiment(given),
      stated(plain_filter(given)),
      now(stated),
      noise(tunable_parameters({given.log, given.traits, stated}), stated) {
  noise.lift_from_zero(stated);
  now = stated;
  std::tie(speed_is_steady, turn_is_steady) = steadiness(*given.log, stated);
}

bool Inquiry::uses_map() const {
  const bool has_prior = now[key::map::use_prior] && !now[key::map::prior].empty();
  return experiment.traits.has_sightings && (now[key::filter::task] == Task::localization ||
                                             (has_prior && now[key::filter::task] == Task::slam));
}

fit::Trials Inquiry::excerpt(fit::Length length, const Progress& progress) {
  fit::Trials trials(experiment, now, length, progress);
  free_the_start(trials, now);
  return trials;
}

void Inquiry::free_the_start(const fit::Trials& trials, Parameters& parameters) const {
  if (uses_map()) {
    parameters.apply({assign(key::start::find, true), assign(key::start::sigma_xy, 0.5),
                      assign(key::start::sigma_theta, 0.2)});
    return;
  }
  parameters.apply(
      {assign(key::start::find, false), assign(key::start::sigma_xy, 0), assign(key::start::sigma_theta, 0)});
  if (const auto start = uses_gps() ? start_by_fixes(trials.with(parameters)) : std::nullopt) {
    parameters.apply(fit::start_at(*start, 10, 0.3));
  } else if (const auto heading = uses_compass() ? start_by_compass(trials.with(parameters)) : std::nullopt) {
    if (std::isfinite(*heading)) parameters.apply(fit::start_at({0, 0, *heading}, 0, 1));
  }
}

double Inquiry::cost_of(const fit::Trials& trials, Parameters parameters) const {
  free_the_start(trials, parameters);
  const auto run = trials.run(parameters);
  if (!run) return std::numeric_limits<double>::infinity();
  const fit::Likelihood likelihood(*run);
  return std::min(likelihood.cost(), likelihood.cost(likelihood.best_factor()));
}

double Inquiry::refit_noise(const fit::Trials& trials, Parameters& parameters) const {
  free_the_start(trials, parameters);
  const Parameters before = parameters;
  const double cost_before = cost_of(trials, before);
  noise.fit(trials.frozen(parameters), parameters, 4);
  const double cost = cost_of(trials, parameters);
  if (cost <= cost_before) return cost;
  parameters = before;
  return cost_before;
}

}  // namespace slamscope::faults
