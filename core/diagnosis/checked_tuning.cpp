#include "core/diagnosis/checked_tuning.h"

#include "core/experiment/start/default_start.h"
#include "core/log/excerpts.h"
#include "core/parameters/text.h"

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

}  // namespace

std::vector<Finding> faults_that_can_hide(std::vector<Finding> findings) {
  std::erase_if(findings, [](const Finding& finding) {
    return !finding.can_hide_in_noise() || (!finding.sure && finding.alternatives.empty());
  });
  return findings;
}

Diagnosis with_hidden_faults(Diagnosis verdict, const std::vector<Finding>& hidden) {
  if (hidden.empty()) return verdict;
  std::vector<std::string> titles;
  titles.reserve(hidden.size());
  for (const Finding& finding : hidden) titles.push_back(finding.title + ".");
  const std::string advice =
      " Diagnose gives the values, and calibrating applies them before it fits the noise.";
  if (verdict.verdict == Verdict::overconfident || verdict.verdict == Verdict::lost) {
    verdict.explanation += " Sigmas cannot mend what was found: " + join(titles, " ") + advice;
    return verdict;
  }
  verdict.verdict = Verdict::hides_a_fault;
  verdict.sure = true;
  verdict.explanation = "The sigmas only cover a systematic error. " + join(titles, " ") + advice;
  return verdict;
}

CheckedTuning tune_and_check(const Experiment& experiment, const TuningOptions& options) {
  CheckedTuning result{tune(experiment, during(options, 0, 0.6)), {}, {}, {}, {}};
  result.hidden = faults_that_can_hide(
      find_faults(experiment, options.progress.part(0.6, 1), Thoroughness::opening).findings);
  result.verdict = with_hidden_faults(diagnose(*result.tuning.after, options.objective == Objective::truth),
                                      result.hidden);
  return result;
}

CheckedTuning calibrate(const Experiment& experiment, const TuningOptions& options) {
  FaultReport report = find_faults(part_to_fit(experiment, options.fraction), options.progress.part(0, 0.6));
  const Assignments fixes = report.fixes(false);
  const Assignments changes = overlay(hold_true_noise(experiment), fixes);
  CheckedTuning result{tune(with_changes(experiment, changes), during(options, 0.6, 0.97)), {}, {}, {}, {}};
  Tuning& tuning = result.tuning;
  tuning.fitted = overlay(fixes, tuning.fitted);
  tuning.changes = overlay(changes, tuning.changes);
  tuning.before = compute_run(experiment, {.progress = options.progress.part(0.97, 1)});
  tuning.cost_before = objective_cost(*tuning.before, options.objective);
  std::erase_if(report.findings,
                [](const Finding& finding) { return finding.is_about_noise() || finding.fix.empty(); });
  result.limits = std::move(report.limits);
  result.applied = std::move(report.findings);
  result.verdict = diagnose(*tuning.after, options.objective == Objective::truth);
  return result;
}

}  // namespace slamscope
