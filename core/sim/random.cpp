#include "core/sim/random.h"

#include <cmath>

#include "core/math/angle.h"

namespace slamscope::sim {

Random::Random(int seed, Stream stream, std::uint64_t first, std::uint64_t second) : state_(seed) {
  for (const std::uint64_t key : {static_cast<std::uint64_t>(stream), first, second}) state_ = next() ^ key;
  state_ = next();
}

std::uint64_t Random::next() {
  std::uint64_t z = state_ += 0x9e3779b97f4a7c15U;
  z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
  z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
  return z ^ (z >> 31U);
}

double Random::uniform() { return static_cast<double>(next() >> 11U) * 0x1p-53; }

double Random::normal() {
  const double radius = std::sqrt(-2 * std::log(1 - uniform()));  // Box and Muller
  return radius * std::cos(2 * pi * uniform());
}

Vector3 Random::normal(const Matrix3& covariance) {
  // Cholesky, a column at a time; a direction without variance is passed over.
  Matrix3 rest = covariance;
  Vector3 noise = Vector3::Zero();
  for (int i = 0; i < 3; ++i) {
    const double draw = normal();
    if (!(rest(i, i) > 1e-12 * covariance(i, i))) continue;
    const Vector3 column = rest.col(i) / std::sqrt(rest(i, i));
    noise += draw * column;
    rest -= column * column.transpose();
  }
  return noise;
}

int Random::poisson(double mean) {
  // By inversion, so that the count grows with the mean and is not drawn anew.
  double rest = uniform();
  double term = std::exp(-mean);
  int count = 0;
  while (rest >= term && term > 0) {
    rest -= term;
    term *= mean / ++count;
  }
  return count;
}

}  // namespace slamscope::sim
