#include "core/tuning/tuning.h"

#include <algorithm>
#include <atomic>

#include "core/experiment/conditioning.h"
#include "core/experiment/scan_setup.h"
#include "core/log/excerpts.h"
#include "core/metrics/verdict.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "core/platform/parallel.h"
#include "core/tuning/minimize.h"
#include "core/tuning/noise_tuning.h"

namespace slamscope {
namespace {

using LogValues = std::vector<double>;  // sigmas matter by their ratio, so the search is on their logarithms

void check_objective(const Experiment& experiment, Objective objective) {
  const LogTraits& log = experiment.traits;
  if (objective == Objective::truth && default_objective(experiment) != Objective::truth) {
    throw InputError(
        "the truth objective needs true poses and a task that estimates the pose; use the innovation "
        "objective");
  }
  const bool has_innovations = log.has_sightings || log.has_gps || log.has_compass || log.has_gyro;
  if (objective == Objective::innovation &&
      (!has_innovations || experiment.parameters[key::filter::task] == Task::odometry)) {
    throw InputError("the innovation objective needs sightings or fixes, and a task that uses them");
  }
}

Experiment first_part(Experiment experiment, double fraction) {
  if (!(fraction > 0 && fraction <= 1))
    throw InputError("the fraction of the log to fit on must be over 0 and at most 1");
  experiment = conditioned(std::move(experiment));
  if (fraction == 1) return experiment;
  const auto frames =
      static_cast<std::size_t>(std::ceil(fraction * static_cast<double>(experiment.log->frames.size())));
  experiment.log = std::make_shared<Log>(first_frames(*experiment.log, frames));
  return experiment;
}

/// All the poses of one SLAM run share its map's drift, and so are hardly more than one sample. Where they
/// and the innovations both bear the sigmas out, a search by the truth would only fit that sample's luck.
bool truth_has_nothing_to_add(const Run& run) {
  constexpr double nis_tolerance = 0.15;
  if (run.failure || run.parameters()[key::filter::task] != Task::slam ||
      !run.experiment.traits.has_sightings)
    return false;
  const Diagnosis diagnosis = diagnose(run);
  return diagnosis.verdict == Verdict::consistent &&
         std::abs(diagnosis.nis_ratio.value_or(0) - 1) < nis_tolerance;
}

/// For the truth objective, whose poses share their errors for too long to be fitted one by one.
class NoiseSearch {
 public:
  NoiseSearch(Experiment experiment, std::vector<std::string> names, const TuningOptions& options)
      : experiment_(std::move(experiment)),
        names_(std::move(names)),
        most_evaluations_(40 * static_cast<int>(names_.size()) + 20),
        progress_([this, &options](double /*fraction of one run*/) {
          options.progress.report(0.95 *
                                  std::min(1.0, static_cast<double>(evaluations_) / most_evaluations_));
          return true;
        }) {
    for (const std::string& name : names_) {
      const Range fit = parameter(name).fit;
      const double value = experiment_.parameters.number(name);
      // A logarithmic search cannot leave zero, so start in the middle of the bounds.
      best_.push_back(std::log(value > fit.low ? value : std::sqrt(fit.low * fit.high)));
      bounds_.push_back({std::log(fit.low), std::max(best_.back(), std::log(fit.high))});
    }
  }

  Assignments run() {
    try_all({best_});
    survey();
    const double scale = least_;
    const auto cost = [&](std::span<const double> point) {
      const LogValues values(point.begin(), point.end());
      const double result = cost_of(assignments(values));
      note(values, result);
      // Overconfidence costs without bound, which would swamp the search's quadratic model.
      return std::asinh(std::min(result, 1e9) - std::min(scale, 1e9));
    };
    minimize(cost, {best_, bounds_, 0.5, 0.01, std::max(1, most_evaluations_ - evaluations_)});
    return without_needless_noise(assignments(best_, 4));
  }

  [[nodiscard]] int evaluations() const { return evaluations_; }

 private:
  [[nodiscard]] Assignments assignments(const LogValues& values, int digits = 17) const {
    Assignments result;
    for (std::size_t i = 0; i < names_.size(); ++i)
      result[names_[i]] = format_number(std::exp(values[i]), digits);
    return result;
  }

  double cost_of(const Assignments& values) {
    Experiment trial = experiment_;
    trial.parameters.apply(values);
    ++evaluations_;
    progress_.report(0);
    return objective_cost(*compute_run(trial, {.progress = progress_}), Objective::truth);
  }

  void note(const LogValues& values, double cost) {
    if (!(cost < least_)) return;
    least_ = cost;
    best_ = values;
  }

  void try_all(std::vector<LogValues> points) {
    std::vector<double> costs(points.size());
    parallel_for(points.size(), 0, {}, [&](std::size_t i, const Progress& /*stop*/) {
      for (std::size_t j = 0; j < names_.size(); ++j)
        points[i][j] = std::clamp(points[i][j], bounds_[j].low, bounds_[j].high);
      costs[i] = cost_of(assignments(points[i]));
    });
    for (std::size_t i = 0; i < points.size(); ++i) note(points[i], costs[i]);
  }

  /// Long steps first, all sigmas together and then each alone: a start that is far off can sit on a
  /// plateau.
  void survey() {
    const auto stride = [&](std::size_t first, std::size_t last, std::initializer_list<double> factors) {
      std::vector<LogValues> points;
      for (const double factor : factors) {
        points.push_back(best_);
        for (std::size_t j = first; j < last; ++j) points.back()[j] += std::log(factor);
      }
      try_all(std::move(points));
    };
    stride(0, names_.size(), {0.1, 0.3, 3, 10});
    for (std::size_t j = 0; j < names_.size(); ++j) stride(j, j + 1, {0.1, 0.3, 3, 10});
  }

  /// A sigma that was zero stays zero unless the fit really gains by it, and a fit that gains nothing is
  /// undone.
  Assignments without_needless_noise(Assignments fitted) {
    constexpr double real_gain = 2e-3;
    double cost = cost_of(fitted);
    Assignments unchanged;
    for (const std::string& name : names_) {
      unchanged[name] = experiment_.parameters.text(name);
      if (experiment_.parameters.number(name) != 0) continue;
      const Assignments without = overlay(fitted, {{name, "0"}});
      if (const double cost_without = cost_of(without); cost_without < cost + real_gain) {
        fitted = without;
        cost = cost_without;
      }
    }
    return cost < cost_of(unchanged) ? fitted : unchanged;
  }

  Experiment experiment_;
  std::vector<std::string> names_;
  int most_evaluations_;
  std::atomic<int> evaluations_ = 0;
  Progress progress_;
  std::vector<Range> bounds_;
  LogValues best_;
  double least_ = std::numeric_limits<double>::infinity();
};

}  // namespace

std::vector<std::string> tunable_parameters(const Experiment& experiment) {
  // Asked of a recorded log, the table leaves out what only a linked simulator reads.
  LogTraits traits = experiment.traits;
  traits.simulated = false;
  std::vector<std::string> names;
  for (const ParameterSpec* spec : parameters_for(traits)) {
    if (spec->is_fitted_noise() && experiment.parameters.applies(*spec, traits)) names.push_back(spec->name);
  }
  return names;
}

Assignments hold_true_noise(const Experiment& experiment) {
  return experiment.traits.simulated ? unlink_simulator(experiment.parameters) : Assignments{};
}

Tuning tune(const Experiment& experiment, const TuningOptions& options) {
  check_objective(experiment, options.objective);
  const std::vector<std::string> tunable = tunable_parameters(experiment);
  if (tunable.empty()) throw InputError("this filter has no noise parameter to fit");
  std::vector<std::string> names;
  for (const std::string& asked : options.parameters.empty() ? tunable : options.parameters) {
    const ParameterSpec& spec = parameter(asked);
    const std::string& name =
        spec.stream == experiment.log->stream(0).name ? plain_row(spec).name : spec.name;
    if (std::find(tunable.begin(), tunable.end(), name) == tunable.end()) {
      throw InputError(name + " cannot be fitted here; choose among " + join(tunable, ", "));
    }
    if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
  }

  Tuning tuning;
  tuning.before = compute_run(experiment, {.progress = options.progress.part(0, 0)});
  const bool skips_truth = options.objective == Objective::truth && options.fraction == 1 &&
                           truth_has_nothing_to_add(*tuning.before);
  if (options.objective == Objective::truth && !skips_truth) {
    NoiseSearch search(first_part(experiment, options.fraction), names, options);
    tuning.fitted = search.run();
    tuning.evaluations = search.evaluations();
  } else {
    // A scan match depends on the filter's own prediction, so walls or pillars stand in for it.
    const Experiment with_landmarks = with_landmarks_for_scans(experiment);
    const std::vector<std::string> shared = tunable_parameters(with_landmarks);
    std::erase_if(names, [&](const std::string& name) { return std::ranges::count(shared, name) == 0; });
    if (names.empty()) throw InputError("the sigmas of a scan match can be fitted only to true poses");
    fit::FittedNoise fitted = fit::fit_noise_to_innovations(first_part(with_landmarks, options.fraction),
                                                            names, options.progress.part(0, 0.95));
    tuning.fitted = std::move(fitted.values);
    tuning.evaluations = fitted.runs;
  }
  tuning.changes = overlay(hold_true_noise(experiment), tuning.fitted);
  Experiment tuned = experiment;
  tuned.parameters.apply(tuning.changes);
  tuning.after = compute_run(tuned, {.progress = options.progress.part(0.95, 1)});
  tuning.cost_before = objective_cost(*tuning.before, options.objective);
  tuning.cost_after = objective_cost(*tuning.after, options.objective);
  if (!skips_truth || tuning.cost_after < tuning.cost_before) return tuning;

  for (auto& [name, value] : tuning.fitted) value = experiment.parameters.text(name);
  tuning.changes = overlay(hold_true_noise(experiment), tuning.fitted);
  tuning.after = tuning.before;
  tuning.cost_after = tuning.cost_before;
  return tuning;
}

Eigen::MatrixXd objective_grid(const Experiment& experiment, Objective objective, const GridAxis& x,
                               const GridAxis& y, const Progress& progress) {
  check_objective(experiment, objective);
  Eigen::MatrixXd costs(y.values.size(), x.values.size());
  parallel_for(costs.size(), 0, progress, [&](std::size_t cell, const Progress& stop) {
    Experiment trial = experiment;
    trial.parameters.set_number(x.parameter, x.values[cell / y.values.size()]);
    trial.parameters.set_number(y.parameter, y.values[cell % y.values.size()]);
    costs.data()[cell] = objective_cost(*compute_run(trial, {.progress = stop}), objective);
  });
  return costs;
}

}  // namespace slamscope
