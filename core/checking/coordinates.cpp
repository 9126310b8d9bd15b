#include "core/checking/coordinates.h"

#include <algorithm>

namespace slamscope::checking {
namespace {

constexpr double plain_unit = 0.15;  // of a start [m, rad] or a knob
constexpr double largest_sigma = 1e4;

double sigma_floor(int id, const Subject& subject) {
  // Far lower, and a fit that starts from a certain pose would never get to a usual first sigma.
  if (id < Number::control) return 0.04;
  const double given = subject.given.number[id == Number::slip ? Number::control : id];
  return !(given > 0) ? 0.003 : 0.02 * given;
}

double coordinate_of(double value, int id, const Subject& subject) {
  return Number::is_sigma(id) ? std::log1p(std::pow(value / sigma_floor(id, subject), 2))
                              : value / plain_unit;
}

}  // namespace

double moved_number(double value, int id, double step, const Subject& subject) {
  if (!Number::is_sigma(id)) return value + plain_unit * step;
  const double u = std::max(coordinate_of(value, id, subject) + step, Number::is_sensor(id) ? 1e-4 : 0);
  return std::min(sigma_floor(id, subject) * std::sqrt(std::expm1(u)), std::max(largest_sigma, value));
}

double oddness(double value, int id, const Subject& subject) {
  return (coordinate_of(value, id, subject) - coordinate_of(subject.given.number[id], id, subject)) /
         usual_distance;
}

double oddness(const Theory& theory, const std::vector<int>& ids, const Subject& subject) {
  double sum = 0;
  for (const int id : ids) sum += std::log1p(std::pow(oddness(theory.number[id], id, subject), 2));
  return sum;
}

}  // namespace slamscope::checking
