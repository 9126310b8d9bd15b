#pragma once

#include <boost/container/static_vector.hpp>

#include "core/diagnosis/sources/motion_source.h"

// Over a window, odometry a and a source b, seen through its mounting m, must obey a ⊕ m = m ⊕ b.
namespace slamscope::faults {

/// Numbers of one quantity share their noise.
enum class Quantity : std::uint8_t { length, angle, heading };
inline constexpr int quantities = 3;

/// One number that a source reads over a window, such as its turn, or the change of a landmark's range. It is
/// in the source's own units, or a large enough scale would shrink every error away.
struct Residual {
  Quantity quantity;
  double read;
  double error;  ///< that, less what odometry predicts
};
using Residuals = boost::container::static_vector<Residual, 2 * most_members>;

/// The sources under one calibration.
struct Reckoning {
  const MotionSources& sources;
  const Calibration& calibration;
  const DeadReckoning& path;

  /// Where odometry puts a source at one of its stamps. The heading is not wrapped.
  [[nodiscard]] Pose pose_of(std::size_t source, double stamp) const;
  /// A window's times on the odometry's clock.
  [[nodiscard]] Range span_of(std::size_t source, const Window& window) const;
  /// Where a sighting of a point or a tag lies from its sensor, in true units.
  [[nodiscard]] Point point_of(std::size_t source, const Observation& sighting) const;
  /// A compass reading as the robot's heading.
  [[nodiscard]] double heading_of(std::size_t source, const Observation& reading) const;
  /// What the source reads for one true unit.
  [[nodiscard]] double unit_of(std::size_t source, Quantity quantity) const;

  /// Their number and quantities depend on the window alone.
  [[nodiscard]] Residuals residuals(std::size_t source, const Window& window) const;
};

/// The same for a source of ranges alone or of bearings alone, where the landmark, or the robot on a given
/// map, must be placed first.
[[nodiscard]] Residuals residuals_of_halves(const Reckoning& reckoning, std::size_t source,
                                            const Window& window);

}  // namespace slamscope::faults
