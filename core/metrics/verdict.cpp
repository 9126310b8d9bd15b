#include "core/metrics/verdict.h"

#include <algorithm>

#include "core/metrics/contradiction.h"
#include "core/metrics/run_figures.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

// One run's NEES is correlated over hundreds of frames, so its mean strays far from 1 even when the filter is
// right. Innovations are nearly independent, and allow a tighter band.
constexpr Interval fair_nees{0.25, 2.5};
constexpr Interval fair_nis{0.6, 1.5};
// Of the NIS times the number of readings that tell as much as one, which is only roughly known.
constexpr Interval fair_correlated_nis{0.35, 6};
constexpr double least_correlation_factor = 1.6;
constexpr double small_nees = 0.5;  // too near 1 to judge by alone, but enough to back the innovations

constexpr const char* tune_or_diagnose = "Tune the noise, or diagnose the robot if that does not help.";

/// What one figure alone would conclude.
struct Assessment {
  Verdict verdict;
  MeanRatio ratio;
  Interval fair;
  std::string claim;        ///< the verdict in words
  std::string figures;      ///< the numbers behind it, as a sentence
  std::string advice = {};  ///< where it can be more specific than the verdict's own
};

Verdict verdict_on(double ratio, const Interval& fair) {
  return ratio > fair.high  ? Verdict::overconfident
         : ratio < fair.low ? Verdict::cautious
                            : Verdict::consistent;
}

std::string against_expected(const std::string& figure, double ratio, int degrees_of_freedom) {
  return "The mean " + figure + " is " + format_number(ratio * degrees_of_freedom, 3) +
         ", and should be about " + std::to_string(degrees_of_freedom) + ".";
}

Assessment assess_innovations(const InnovationFigures& figures) {
  const double factor = figures.correlation_factor;
  const bool is_correlated = factor > least_correlation_factor && !figures.may_share_errors;
  // A figure that chance could explain counts for nothing, however far off it is.
  const double spread = std::sqrt(figures.nis.band.high / figures.nis.band.low);
  const Interval plain{std::min(fair_nis.low, 1 / spread), std::max(fair_nis.high, spread)};
  Interval fair = plain;
  if (figures.may_share_errors) fair.low = 0;
  // A filter whose sigmas are too wide lags, which correlates its innovations too. So small ones never show
  // overconfidence.
  if (is_correlated)
    fair = {fair_correlated_nis.low / factor,
            std::clamp(fair_correlated_nis.high / factor, fair_nis.low, plain.high)};
  const Verdict verdict = verdict_on(figures.nis.value, fair);
  const Verdict at_first_sight = verdict_on(figures.nis.value, plain);
  Assessment assessment{verdict, figures.nis, fair, "The errors are about as large as the filter expects",
                        against_expected(figures.source.empty() ? "NIS" : figures.source + " NIS",
                                         figures.nis.value, figures.size)};
  const auto most_of_all = [&](const std::string& name) {
    return figures.source.empty() && figures.size > 1 ? ", most of all in " + name : "";
  };
  if (verdict == Verdict::cautious) {
    assessment.claim = "The errors are smaller than the filter expects" + most_of_all(figures.smallest);
  } else if (at_first_sight == Verdict::overconfident) {
    assessment.claim = "The errors are larger than the filter expects" + most_of_all(figures.largest);
  } else if (verdict != at_first_sight && is_correlated) {
    assessment.claim = verdict == Verdict::overconfident
                           ? "The ellipses are too small, because successive readings repeat the same error"
                           : "The sigmas are rightly wide, because successive readings repeat the same error";
    assessment.figures += " That holds for independent errors, but here about " + format_number(factor, 2) +
                          " readings in a row carry as much information as one.";
  } else if (verdict != at_first_sight) {
    assessment.claim = "The errors are no larger than the filter expects";
    assessment.figures += " That holds for independent errors, and these readings may share theirs.";
  }
  return assessment;
}

Assessment assess_poses(const PoseFigures& figures) {
  Assessment assessment{verdict_on(figures.nees.value, fair_nees), figures.nees, fair_nees,
                        "The ellipses are about the right size for the pose's true error",
                        against_expected("NEES", figures.nees.value, 3)};
  if (assessment.verdict == Verdict::cautious)
    assessment.claim = "The ellipses are larger than the pose's true error calls for";
  if (assessment.verdict == Verdict::overconfident) {
    assessment.claim = "The ellipses are too small for the pose's true error";
    constexpr double outlying = 10;  // no spread of noise puts a mean NEES this far above its median
    if (figures.median_ratio < fair_nees.high && figures.nees.value > outlying * figures.median_ratio) {
      assessment.claim += " in a part of the run";
      assessment.advice = "Find what happens there before you tune the noise.";
    } else if (figures.excess_is_sideways) {
      assessment.claim += ", most of all sideways";
      assessment.advice = "Allow for more sideways slip (motion.sigma_lateral).";
    }
  }
  return assessment;
}

/// Overconfidence in any figure decides. Otherwise the NEES, where there is truth, outranks innovations that
/// are only correlated over time.
Assessment decide(const std::optional<PoseFigures>& poses,
                  const std::vector<InnovationFigures>& innovations) {
  std::vector<Assessment> all;
  if (poses) all.push_back(assess_poses(*poses));
  for (const InnovationFigures& figures : innovations) {
    const Assessment assessment = assess_innovations(figures);
    const bool is_only_correlated =
        figures.correlation_factor > least_correlation_factor && figures.nis.value <= fair_nis.high;
    // Small, correlated innovations mean "too cautious" only if the NEES is small too.
    const bool pose_agrees =
        poses && assessment.verdict == Verdict::cautious && poses->nees.value < small_nees;
    if (poses && is_only_correlated && !pose_agrees) continue;
    all.push_back(assessment);
  }
  for (const Verdict verdict : {Verdict::overconfident, Verdict::cautious}) {
    const auto found = std::find_if(
        all.begin(), all.end(), [&](const Assessment& assessment) { return assessment.verdict == verdict; });
    if (found != all.end()) return *found;
  }
  return all.front();
}

bool rejects_most_fixes(const Run& run) {
  int surplus = 0;
  for (const FrameRecord& record : run.frames)
    surplus += record.events.gps_rejected ? 1 : record.events.gps_used ? -1 : 0;
  return surplus > 2;
}

bool gates_out_many_sightings(const Run& run) {
  const auto gated = std::count_if(run.decisions.begin(), run.decisions.end(), [](const Decision& decision) {
    return decision.reason == Reason::outside_gate || decision.reason == Reason::outlier ||
           decision.reason == Reason::between_gates;
  });
  return gated > 10 && 2 * gated > std::ssize(run.decisions);
}

}  // namespace

std::string_view describe(Verdict verdict) {
  switch (verdict) {
    case Verdict::consistent:
      return "consistent";
    case Verdict::overconfident:
      return "overconfident";
    case Verdict::cautious:
      return "too cautious";
    case Verdict::hides_a_fault:
      return "hides a fault";
    case Verdict::lost:
      return "lost";
    case Verdict::unknown:
      break;
  }
  return "no verdict";
}

Diagnosis diagnose(const Run& run, bool use_truth) {
  const std::vector<InnovationFigures> innovations = innovation_figures(run);
  const std::optional<PoseFigures> poses = use_truth ? pose_figures(run) : std::nullopt;
  Diagnosis diagnosis;
  if (poses) diagnosis.nees_ratio = poses->nees.value;
  if (!innovations.empty()) {
    diagnosis.nis_ratio = innovations.front().nis.value;
    diagnosis.autocorrelation = innovations.front().correlation;
  }
  if (const std::optional<Contradiction> lost = find_contradiction(run)) {
    diagnosis.verdict = Verdict::lost;
    diagnosis.sure = true;
    diagnosis.lost_since = run.log().frames[lost->frame].time;
    explain(*lost, run, diagnosis);
    return diagnosis;
  }
  if (const bool fixes = rejects_most_fixes(run); fixes || gates_out_many_sightings(run)) {
    diagnosis.verdict = Verdict::overconfident;
    diagnosis.sure = true;
    diagnosis.explanation = std::string(fixes ? "Most GPS fixes" : "Most sightings") +
                            " are rejected as too far from their prediction, so the filter is lost.";
    diagnosis.advice = "Check the start pose and tune the noise, or diagnose the robot.";
    diagnosis.details = "More than half of them fall outside the gate.";
    return diagnosis;
  }
  if (!poses && innovations.empty()) {
    diagnosis.explanation =
        run.parameters()[key::filter::task] == Task::odometry
            ? "Odometry alone can be judged only against true poses, and this log has too few."
            : "There are too few matched sightings, GPS fixes or true poses to judge the filter.";
    return diagnosis;
  }

  const Assessment assessment = decide(poses, innovations);
  diagnosis.verdict = assessment.verdict;
  diagnosis.ratio_band = assessment.ratio.band;
  diagnosis.sure = verdict_on(assessment.ratio.band.low, assessment.fair) ==
                   verdict_on(assessment.ratio.band.high, assessment.fair);
  diagnosis.explanation =
      assessment.claim + (diagnosis.sure ? "." : ", though one run is not enough to be sure.");
  diagnosis.details = assessment.figures;
  diagnosis.advice = !assessment.advice.empty()                     ? assessment.advice
                     : assessment.verdict == Verdict::overconfident ? tune_or_diagnose
                     : assessment.verdict == Verdict::cautious ? "Tune the noise to get tighter ellipses."
                                                               : "";
  if (const auto pattern =
          assessment.verdict == Verdict::overconfident ? std::nullopt : pattern_in_corrections(run)) {
    diagnosis.verdict = Verdict::hides_a_fault;
    diagnosis.sure = true;
    diagnosis.explanation = "The sigmas hide a systematic error: " + *pattern + ".";
    diagnosis.advice = "Diagnose the robot to find its cause.";
    diagnosis.details += " Random noise would leave no such pattern in the corrections.";
  }
  return diagnosis;
}

}  // namespace slamscope
