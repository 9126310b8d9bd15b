#include "core/checking/path/numbers/coordinates.h"

#include <algorithm>

namespace slamscope::checking {
namespace {

constexpr double plain_unit = 0.15;  // of a start [m, rad] or a perturbation
constexpr double largest_sigma = 1e4;

double sigma_floor(int id, const PathProblem& problem) {
  // Far lower, and a fit that starts from a certain pose would never get to a usual first sigma.
  if (id < Number::control) return 0.04;
  const double given = problem.given.number[id == Number::slip ? Number::control : id];
  return !(given > 0) ? 0.003 : 0.02 * given;
}

double coordinate_of(double value, int id, const PathProblem& problem) {
  return Number::is_sigma(id) ? std::log1p(std::pow(value / sigma_floor(id, problem), 2))
                              : value / plain_unit;
}

}  // namespace

double moved_number(double value, int id, double step, const PathProblem& problem) {
  if (!Number::is_sigma(id)) return value + plain_unit * step;
  const double u = std::max(coordinate_of(value, id, problem) + step, Number::is_sensor(id) ? 1e-4 : 0);
  return std::min(sigma_floor(id, problem) * std::sqrt(std::expm1(u)), std::max(largest_sigma, value));
}

double negative_log_prior(double value, int id, const PathProblem& problem) {
  return (coordinate_of(value, id, problem) - coordinate_of(problem.given.number[id], id, problem)) /
         usual_distance;
}

double negative_log_prior(const FilterHypothesis& hypothesis, const std::vector<int>& ids,
                          const PathProblem& problem) {
  double sum = 0;
  for (const int id : ids)
    sum += std::log1p(std::pow(negative_log_prior(hypothesis.number[id], id, problem), 2));
  return sum;
}

}  // namespace slamscope::checking
