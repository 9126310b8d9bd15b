#include "core/diagnosis/filter/trial.h"

#include <algorithm>

#include "core/diagnosis/wording.h"
#include "core/experiment/start/default_start.h"
#include "core/math/pose.h"
#include "core/metrics/sharpness.h"
#include "core/metrics/summary.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::faults {

Merit::Merit(const Run& run) : has_failed(run.failure.has_value()), sharpness(scan_sharpness(run).estimate) {
  constexpr double least_leap = 0.5;  // [m]
  const Summary summary = summarize(run);
  error = summary.position_rmse ? summary.position_rmse : summary.landmark_aligned_rmse;
  for (std::size_t i = 1; sharpness && i < run.frames.size(); ++i) {
    const auto step = [&](Pose FrameRecord::*pose) {
      return (run.frames[i].*pose - run.frames[i - 1].*pose).head<2>().norm();
    };
    leaps += step(&FrameRecord::pose) > step(&FrameRecord::odometry) + least_leap ? 1 : 0;
  }
}

std::string Merit::harm_beside(const Merit& other, double slack) const {
  constexpr double least_blur = 0.008;
  if (has_failed && !other.has_failed) return "the filter stops";
  if (sharpness && other.sharpness && *sharpness < *other.sharpness - least_blur)
    return "the sharpness of the scans falls from " + format_number(*other.sharpness, 3) + " to " +
           format_number(*sharpness, 3);
  if (leaps > other.leaps && !(sharpness > other.sharpness.value_or(0) + 10 * least_blur))
    return "the path jumps";
  if (error && other.error && *error > slack * *other.error)
    return "the error against the log's ground truth rises from " + value_text("m", *other.error) + " to " +
           value_text("m", *error);
  return {};
}

Experiment with_plain_filter(Experiment experiment) {
  Parameters& p = experiment.parameters;
  p.apply({assign(key::filter::mistake, Mistake::none),
           assign(key::filter::algebra, Algebra::fast),
           {key::debug::overrides, ""}});
  if (p[key::filter::task] == Task::odometry) p.set(key::filter::task, Task::slam);
  return experiment;
}

void try_fixes(const Experiment& given, FaultReport& report, const Progress& progress) {
  // One SLAM run is one sample of its drift, so a right fix can make it a little worse.
  const double slack = given.parameters[key::filter::task] == Task::localization ? 1.15 : 2;
  const Experiment experiment = with_plain_filter(given);
  const auto is_on_trial = [&](const Finding& finding) {
    return finding.sure && !is_set(experiment.parameters, finding.fix);
  };
  const LogTraits& traits = experiment.traits;
  if (std::ranges::none_of(report.findings, is_on_trial) ||
      !(traits.any_stream(&StreamTraits::has_scans) || traits.has_truth || traits.has_map))
    return;
  const auto merit_with = [&](const Assignments& fixes) {
    return Merit(*compute_run(with_changes(experiment, fixes), {.progress = progress.part(0.5, 0.5)}));
  };
  // What mends the truth or the map mends the measure itself, so both runs have it.
  Assignments of_the_measure;
  for (const Finding& finding : report.findings) {
    if (finding.sure && (finding.cause == "truth_delay" || finding.fix.contains(key::map::swap_ids) ||
                         finding.fix.contains(key::map::move)))
      of_the_measure = with_fix(of_the_measure, finding.fix);
  }
  const Merit before = merit_with(of_the_measure);
  if (merit_with(report.fixes()).harm_beside(before, slack).empty()) return;
  std::vector<Finding*> tried;
  for (Finding& finding : report.findings) {
    if (is_on_trial(finding) && with_fix(of_the_measure, finding.fix) != of_the_measure)
      tried.push_back(&finding);
  }
  // They are taken one at a time, the largest first, and each stays if it does no harm.
  std::ranges::stable_sort(tried, std::greater(), &Finding::gain);
  Assignments kept = of_the_measure;
  std::map<Finding*, std::string> harms;
  // One that harms a run which is lost may help once another has mended it, so it gets a second turn.
  for (int turn = 0; turn < 2; ++turn) {
    const Assignments before_this_turn = kept;
    for (Finding* finding : tried) {
      if (turn > 0 && harms[finding].empty()) continue;
      const Assignments with_it = with_fix(kept, finding->fix);
      harms[finding] = merit_with(with_it).harm_beside(before, slack);
      if (harms[finding].empty()) kept = with_it;
    }
    if (kept == before_this_turn) break;
  }
  for (const auto& [finding, harm] : harms) {
    if (harm.empty()) continue;
    // A gap is in the log, whatever the filter makes of it.
    if (finding->cause == "gap") {
      finding->fix.clear();
      add_detail(*finding, "But with that fix " + harm + ", so it is not offered.");
    } else {
      add_doubt(*finding, "with the fix, " + harm);
    }
  }
}

}  // namespace slamscope::faults
