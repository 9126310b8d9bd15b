#include "core/checking/path/search/audit.h"

#include <algorithm>

#include "core/checking/mistakes.h"
#include "core/checking/path/search/moves.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"

namespace slamscope::checking {
namespace {

constexpr int fewest_rows = 8;

/// How far each row is from a hypothesis's.
struct Gaps {
  std::vector<double> pose;        ///< [m, rad]
  std::vector<double> rounding;    ///< of the pose
  std::vector<double> covariance;  ///< as a share of the variances
};

/// None is less than its rounding.
Gaps gaps_of(ReplayScorer& scorer, const FilterHypothesis& hypothesis, const Window& window) {
  const PathProblem& problem = scorer.problem();
  Gaps gaps;
  const auto or_worst = [](double gap) { return std::isfinite(gap) ? gap : 1e30; };
  scorer.replay(
      hypothesis, window.cut_to(scorer.row_count(hypothesis)), [&](std::size_t index, const Replayed& ours) {
        const std::size_t row = problem.pairing(hypothesis).rows[index].row;
        const EstimateExtras& theirs = problem.estimate.extras[row];
        const Vector3 sigma = theirs.covariance->diagonal().cwiseAbs().cwiseSqrt().cwiseMax(1e-12);
        const Matrix3 gap = (*theirs.covariance - ours.covariance).cwiseAbs() + theirs.covariance_rounding;
        const double rounding = gaps.rounding.emplace_back(problem.tolerance(hypothesis, row).norm());
        gaps.pose.push_back(
            or_worst(pose_difference(problem.their_pose(hypothesis, row), ours.pose).norm() + rounding));
        gaps.covariance.push_back(or_worst(gap.cwiseQuotient(sigma * sigma.transpose()).norm()));
        return true;
      });
  return gaps;
}

double median_at(const std::vector<std::size_t>& rows, const std::vector<double>& values) {
  std::vector<double> chosen;
  chosen.reserve(rows.size());
  for (const std::size_t row : rows) chosen.push_back(values[std::min(row, values.size() - 1)]);
  return upper_median(std::move(chosen)).value_or(0);
}

std::vector<std::size_t> missed_updates(const PathProblem& problem, const Trial& trial,
                                        const Window& window) {
  std::vector<std::size_t> rows;
  for (Eigen::Index i = 1; i < trial.residuals.cols(); ++i) {
    if (problem.pairing(trial.hypothesis).rows[i].is_measured &&
        trial.residuals.col(i).cwiseAbs().maxCoeff() > 5 * residual_bound(window))
      rows.push_back(i);
  }
  return rows;
}

/// In the usual row that no filter gives. Each is a share of what that row's updates change.
struct UsualGaps {
  double pose;        ///< of the whole step
  double correction;  ///< of the pose, given their P; NaN in SLAM
  double rounding;
  double covariance;
};

Stage place_of_gaps(const UsualGaps& gaps) {
  constexpr double slight = 0.01;
  const bool corrects_rightly =
      gaps.correction < std::min(slight, std::max(gaps.pose / 30, 2 * gaps.rounding));
  if (corrects_rightly)
    return gaps.covariance > 3 * gaps.correction ? Stage::predict_covariance : Stage::none;
  // The poses at which H is taken follow the innovations, so P does not quite escape them.
  // Other sigmas can hide a slight fault of H in P, and in SLAM any fault moves our map off theirs.
  const bool is_telling = gaps.pose > (std::isnan(gaps.correction) ? 2 : 0.1);
  if (is_telling && gaps.covariance < std::min(5 * slight, gaps.pose / 100)) return Stage::innovation;
  // Any other stage would have left one of the two right.
  const bool both_fail = gaps.correction > std::max(slight, 10 * gaps.rounding) && gaps.covariance > slight;
  return both_fail ? Stage::gain : Stage::none;
}

/// Between sightings only predict acts, so there a restarted step shows its mean and its covariance alone.
Stage fault_between_sightings(ReplayScorer& scorer, const FilterHypothesis& hypothesis,
                              const Window& window) {
  const Eigen::ArrayXXd sizes = scorer.score(hypothesis, window).sizes.sqrt();
  const double bound = 5 * residual_bound(window);
  int quiet = 0;
  int wrong_means = 0;
  int wrong_covariances = 0;
  for (int i = 0; i < sizes.cols(); ++i) {
    if (!scorer.problem().pairing(hypothesis).is_quiet(i)) continue;
    ++quiet;
    wrong_means += sizes(0, i) > bound ? 1 : 0;
    wrong_covariances += window.uses_extras && std::max(sizes(1, i), sizes(2, i)) > bound ? 1 : 0;
  }
  // A parked robot shows neither.
  const int enough = std::max(fewest_rows, quiet / 5);
  return wrong_means >= enough         ? Stage::predict_mean
         : wrong_covariances >= enough ? Stage::predict_covariance
                                       : Stage::none;
}

bool has_whole_covariance(const PathProblem& problem) {
  const std::vector<EstimateExtras>& extras = problem.estimate.extras;
  return !extras.empty() && extras.front().covariance && extras.front().covariance->allFinite();
}

class Auditor {
 public:
  Auditor(ReplayScorer& scorer, const BestCandidate& leader, double work)
      : scorer_(scorer),
        problem_(scorer.problem()),
        work_(work),
        rows_(3 * scorer.opening_rows(leader.closest) +
              (leader.proven.rows > 0
                   ? rows_past(std::min(leader.proven.rows, scorer.row_count(leader.hypothesis)))
                   : 0)) {
    const FilterHypothesis sound = leader.closest.without_bugs();
    seeds_ = {leader.closest, sound, with_given_sigmas(sound, problem_)};
    for (const int task : {sound.choice[Choice::task], problem_.given.choice[Choice::task]})
      seeds_.push_back(plain_start(scorer, sound, task));
  }

  Audited run() {
    audited_.place = audit_predict();
    if (audited_.place == Stage::none && has_whole_covariance(problem_)) audited_.place = audit_updates();
    return audited_;
  }

 private:
  Trial fit(const Window& window, const Effort& effort) {
    scorer_.allow(work_ / 3);
    std::vector<FilterHypothesis> seeds = seeds_;
    seeds.insert(seeds.end(), audited_.fits.begin(), audited_.fits.end());
    if (effort.avoids) std::erase_if(seeds, effort.avoids);
    Trial trial = best_first_search(scorer_, seeds, window, effort);
    audited_.fits.push_back(trial.hypothesis);
    return trial;
  }

  Stage audit_predict() {
    const Window window{1500, true, has_whole_covariance(problem_), Audit::predict};
    const std::size_t rows = std::min(window.rows, scorer_.row_count(seeds_.front()));
    int quiet = 0;
    for (std::size_t i = 0; i < rows; ++i) quiet += problem_.pairing(seeds_.front()).is_quiet(i) ? 1 : 0;
    if (quiet < 2 * fewest_rows) return Stage::none;
    return fault_between_sightings(scorer_, fit(window, {window.uses_extras ? 1 : 0}).hypothesis, window);
  }

  Stage audit_updates() {
    const Window window{rows_, true, true};
    const Window of_correction{rows_, true, true, Audit::correction};
    // P does not show the sign of a row of H, so one wrong entry would pass for another and clear the gain.
    const auto mistypes_h = [](const FilterHypothesis& hypothesis) {
      return hypothesis.bug[Bug::measurement_jacobian] != 0 ||
             hypothesis.bug[Bug::bearing_jacobian_sign] != 0;
    };
    const FilterHypothesis by_covariance =
        fit({rows_, true, true, Audit::covariance}, {1, true, false, mistypes_h}).hypothesis;
    // Beside a map, the pose's covariance is too little to give the gain.
    const bool gives_gain = !by_covariance.maps();
    const auto maps = [](const FilterHypothesis& hypothesis) { return hypothesis.maps(); };
    const FilterHypothesis by_correction =
        gives_gain ? fit(of_correction, {1, true, false, maps}).hypothesis : by_covariance;
    const Trial whole = fit(window, {0});
    const std::vector<std::size_t> missed = missed_updates(problem_, whole, window);
    if (std::ssize(missed) < fewest_rows) return Stage::none;

    const auto blind = [](const FilterHypothesis& hypothesis) {
      return hypothesis.with(Bug::sightings_skipped, SkippedForm::all);
    };
    const double size = median_at(missed, gaps_of(scorer_, blind(whole.hypothesis), window).pose);
    const double shrinkage = median_at(missed, gaps_of(scorer_, blind(by_covariance), window).covariance);
    const Gaps gaps = gaps_of(scorer_, whole.hypothesis, window);
    const double correction =
        gives_gain ? median_at(missed, gaps_of(scorer_, by_correction, of_correction).pose) : std::nan("");
    return place_of_gaps(
        {.pose = median_at(missed, gaps.pose) / size,
         .correction = correction / size,
         .rounding = median_at(missed, gaps.rounding) / size,
         .covariance = median_at(missed, gaps_of(scorer_, by_covariance, window).covariance) /
                       std::min(shrinkage, 1.0)});
  }

  ReplayScorer& scorer_;
  const PathProblem& problem_;
  double work_;
  std::size_t rows_;
  std::vector<FilterHypothesis> seeds_;
  Audited audited_;
};

}  // namespace

Audited audit_stages(ReplayScorer& scorer, const BestCandidate& leader, double work) {
  return Auditor(scorer, leader, work).run();
}

std::string_view grounds_for(Stage audited) {
  switch (audited) {
    case Stage::predict_mean:
      return "Your pose is off even where there is no sighting.";
    case Stage::predict_covariance:
      return "Your covariance columns do not grow as they should, whatever your updates do. A noise model "
             "that is not searched would do that too.";
    case Stage::innovation:
      return "Your covariance columns are right at every step, and your poses are not.";
    default:
      return "Neither your covariance columns nor the corrections that follow from them are right. Two "
             "faults, or an R that changes, would do that too.";
  }
}

}  // namespace slamscope::checking
