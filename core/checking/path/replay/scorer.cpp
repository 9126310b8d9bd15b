#include "core/checking/path/replay/scorer.h"

#include <algorithm>

#include "core/checking/path/numbers/coordinates.h"
#include "core/checking/path/replay/own_filter.h"
#include "core/checking/path/replay/perturbations.h"
#include "core/checking/path/replay/replica.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"

namespace slamscope::checking {
namespace {

constexpr double hopeless_residual = 1e13;

Eigen::ArrayXd usual_sizes(const Eigen::ArrayXXd& sizes, const std::vector<PairedRow>& rows, Audit audit) {
  Eigen::ArrayXd usual(sizes.rows());
  std::vector<double> measured;
  measured.reserve(sizes.cols());
  for (int group = 0; group < sizes.rows(); ++group) {
    measured.clear();
    for (int i = 0; i < sizes.cols(); ++i) {
      if (rows[i].is_measured != (audit == Audit::predict) && (group == 0 || sizes(group, i) > 0))
        measured.push_back(sizes(group, i));
    }
    usual[group] = upper_median(std::move(measured)).value_or(0);
  }
  return usual;
}

double price_of(const FilterHypothesis& hypothesis, const FilterHypothesis& given) {
  double price = 10.0 * hypothesis.bug_count();
  for (int i = 0; i < Choice::count; ++i) price += hypothesis.choice[i] != given.choice[i] ? 3 : 0;
  for (int i = 0; i < 2; ++i) price += hypothesis.limit[i] != given.limit[i] ? 4 : 0;
  if (const std::size_t perturbations = hypothesis.free_perturbations().count();
      perturbations > 0 && perturbations <= most_single_perturbations)
    price += 8 + 6 * static_cast<double>(perturbations);
  return price + (hypothesis.choice[Choice::noise] >= Noise::both ? 4 : 0);
}

}  // namespace

void keep_best(std::vector<Trial>& trials, std::size_t count) {
  std::stable_sort(trials.begin(), trials.end(),
                   [](const Trial& a, const Trial& b) { return a.score < b.score; });
  trials.resize(std::min(count, trials.size()));
}

ReplayScorer::ReplayScorer(const PathProblem& problem, std::size_t usable_rows, Progress progress,
                           double most_work)
    : problem_(problem), usable_rows_(usable_rows), progress_(std::move(progress)), most_work_(most_work) {}

std::size_t ReplayScorer::row_count(const FilterHypothesis& hypothesis) const {
  const std::vector<PairedRow>& rows = problem_.pairing(hypothesis).rows;
  return std::partition_point(rows.begin(), rows.end(),
                              [&](const PairedRow& r) { return r.row < usable_rows_; }) -
         rows.begin();
}

std::size_t ReplayScorer::opening_rows(const FilterHypothesis& hypothesis) const {
  constexpr int enough_updates = 12;
  const std::vector<PairedRow>& rows = problem_.pairing(hypothesis).rows;
  std::size_t count = 0;
  for (int updates = 0; count < row_count(hypothesis) && updates < enough_updates; ++count)
    updates += rows[count].is_measured ? 1 : 0;
  return count;
}

void ReplayScorer::allow(double work) {
  earlier_work_ += std::exchange(work_, 0);
  allowed_ = granted_ = work;
}

void ReplayScorer::allow_more() { allowed_ = std::max(allowed_, work_ + granted_ / 2); }

// Most checks end early, so the first work counts for more.
double ReplayScorer::fraction_done() const {
  return std::sqrt(std::min(1.0, work_of_all_stages() / most_work_));
}

void ReplayScorer::replay(const FilterHypothesis& hypothesis, const Window& window, const RowVisitor& visit) {
  progress_.report(fraction_done());
  const auto watched = [&](std::size_t index, const Replayed& ours) {
    if (index % 64 == 63) progress_.report(fraction_done());
    return visit(index, ours);
  };
  work_ += (problem_.replicable ? replay_replica : replay_own_filter)(problem_, hypothesis, window, watched);
}

std::shared_ptr<const Labels> ReplayScorer::label(const FilterHypothesis& hypothesis) {
  work_ += 50.0 * static_cast<double>(problem_.sightings.size());
  return label_sightings(problem_, hypothesis, progress_.part(fraction_done(), fraction_done()));
}

int ReplayScorer::width(const Window& window) const {
  return window.uses_extras ? 9 + 3 * static_cast<int>(problem_.estimate.landmark_ids.size()) : 3;
}

[[gnu::flatten]] void ReplayScorer::compare(const FilterHypothesis& hypothesis, const Window& window,
                                            std::size_t index, const Replayed& ours,
                                            Eigen::Ref<Eigen::VectorXd> residual) const {
  const std::size_t row = problem_.pairing(hypothesis).rows[index].row;
  Vector3 tolerance = problem_.tolerance(hypothesis, row);
  if (window.restarts)
    tolerance.setConstant(
        std::max(tolerance.maxCoeff(), problem_.tolerance(hypothesis, row - (row > 0 ? 1 : 0)).maxCoeff()));
  residual.setZero();
  if (window.audit == Audit::predict && !problem_.pairing(hypothesis).is_quiet(index)) return;
  if (window.audit != Audit::covariance)
    residual.head<3>() =
        pose_difference(problem_.their_pose(hypothesis, row), ours.pose).cwiseQuotient(tolerance);
  if (window.uses_extras && window.audit != Audit::correction) {
    const EstimateExtras& extras = problem_.estimate.extras[row];
    for (int i = 0, at = 3; i < 3 && extras.covariance; ++i) {
      for (int j = i; j < 3; ++j, ++at) {
        const Matrix3& P = *extras.covariance;
        if (std::isnan(P(i, j))) continue;
        // P follows the pose, so the pose's rounding blurs it too.
        const double blur = (1e-5 + tolerance.maxCoeff()) * std::sqrt(std::abs(P(i, i) * P(j, j))) + 1e-14;
        residual[at] = (P(i, j) - ours.covariance(i, j)) / (blur + extras.covariance_rounding.maxCoeff());
      }
    }
    for (std::size_t i = 0; i < ours.landmarks.size() && window.audit == Audit::none; ++i) {
      if (const Point gap = extras.landmarks[i] - ours.landmarks[i]; gap.allFinite())
        residual.segment<2>(9 + 3 * static_cast<Eigen::Index>(i)) =
            gap / (5 * tolerance.maxCoeff() + extras.landmark_rounding);
    }
  }
  for (double& value : residual) value = std::abs(value) < hopeless_residual ? value : hopeless_residual;
}

Trial ReplayScorer::score(FilterHypothesis hypothesis, const Window& window) {
  const std::size_t rows = std::min(window.rows, row_count(hypothesis));
  Trial trial{std::move(hypothesis),
              Eigen::MatrixXd::Constant(width(window), static_cast<Eigen::Index>(rows), hopeless_residual)};
  replay(trial.hypothesis, window.cut_to(rows), [&](std::size_t index, const Replayed& ours) {
    compare(trial.hypothesis, window, index, ours, trial.residuals.col(static_cast<Eigen::Index>(index)));
    return true;
  });
  work_ += static_cast<double>(rows);
  // Free numbers can make a few rows exact, so a row gains only so much by being better than most.
  trial.sizes.resize(width(window) / 3, trial.residuals.cols());
  for (Eigen::Index i = 0; i < trial.sizes.size(); ++i)
    trial.sizes(i) = trial.flat().segment<3>(3 * i).squaredNorm();
  trial.usual = usual_sizes(trial.sizes, problem_.pairing(trial.hypothesis).rows, window.audit);
  trial.misfit = 1.5 * (1 + (trial.sizes.colwise() + 1e-3 * trial.usual) / 4).log().sum();
  // A pairing that leaves a row out gains nothing by it.
  const auto usual = static_cast<double>(std::min(window.rows, row_count(problem_.given)));
  trial.misfit =
      rows == 0 ? hopeless_residual : trial.misfit * std::max(usual, 1.0) / static_cast<double>(rows);
  trial.score = trial.misfit + price_of(trial.hypothesis, problem_.given) +
                negative_log_prior(trial.hypothesis, problem_.used_numbers(trial.hypothesis), problem_);
  trial.holds = rows > 0 && trial.residuals.cwiseAbs().maxCoeff() <= residual_bound(window);
  return trial;
}

std::size_t ReplayScorer::rows_held(const FilterHypothesis& hypothesis, const Window& window) {
  std::size_t held = 0;
  Eigen::VectorXd residual(width(window));
  replay(hypothesis, window.cut_to(row_count(hypothesis)), [&](std::size_t index, const Replayed& ours) {
    compare(hypothesis, window, index, ours, residual);
    if (residual.cwiseAbs().maxCoeff() <= residual_bound(window)) ++held;
    return held > index;
  });
  return held;
}

bool ReplayScorer::holds_throughout(const FilterHypothesis& hypothesis, const Window& window) {
  return rows_held(hypothesis, window) >= std::min(window.rows, row_count(hypothesis));
}

}  // namespace slamscope::checking
