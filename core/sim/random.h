#pragma once

#include <cstdint>

#include "core/math/types.h"

namespace slamscope::sim {

/// One value for each source of randomness. Saved scenarios depend on the order: add new ones at the end.
enum class Stream : std::uint64_t {
  odometry,
  slip,
  sighting,
  miss,
  pick,
  clutter,
  beam,
  gps,
  compass,
  route,
  landmark,
  outlier,
  gyro,
};

/// Random numbers addressed by seed, stream and two indices, such as a step and a landmark. No draw depends
/// on which others were made, so no slider reshuffles the noise. SplitMix64 (Steele, Lea and Flood, 2014).
class Random {
 public:
  Random(int seed, Stream stream, std::uint64_t first = 0, std::uint64_t second = 0);

  [[nodiscard]] double uniform();  ///< in [0, 1)
  [[nodiscard]] double uniform(double low, double high) { return low + (high - low) * uniform(); }
  [[nodiscard]] double normal();
  /// Zero-mean noise with this covariance, which may be singular.
  [[nodiscard]] Vector3 normal(const Matrix3& covariance);
  /// For a mean of at most a few hundred.
  [[nodiscard]] int poisson(double mean);

 private:
  std::uint64_t next();

  std::uint64_t state_ = 0;
};

}  // namespace slamscope::sim
