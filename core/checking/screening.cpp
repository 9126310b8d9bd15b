#include "core/checking/screening.h"

#include <algorithm>
#include <tuple>

#include <Eigen/Cholesky>

#include "core/checking/moves.h"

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
std::vector<Theory> first_pairs(std::vector<RankedPair> ranked, const Theory& base,
                                const std::vector<const Theory*>& changes, std::size_t count) {
  std::sort(ranked.begin(), ranked.end());
  std::vector<int> uses(changes.size());
  std::vector<Theory> theories;
  for (const auto& [cost, i, j] : ranked) {
    if (theories.size() == count) break;
    if (std::max(uses[i], uses[j]) == 3) continue;
    if (std::optional<Theory> both = combined(base, *changes[i], *changes[j])) {
      theories.push_back(std::move(*both));
      ++uses[i];
      ++uses[j];
    }
  }
  return theories;
}

}  // namespace

std::optional<Theory> combined(const Theory& base, const Theory& first, const Theory& second) {
  Theory both = first;
  const bool fits = merge_changes(base.choice, both.choice, second.choice) &&
                    merge_changes(base.bug, both.bug, second.bug) &&
                    merge_changes(base.limit, both.limit, second.limit);
  const bool maps_with_half = both.maps() && both.choice[Choice::reading] != base.choice[Choice::reading];
  return fits && !maps_with_half && both.bug_count() <= 3 ? std::optional(both) : std::nullopt;
}

std::vector<Theory> promising_pairs(const Trial& parent, const Slopes& slopes,
                                    const std::vector<Trial>& changed) {
  const Eigen::VectorXd weights = cauchy_weights(parent, outlier_scale(parent)).cwiseSqrt();
  std::vector<const Theory*> changes;
  Eigen::MatrixXd effects(weights.size(), std::ssize(changed) + 1);  // the parent's residuals come last
  for (const Trial& trial : changed) {
    if (trial.residuals.size() != weights.size()) continue;
    effects.col(std::ssize(changes)) = weights.cwiseProduct(trial.flat() - parent.flat());
    changes.push_back(&trial.theory);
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
  return first_pairs(std::move(ranked), parent.theory, changes, 6);
}

std::vector<Theory> best_pairs(Judge& judge, const Theory& base, const Window& window) {
  const Trial parent = judge.judge(base, window);
  std::vector<Theory> singles = other_choices(parent, judge.subject(), false);
  for (Theory& theory : more_bugs(base, judge.subject())) singles.push_back(std::move(theory));
  std::vector<const Theory*> changes;
  for (const Theory& single : singles) {
    if (std::abs(judge.judge(single, window).misfit - parent.misfit) > 0.05) changes.push_back(&single);
  }
  std::vector<RankedPair> ranked;
  for (std::size_t i = 0; i < changes.size() && !judge.is_spent(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (const std::optional<Theory> both = combined(base, *changes[i], *changes[j]))
        ranked.emplace_back(judge.judge(*both, window).score, i, j);
    }
  }
  return first_pairs(std::move(ranked), base, changes, 24);
}

}  // namespace slamscope::checking
