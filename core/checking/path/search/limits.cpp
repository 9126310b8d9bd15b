#include "core/checking/path/search/limits.h"

#include <algorithm>
#include <limits>
#include <set>

#include "core/math/angle.h"

namespace slamscope::checking {

void add_limits(int which, const Trial& trial, const PathProblem& problem,
                std::vector<FilterHypothesis>& hypotheses) {
  const FilterHypothesis& hypothesis = trial.hypothesis;
  const std::vector<double> all = limited_readings(which, hypothesis, problem, 0, trial.residuals.cols());
  if (all.empty()) return;
  const double now = hypothesis.limit[which];
  std::vector<double> limits = {std::numeric_limits<double>::infinity()};
  const double grid = which == 0 ? roundest_limit(0, all.back() / 12, all.back() / 6) : radians(30);
  for (int i = 1; i <= 12; ++i) limits.push_back(i * grid);

  const Eigen::RowVectorXd sizes = trial.residuals.cwiseAbs().colwise().maxCoeff();
  Eigen::Index worst = 0;
  sizes.maxCoeff(&worst);
  const auto fails = [&](double size) { return size > std::max(6.0, sizes[worst] / 100); };
  for (const Eigen::Index row : {worst, std::find_if(sizes.begin(), sizes.end(), fails) - sizes.begin()}) {
    if (row == sizes.size()) continue;
    const std::vector<double> own =
        limited_readings(which, hypothesis, problem, row - std::min<Eigen::Index>(row, 1), row + 1);
    const auto beyond = std::upper_bound(own.begin(), own.end(), now) - own.begin();
    for (std::ptrdiff_t i = std::max<std::ptrdiff_t>(beyond - 2, 0);
         i < std::min(beyond + 2, std::ssize(own)); ++i) {
      const double toward = i < beyond ? -1 : 1;
      for (const double reach : {0.0, 0.01, 0.1}) {
        const double end = own[i] * (1 + toward * (reach + 1e-9));
        limits.push_back(roundest_limit(which, std::min(own[i], end), std::max(own[i], end)));
      }
    }
  }
  const auto kept = [&](double limit) {
    return std::upper_bound(all.begin(), all.end(), limit) - all.begin();
  };
  std::set<std::ptrdiff_t> tried = {kept(now)};
  for (const double limit : limits) {
    if (!tried.insert(kept(limit)).second) continue;
    hypotheses.push_back(hypothesis);
    hypotheses.back().limit[which] = limit;
  }
}

double roundest_limit(int which, double low, double high) {
  const double unit = which == 0 ? 1 : radians(1);
  for (int power = 4; power > -12; --power) {
    for (const double multiple : {1.0, 0.5}) {
      const double per_unit = std::pow(10.0, -power) / multiple;
      const double limit = std::ceil(low / unit * per_unit) / per_unit * unit;
      if (limit >= low && limit < high) return limit;
    }
  }
  return low;
}

std::vector<double> limited_readings(int which, const FilterHypothesis& hypothesis,
                                     const PathProblem& problem, std::size_t first_row, std::size_t end_row) {
  std::vector<double> readings;
  if (first_row >= end_row || problem.log().sighting_kind > SightingKind::range) return readings;
  const std::vector<PairedRow>& rows = problem.pairing(hypothesis).rows;
  const std::size_t begin = first_row == 0 ? 0 : problem.moments[rows[first_row - 1].frame].end_sighting;
  for (std::size_t i = begin; i < problem.moments[rows[end_row - 1].frame].end_sighting; ++i) {
    if (const double reading = problem.sightings[i].value[which]; std::isfinite(reading))
      readings.push_back(std::abs(reading));
  }
  std::sort(readings.begin(), readings.end());
  return readings;
}

}  // namespace slamscope::checking
