#include "core/checking/path/search/screening.h"

#include <algorithm>
#include <tuple>

#include <Eigen/Cholesky>

#include "core/checking/path/search/moves.h"

namespace slamscope::checking {
namespace {

template <typename Values>
bool merge_changes(const Values& base, Values& into, const Values& from) {
  for (std::size_t i = 0; i < base.size(); ++i) {
    if (from[i] == base[i]) continue;
    if (into[i] != base[i]) return false;
    into[i] = from[i];
  }
  return true;
}

using RankedPair = std::tuple<double, std::size_t, std::size_t>;

/// The best first, and no change in more than three of them.
std::vector<FilterHypothesis> first_pairs(std::vector<RankedPair> ranked, const FilterHypothesis& base,
                                          const std::vector<const FilterHypothesis*>& changes,
                                          std::size_t count) {
  std::sort(ranked.begin(), ranked.end());
  std::vector<int> uses(changes.size());
  std::vector<FilterHypothesis> hypotheses;
  for (const auto& [cost, i, j] : ranked) {
    if (hypotheses.size() == count) break;
    if (std::max(uses[i], uses[j]) == 3) continue;
    if (std::optional<FilterHypothesis> both = combined(base, *changes[i], *changes[j])) {
      hypotheses.push_back(std::move(*both));
      ++uses[i];
      ++uses[j];
    }
  }
  return hypotheses;
}

}  // namespace

std::optional<FilterHypothesis> combined(const FilterHypothesis& base, const FilterHypothesis& first,
                                         const FilterHypothesis& second) {
  FilterHypothesis both = first;
  const bool fits = merge_changes(base.choice, both.choice, second.choice) &&
                    merge_changes(base.bug, both.bug, second.bug) &&
                    merge_changes(base.limit, both.limit, second.limit);
  const bool maps_with_half = both.maps() && both.choice[Choice::reading] != base.choice[Choice::reading];
  return fits && !maps_with_half && both.bug_count() <= 3 ? std::optional(both) : std::nullopt;
}

std::vector<FilterHypothesis> promising_pairs(const Trial& parent, const Slopes& slopes,
                                              const std::vector<Trial>& changed) {
  const Eigen::VectorXd weights = cauchy_weights(parent, outlier_scale(parent)).cwiseSqrt();
  std::vector<const FilterHypothesis*> changes;
  Eigen::MatrixXd effects(weights.size(), std::ssize(changed) + 1);  // the parent's residuals come last
  for (const Trial& trial : changed) {
    if (trial.residuals.size() != weights.size()) continue;
    effects.col(std::ssize(changes)) = weights.cwiseProduct(trial.flat() - parent.flat());
    changes.push_back(&trial.hypothesis);
  }
  const Eigen::Index last = std::ssize(changes);
  effects.col(last) = weights.cwiseProduct(parent.flat());
  effects.conservativeResize(Eigen::NoChange, last + 1);
  if (!slopes.free.empty()) {
    const Eigen::MatrixXd J = weights.asDiagonal() * slopes.by_number;
    Eigen::MatrixXd curvature = J.transpose() * J;
    curvature.diagonal().array() += 1e-3 * effects.col(last).squaredNorm() / static_cast<double>(J.rows()) +
                                    1e-12 * curvature.trace() + 1e-12;
    const Eigen::MatrixXd refit = curvature.llt().solve(Eigen::MatrixXd(J.transpose() * effects));
    effects -= J * refit;
  }
  const Eigen::MatrixXd G = effects.transpose() * effects;
  const auto gain = [&](Eigen::Index i) { return G(i, i) + 2 * G(i, last); };
  std::vector<RankedPair> ranked;
  for (Eigen::Index i = 0; i < last; ++i) {
    for (Eigen::Index j = 0; j < i; ++j) {
      const double both = gain(i) + gain(j) + 2 * G(i, j);
      if (both < std::min({0.0, gain(i), gain(j)}) - 0.01 * (G(last, last) + both))
        ranked.emplace_back(both, i, j);
    }
  }
  return first_pairs(std::move(ranked), parent.hypothesis, changes, 6);
}

std::vector<FilterHypothesis> best_pairs(ReplayScorer& scorer, const FilterHypothesis& base,
                                         const Window& window) {
  const Trial parent = scorer.score(base, window);
  std::vector<FilterHypothesis> singles = other_choices(parent, scorer.problem(), false);
  for (FilterHypothesis& hypothesis : more_bugs(base, scorer.problem()))
    singles.push_back(std::move(hypothesis));
  std::vector<const FilterHypothesis*> changes;
  for (const FilterHypothesis& single : singles) {
    if (std::abs(scorer.score(single, window).misfit - parent.misfit) > 0.05) changes.push_back(&single);
  }
  std::vector<RankedPair> ranked;
  for (std::size_t i = 0; i < changes.size() && !scorer.is_spent(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (const std::optional<FilterHypothesis> both = combined(base, *changes[i], *changes[j]))
        ranked.emplace_back(scorer.score(*both, window).score, i, j);
    }
  }
  return first_pairs(std::move(ranked), base, changes, 24);
}

}  // namespace slamscope::checking
