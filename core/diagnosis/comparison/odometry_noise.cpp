#include "core/diagnosis/comparison/odometry_noise.h"

#include "core/math/statistics.h"
#include "core/sim/random.h"

namespace slamscope::faults {
namespace {

/// The σ of one number of a reading, from the second differences of sums of `block` readings.
double jitter_of(const Odometry& odometry, int number, std::size_t block) {
  std::vector<double> sums(odometry.readings.size() / block);
  for (std::size_t i = 0; i < sums.size() * block; ++i) sums[i / block] += odometry.readings[i].value[number];
  std::vector<double> bends;
  for (std::size_t i = 2; i < sums.size(); ++i)
    bends.push_back(std::abs(sums[i] - 2 * sums[i - 1] + sums[i - 2]));
  return sigmas_per_median * median(bends).value_or(0) / std::sqrt(6.0 * static_cast<double>(block));
}

/// The largest share that the added noise has of any source's errors of one quantity, by their usual sizes.
double share_of_the_errors(const Comparison& noisier, const std::vector<Rows>& rows) {
  const DeadReckoning path(noisier.sources.odometry, noisier.now[0]);
  double most = 0;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const Eigen::ArrayXd added =
        errors_of({noisier.sources, noisier.now, path}, i, noisier.windows[i]) - rows[i].error;
    std::array<std::vector<double>, quantities> sizes;
    for (Eigen::Index k = 0; k < added.size(); ++k)
      sizes[static_cast<int>(rows[i].quantity[k])].push_back(std::abs(added[k]) / rows[i].sigma[k]);
    for (const std::vector<double>& own : sizes)
      most = std::max(most, sigmas_per_median * median(own).value_or(0));
  }
  return most;
}

}  // namespace

std::optional<Comparison> with_noise_doubled(const Comparison& c, const std::vector<Rows>& rows) {
  constexpr double harmless = 0.35;
  // Coarse ticks and uneven stamps jitter too, but do not add up as noise does.
  constexpr std::size_t block = 5;
  const Odometry& odometry = c.sources.odometry;
  Vector3 sigmas;
  for (int k = 0; k < 3; ++k) sigmas[k] = std::min(jitter_of(odometry, k, 1), jitter_of(odometry, k, block));
  if (sigmas.isZero(0)) return std::nullopt;
  Comparison noisier = c;
  const auto add_noise = [&](double factor) {
    sim::Random random(1, sim::Stream::route, 0);
    for (std::size_t i = 0; i < odometry.readings.size(); ++i) {
      for (int k = 0; k < 3; ++k)
        noisier.sources.odometry.readings[i].value[k] =
            odometry.readings[i].value[k] + factor * sigmas[k] * random.normal();
    }
  };
  add_noise(1);
  const double share = share_of_the_errors(noisier, rows);
  if (share < harmless) return std::nullopt;
  // Much more than all of the errors was no noise, but motion.
  constexpr double too_much = 2;
  if (share > too_much) return std::nullopt;
  if (share > 1) add_noise(1 / share);
  return noisier;
}

}  // namespace slamscope::faults
