#include "core/checking/path/numbers/covariance_scale.h"

#include <algorithm>

#include "core/checking/path/numbers/number_fit.h"

namespace slamscope::checking {
namespace {

constexpr std::size_t fewest_ratios = 10;

struct Variances {
  Vector3 theirs;
  Vector3 rounding;
  Vector3 ours;
};

std::vector<Variances> variances_of(ReplayScorer& scorer, const FilterHypothesis& hypothesis,
                                    const Window& window) {
  const PathProblem& problem = scorer.problem();
  std::vector<Variances> rows;
  scorer.replay(hypothesis, {window.rows, window.restarts}, [&](std::size_t index, const Replayed& ours) {
    const EstimateExtras& theirs = problem.estimate.extras[problem.pairing(hypothesis).rows[index].row];
    rows.push_back(
        {theirs.covariance->diagonal(), theirs.covariance_rounding.diagonal(), ours.covariance.diagonal()});
    return true;
  });
  return rows;
}

/// Theirs over ours, rising, from this axis on.
std::vector<double> ratios_of(const std::vector<Variances>& rows, int first_axis) {
  std::vector<double> ratios;
  for (const auto& [theirs, rounding, ours] : rows) {
    for (int i = first_axis; i < 3; ++i) {
      // A variance that has hardly begun to grow is mostly the error in the fitted first one.
      if (std::isfinite(theirs[i] / ours[i]) && std::abs(theirs[i]) > 100 * rounding[i] &&
          std::abs(ours[i]) > 1e-3 * ours.sum())
        ratios.push_back(theirs[i] / ours[i]);
    }
  }
  std::sort(ratios.begin(), ratios.end());
  return ratios;
}

CovarianceScale scaled_by(const std::vector<double>& ratios, const FilterHypothesis& hypothesis,
                          const PathProblem& problem) {
  if (ratios.size() < fewest_ratios) return {};
  const double middle = ratios[ratios.size() / 2];
  if (!(middle > 0 && ratios[ratios.size() * 9 / 10] - ratios[ratios.size() / 10] < 0.1 * middle))
    return {std::nullopt, true};
  return {with_sigmas_scaled(hypothesis, std::sqrt(middle), problem)};
}

/// A map is built round the start, so its path hardly shows how sure that was. The first row does, and the
/// heading's variance grows from there by what the other sigmas add.
std::optional<FilterHypothesis> with_their_first_sigmas(std::vector<Variances> rows,
                                                        const FilterHypothesis& hypothesis,
                                                        const PathProblem& problem) {
  if (rows.empty()) return std::nullopt;
  const Variances first = rows.front();
  for (Variances& row : rows) row = {row.theirs - first.theirs, row.rounding, row.ours - first.ours};
  std::vector<double> ratios = ratios_of(rows, 2);
  if (ratios.size() < fewest_ratios || !first.theirs.allFinite()) return std::nullopt;
  const double ratio = ratios[ratios.size() / 2];
  if (!(ratio > 0)) return std::nullopt;
  FilterHypothesis scaled = with_sigmas_scaled(hypothesis, std::sqrt(ratio), problem);
  for (int i = 0; i < 3; ++i) {
    double& sigma = scaled.number[Number::start_sigma + i];
    const double variance = sigma * sigma + first.theirs[i] - ratio * first.ours[i];
    sigma = variance > 0.01 * first.theirs[i] + 1e-12 ? std::sqrt(variance) : 0;
    scaled.pinned[Number::start_sigma + i] = true;
  }
  return scaled;
}

}  // namespace

CovarianceScale scale_of_covariance(ReplayScorer& scorer, const FilterHypothesis& hypothesis,
                                    const Window& window) {
  const PathProblem& problem = scorer.problem();
  const std::vector<Variances> rows = variances_of(scorer, hypothesis, window);
  const std::optional<FilterHypothesis> started = hypothesis.maps() && !hypothesis.has_vague_landmarks()
                                                      ? with_their_first_sigmas(rows, hypothesis, problem)
                                                      : std::nullopt;
  if (started && scorer.holds_throughout(*started, window) &&
      scaled_by(ratios_of(variances_of(scorer, *started, window), 0), *started, problem).hypothesis)
    return {started};
  return scaled_by(ratios_of(rows, 0), hypothesis, problem);
}

}  // namespace slamscope::checking
