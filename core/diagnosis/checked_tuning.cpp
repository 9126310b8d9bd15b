#include "core/diagnosis/checked_tuning.h"

#include <algorithm>

#include "core/diagnosis/filter/noise_findings.h"
#include "core/diagnosis/filter/trial.h"
#include "core/diagnosis/wording.h"
#include "core/experiment/start/default_start.h"
#include "core/log/excerpts.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/tuning/likelihood.h"
#include "core/tuning/noise.h"

namespace slamscope {
namespace {

TuningOptions during(TuningOptions options, double from, double to) {
  options.progress = options.progress.part(from, to);
  return options;
}

/// What is held out from the fit of the noise is held out from the diagnosis too.
Experiment part_to_fit(Experiment experiment, double fraction) {
  if (fraction > 0 && fraction < 1) {
    const double frames = std::ceil(fraction * static_cast<double>(experiment.log->frames.size()));
    experiment.log = std::make_shared<Log>(first_frames(*experiment.log, static_cast<std::size_t>(frames)));
  }
  return experiment;
}

/// Where the innovations are white and as large as expected, the model is right and so are its likeliest
/// sigmas. Any others could only be luckier.
bool model_is_right(const Run& run) {
  constexpr double tolerance = 0.15;
  const Diagnosis verdict = diagnose(run, false);
  return run.log().simulated || (verdict.nis_ratio && std::abs(*verdict.nis_ratio - 1) < tolerance &&
                                 std::abs(verdict.autocorrelation.value_or(0)) < tolerance);
}

/// Fitted sigmas that make a real log worse are given up for the stated ones, all scaled alike. That leaves
/// the gains, and so the path, as they were, and still gives ellipses of the right size. Returns what the
/// user should be told.
std::optional<std::string> keep_from_harm(const Experiment& experiment, const TuningOptions& options,
                                          Tuning& tuning) {
  constexpr double slack = 1.02;
  const faults::Merit before(*tuning.before);
  const std::string harm = faults::Merit(*tuning.after).harm_beside(before, slack);
  if (harm.empty() || model_is_right(*tuning.after)) return std::nullopt;
  std::vector<std::string> names;
  for (const auto& entry : tuning.fitted) names.push_back(entry.first);
  const fit::Noise noise(names, experiment.parameters);
  Experiment scaled = experiment;
  const double factor = fit::Likelihood(*tuning.before).best_factor();
  noise.scale(scaled.parameters, factor, factor);
  tuning.fitted = noise.values_in(scaled.parameters);
  for (auto& [name, value] : tuning.fitted) value = format_number(scaled.parameters.number(name), 4);
  scaled.parameters.apply(tuning.fitted);
  tuning.after = compute_run(scaled, {.progress = options.progress.part(1, 1)});
  const bool scaling_harms = !faults::Merit(*tuning.after).harm_beside(before, slack).empty();
  if (scaling_harms) {
    tuning.fitted = noise.values_in(experiment.parameters);
    tuning.after = tuning.before;
  }
  tuning.changes = tuning.fitted;
  tuning.cost_after = objective_cost(*tuning.after, options.objective);
  return std::string(scaling_harms ? "The sigmas are left as they were"
                                   : "All sigmas are scaled by one factor") +
         ", because with the best-fitting ones " + harm + ".";
}

CheckedTuning tune_harmlessly(const Experiment& experiment, const TuningOptions& options) {
  CheckedTuning result{tune(experiment, options), {}, {}, {}, {}};
  // True poses say little of how the noise is shared between the wheels and the sensors.
  if (options.objective == Objective::truth && experiment.traits.has_sightings &&
      experiment.parameters[key::filter::task] != Task::odometry &&
      diagnose(*result.tuning.after).verdict == Verdict::overconfident) {
    TuningOptions by_innovations = during(options, 1, 1);
    by_innovations.objective = Objective::innovation;
    if (Tuning other = tune(experiment, by_innovations);
        diagnose(*other.after).verdict == Verdict::consistent) {
      other.cost_before = result.tuning.cost_before;
      other.cost_after = objective_cost(*other.after, options.objective);
      other.evaluations += result.tuning.evaluations;
      result.tuning = std::move(other);
      result.limits.emplace_back(
          "The sigmas are fitted to the readings, because those that fit the true poses are too small for "
          "them.");
    }
  }
  if (auto notice = keep_from_harm(experiment, options, result.tuning))
    result.limits.push_back(std::move(*notice));
  return result;
}

void judge(CheckedTuning& result, const FaultReport& report, std::vector<Finding> not_applied) {
  result.verdict_before = verdict_with(*result.tuning.before, report.findings);
  result.tested = report.tested;
  result.hidden = faults_that_can_hide(std::move(not_applied));
  if (auto impossible = faults::find_impossible_noise(result.tuning.after->experiment))
    result.hidden.push_back(std::move(*impossible));
  Diagnosis tuned = diagnose(*result.tuning.after);
  // Tuning is what has just been done.
  if (tuned.verdict == Verdict::overconfident || tuned.verdict == Verdict::cautious)
    tuned.advice = tuned.verdict == Verdict::overconfident && tuned.sure
                       ? "Tuning did not cure this, so look for a fault in the robot or its log."
                       : "";
  result.verdict = with_hidden_faults(std::move(tuned), result.hidden);
}

}  // namespace

std::vector<Finding> faults_that_can_hide(std::vector<Finding> findings) {
  std::erase_if(findings, [](const Finding& finding) {
    return !finding.can_hide_in_noise() ||
           (!finding.sure && (finding.alternatives.empty() || !finding.times.empty()));
  });
  return findings;
}

Diagnosis with_hidden_faults(Diagnosis verdict, const std::vector<Finding>& hidden) {
  if (hidden.empty() || verdict.verdict == Verdict::unknown) return verdict;
  std::vector<std::string> titles;
  titles.reserve(hidden.size());
  for (const Finding& finding : hidden) titles.push_back("“" + finding.headline() + "”");
  if (verdict.verdict == Verdict::overconfident || verdict.verdict == Verdict::lost) {
    if (verdict.verdict == Verdict::lost) verdict.details += " " + verdict.advice;
    verdict.advice =
        "First deal with " + faults::in_a_sentence(titles) + ", which tuning the noise cannot fix.";
    return verdict;
  }
  verdict.verdict = Verdict::hides_a_fault;
  verdict.sure = true;
  verdict.explanation = "The sigmas hide a systematic error: " + faults::in_a_sentence(titles) + ".";
  verdict.advice = "Fix that first, then tune the noise.";
  return verdict;
}

Diagnosis verdict_with(const Run& run, std::vector<Finding> not_applied) {
  return with_hidden_faults(diagnose(run), faults_that_can_hide(std::move(not_applied)));
}

std::vector<Finding> not_mended(const FaultReport& report) {
  std::vector<Finding> left;
  std::ranges::copy_if(report.findings, std::back_inserter(left),
                       [](const Finding& finding) { return !finding.sure || finding.fix.empty(); });
  return left;
}

CheckedTuning tune_and_check(const Experiment& experiment, const TuningOptions& options) {
  CheckedTuning result = tune_harmlessly(experiment, during(options, 0, 0.8));
  const FaultReport report = find_faults(experiment, options.progress.part(0.8, 1), Thoroughness::opening);
  judge(result, report, report.findings);
  return result;
}

CheckedTuning calibrate(const Experiment& experiment, const TuningOptions& options) {
  constexpr double slack = 1.03;
  FaultReport report = find_faults(part_to_fit(experiment, options.fraction), options.progress.part(0, 0.5));
  const auto before = compute_run(experiment, {.progress = options.progress.part(0.5, 0.52)});
  const auto tuned_with = [&](const Assignments& fixes, const TuningOptions& own) {
    const Assignments changes = overlay(hold_true_noise(experiment), fixes);
    const Experiment mended = with_changes(experiment, changes);
    TuningOptions rest = own;
    if (rest.parameters.empty()) rest.parameters = tunable_parameters(mended);
    std::erase_if(rest.parameters, [&](const std::string& name) { return fixes.contains(name); });
    CheckedTuning result = tune_harmlessly(mended, rest);
    result.tuning.fitted = overlay(fixes, result.tuning.fitted);
    result.tuning.changes = overlay(changes, result.tuning.changes);
    return result;
  };
  const Assignments fixes = report.fixes(false);
  CheckedTuning result = tuned_with(fixes, during(options, 0.52, 0.95));
  const std::string harm = faults::Merit(*result.tuning.after).harm_beside(faults::Merit(*before), slack);
  const bool applies =
      harm.empty() || faults::is_set(experiment.parameters, fixes) || model_is_right(*result.tuning.after);
  if (!applies) {
    result = tuned_with({}, during(options, 0.95, 1));
    result.limits.push_back("No fix was applied, because with the sure fixes and retuned sigmas " + harm +
                            ".");
  }
  result.tuning.before = before;
  result.tuning.cost_before = objective_cost(*before, options.objective);
  for (Finding& finding : report.findings) {
    finding.sure = finding.sure && (applies || faults::is_set(experiment.parameters, finding.fix));
    if (!finding.is_about_noise())
      (applies && finding.sure && !finding.fix.empty() ? result.applied : result.left).push_back(finding);
  }
  result.limits.insert(result.limits.end(), report.limits.begin(), report.limits.end());
  judge(result, report, result.left);
  return result;
}

}  // namespace slamscope
