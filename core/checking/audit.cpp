#include "core/checking/audit.h"

#include <algorithm>

#include "core/checking/bugs.h"
#include "core/checking/moves.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"

namespace slamscope::checking {
namespace {

constexpr int fewest_rows = 8;

/// How far each row is from a theory's.
struct Gaps {
  std::vector<double> pose;        ///< [m, rad]
  std::vector<double> rounding;    ///< of the pose
  std::vector<double> covariance;  ///< as a share of the variances
};

/// None is less than its rounding.
Gaps gaps_of(Judge& judge, const Theory& theory, const Window& window) {
  const Subject& subject = judge.subject();
  Gaps gaps;
  const auto or_worst = [](double gap) { return std::isfinite(gap) ? gap : 1e30; };
  judge.replay(theory, window.cut_to(judge.row_count(theory)), [&](std::size_t index, const Replayed& ours) {
    const std::size_t row = subject.pairing(theory).rows[index].row;
    const EstimateExtras& theirs = subject.estimate.extras[row];
    const Vector3 sigma = theirs.covariance->diagonal().cwiseAbs().cwiseSqrt().cwiseMax(1e-12);
    const Matrix3 gap = (*theirs.covariance - ours.covariance).cwiseAbs() + theirs.covariance_rounding;
    const double rounding = gaps.rounding.emplace_back(subject.tolerance(theory, row).norm());
    gaps.pose.push_back(
        or_worst(pose_difference(subject.their_pose(theory, row), ours.pose).norm() + rounding));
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

std::vector<std::size_t> missed_updates(const Subject& subject, const Trial& trial, const Window& window) {
  std::vector<std::size_t> rows;
  for (Eigen::Index i = 1; i < trial.residuals.cols(); ++i) {
    if (subject.pairing(trial.theory).rows[i].is_measured &&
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

Place place_of_gaps(const UsualGaps& gaps) {
  constexpr double slight = 0.01;
  const bool corrects_rightly =
      gaps.correction < std::min(slight, std::max(gaps.pose / 30, 2 * gaps.rounding));
  if (corrects_rightly)
    return gaps.covariance > 3 * gaps.correction ? Place::predict_covariance : Place::none;
  // The poses at which H is taken follow the innovations, so P does not quite escape them.
  // Other sigmas can hide a slight fault of H in P, and in SLAM any fault moves our map off theirs.
  const bool is_telling = gaps.pose > (std::isnan(gaps.correction) ? 2 : 0.1);
  if (is_telling && gaps.covariance < std::min(5 * slight, gaps.pose / 100)) return Place::innovation;
  // Any other stage would have left one of the two right.
  const bool both_fail = gaps.correction > std::max(slight, 10 * gaps.rounding) && gaps.covariance > slight;
  return both_fail ? Place::gain : Place::none;
}

/// Between sightings only predict acts, so there a restarted step shows its mean and its covariance alone.
Place fault_between_sightings(Judge& judge, const Theory& theory, const Window& window) {
  const Eigen::ArrayXXd sizes = judge.judge(theory, window).sizes.sqrt();
  const double bound = 5 * residual_bound(window);
  int quiet = 0;
  int wrong_means = 0;
  int wrong_covariances = 0;
  for (int i = 0; i < sizes.cols(); ++i) {
    if (!judge.subject().pairing(theory).is_quiet(i)) continue;
    ++quiet;
    wrong_means += sizes(0, i) > bound ? 1 : 0;
    wrong_covariances += window.uses_extras && std::max(sizes(1, i), sizes(2, i)) > bound ? 1 : 0;
  }
  // A parked robot shows neither.
  const int enough = std::max(fewest_rows, quiet / 5);
  return wrong_means >= enough         ? Place::predict_mean
         : wrong_covariances >= enough ? Place::predict_covariance
                                       : Place::none;
}

bool has_whole_covariance(const Subject& subject) {
  const std::vector<EstimateExtras>& extras = subject.estimate.extras;
  return !extras.empty() && extras.front().covariance && extras.front().covariance->allFinite();
}

class Auditor {
 public:
  Auditor(Judge& judge, const Lead& lead, double work)
      : judge_(judge),
        subject_(judge.subject()),
        work_(work),
        rows_(3 * judge.opening_rows(lead.closest) +
              (lead.proven.rows > 0 ? rows_past(std::min(lead.proven.rows, judge.row_count(lead.theory)))
                                    : 0)) {
    const Theory sound = lead.closest.without_bugs();
    seeds_ = {lead.closest, sound, with_given_sigmas(sound, subject_)};
    for (const int task : {sound.choice[Choice::task], subject_.given.choice[Choice::task]})
      seeds_.push_back(plain_start(judge, sound, task));
  }

  Audited run() {
    audited_.place = audit_predict();
    if (audited_.place == Place::none && has_whole_covariance(subject_)) audited_.place = audit_updates();
    return audited_;
  }

 private:
  Trial fit(const Window& window, const Effort& effort) {
    judge_.allow(work_ / 3);
    std::vector<Theory> seeds = seeds_;
    seeds.insert(seeds.end(), audited_.fits.begin(), audited_.fits.end());
    if (effort.avoids) std::erase_if(seeds, effort.avoids);
    Trial trial = climb(judge_, seeds, window, effort);
    audited_.fits.push_back(trial.theory);
    return trial;
  }

  Place audit_predict() {
    const Window window{1500, true, has_whole_covariance(subject_), Audit::predict};
    const std::size_t rows = std::min(window.rows, judge_.row_count(seeds_.front()));
    int quiet = 0;
    for (std::size_t i = 0; i < rows; ++i) quiet += subject_.pairing(seeds_.front()).is_quiet(i) ? 1 : 0;
    if (quiet < 2 * fewest_rows) return Place::none;
    return fault_between_sightings(judge_, fit(window, {window.uses_extras ? 1 : 0}).theory, window);
  }

  Place audit_updates() {
    const Window window{rows_, true, true};
    const Window of_correction{rows_, true, true, Audit::correction};
    // P does not show the sign of a row of H, so one wrong entry would pass for another and clear the gain.
    const auto mistypes_h = [](const Theory& theory) {
      return theory.bug[Bug::measurement_jacobian] != 0 || theory.bug[Bug::bearing_jacobian_sign] != 0;
    };
    const Theory by_covariance =
        fit({rows_, true, true, Audit::covariance}, {1, true, false, mistypes_h}).theory;
    // Beside a map, the pose's covariance is too little to give the gain.
    const bool gives_gain = !by_covariance.maps();
    const auto maps = [](const Theory& theory) { return theory.maps(); };
    const Theory by_correction =
        gives_gain ? fit(of_correction, {1, true, false, maps}).theory : by_covariance;
    const Trial whole = fit(window, {0});
    const std::vector<std::size_t> missed = missed_updates(subject_, whole, window);
    if (std::ssize(missed) < fewest_rows) return Place::none;

    const auto blind = [](const Theory& theory) {
      return theory.with(Bug::sightings_skipped, SkippedForm::all);
    };
    const double size = median_at(missed, gaps_of(judge_, blind(whole.theory), window).pose);
    const double shrinkage = median_at(missed, gaps_of(judge_, blind(by_covariance), window).covariance);
    const Gaps gaps = gaps_of(judge_, whole.theory, window);
    const double correction =
        gives_gain ? median_at(missed, gaps_of(judge_, by_correction, of_correction).pose) : std::nan("");
    return place_of_gaps({.pose = median_at(missed, gaps.pose) / size,
                          .correction = correction / size,
                          .rounding = median_at(missed, gaps.rounding) / size,
                          .covariance = median_at(missed, gaps_of(judge_, by_covariance, window).covariance) /
                                        std::min(shrinkage, 1.0)});
  }

  Judge& judge_;
  const Subject& subject_;
  double work_;
  std::size_t rows_;
  std::vector<Theory> seeds_;
  Audited audited_;
};

}  // namespace

Audited audit_stages(Judge& judge, const Lead& lead, double work) { return Auditor(judge, lead, work).run(); }

std::string_view grounds_for(Place audited) {
  switch (audited) {
    case Place::predict_mean:
      return "Your pose is off even where there is no sighting.";
    case Place::predict_covariance:
      return "Your covariance columns do not grow as they should, whatever your updates do. A noise model "
             "that is not searched would do that too.";
    case Place::innovation:
      return "Your covariance columns are right at every step, and no wrong step or new landmark was found "
             "that gives your poses.";
    default:
      return "Neither your covariance columns nor the corrections that follow from them are right. Two "
             "faults, or an R that changes, would do that too.";
  }
}

}  // namespace slamscope::checking
