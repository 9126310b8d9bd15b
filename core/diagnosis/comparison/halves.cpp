#include <Eigen/Dense>

#include "core/diagnosis/comparison/residuals.h"
#include "core/math/pose.h"
#include "core/math/pose_solver.h"

namespace slamscope::faults {
namespace {

/// Lays a window's ranges or bearings on their landmarks. The unknown is the pose of the first reading on a
/// given map, or else the place of the one landmark, as its direction and inverse distance from that pose.
class HalvesFit {
 public:
  HalvesFit(const Reckoning& reckoning, std::size_t index, const Window& window)
      : are_ranges_(reckoning.sources.all[index].reads == Reads::ranges),
        is_mapped_(!reckoning.sources.all[index].map.empty()) {
    const MotionSource& source = reckoning.sources.all[index];
    const DeviceCalibration& device = reckoning.calibration[index];
    const Pose origin = reckoning.pose_of(index, source.begin(window));
    for (const std::uint32_t member : window.members) {
      const Observation& seen = source.observations[member];
      readings_.push_back({between(origin, reckoning.pose_of(index, seen.time)),
                           are_ranges_ ? seen.value[0] / device[Term::scale] - device[Term::bias]
                                       : seen.value[1] / device[Term::turn_scale],
                           is_mapped_ ? source.map.at(seen.series) : Point(Point::Zero())});
    }
  }

  [[nodiscard]] Residuals residuals(double unit) const {
    constexpr int steps = 6;
    Vector3 unknown = best_guess();
    for (int i = 0; i < steps; ++i) unknown = improved(unknown);
    Residuals all;
    for (const Reading& reading : readings_) {
      const double change = reading.value - (is_mapped_ ? 0 : readings_.front().value);
      all.push_back({are_ranges_ ? Quantity::length : Quantity::angle,
                     unit * (are_ranges_ ? change : wrap(change)), unit * error_of(reading, unknown).value});
    }
    return all;
  }

 private:
  struct Reading {
    Pose from;
    double value;
    Point landmark;
  };
  struct Error {
    double value;
    Vector3 slope;  ///< by the unknown
  };

  [[nodiscard]] Error error_of(const Reading& reading, const Vector3& unknown) const {
    // The vector to the landmark, and its slopes. For an unmapped bearing it is scaled by the inverse
    // distance.
    Eigen::Matrix<double, 2, 3> slopes = Eigen::Matrix<double, 2, 3>::Zero();
    Point ray;
    if (is_mapped_) {
      const Point arm = rotation(unknown.z()) * reading.from.head<2>();
      ray = reading.landmark - unknown.head<2>() - arm;
      slopes << -Matrix2::Identity(), -perpendicular(arm);
    } else if (are_ranges_) {
      ray = unknown.head<2>() - reading.from.head<2>();
      slopes.leftCols<2>().setIdentity();
    } else {
      ray = direction(unknown[0]) - unknown[1] * reading.from.head<2>();
      slopes.leftCols<2>() << perpendicular(direction(unknown[0])), -reading.from.head<2>();
    }
    const double length = std::max(ray.norm(), 1e-9);
    if (are_ranges_) return {reading.value - length, -slopes.transpose() * ray / length};
    const double heading = reading.from.z() + (is_mapped_ ? unknown.z() : 0);
    return {wrap(reading.value + heading - std::atan2(ray.y(), ray.x())),
            Vector3(0, 0, is_mapped_ ? 1 : 0) - slopes.transpose() * perpendicular(ray) / (length * length)};
  }

  [[nodiscard]] double cost_of(const Vector3& unknown) const {
    double cost = 0;
    for (const Reading& reading : readings_) cost += std::pow(error_of(reading, unknown).value, 2);
    return cost;
  }

  /// One Gauss-Newton step, shortened until it gains.
  [[nodiscard]] Vector3 improved(const Vector3& unknown) const {
    constexpr double damping = 1e-6;
    PoseSolver solver;
    double cost = 0;
    for (const Reading& reading : readings_) {
      const Error error = error_of(reading, unknown);
      Matrix3 slopes = Matrix3::Zero();
      slopes.row(0) = error.slope;
      solver.add({error.value, 0, 0}, slopes);
      cost += error.value * error.value;
    }
    for (const double share : {1.0, 0.3, 0.1}) {
      Vector3 next = unknown + share * solver.step(damping);
      if (!is_mapped_ && !are_ranges_) next[1] = std::max(next[1], 0.0);  // not behind the sensor
      if (cost_of(next) <= cost) return next;
    }
    return unknown;
  }

  /// Given the first heading on the map, its position is linear in the readings.
  [[nodiscard]] Vector3 placed_with(double heading) const {
    const Matrix2 axes = rotation(heading);
    const Point origin = readings_.front().landmark;
    PoseSolver solver;
    for (const Reading& reading : readings_) {
      const Point centre = reading.landmark - origin - axes * reading.from.head<2>();
      const Point normal = are_ranges_ ? Point(2 * centre)
                                       : perpendicular(direction(heading + reading.from.z() + reading.value));
      Matrix3 slopes = Matrix3::Zero();
      slopes.row(0) << normal.transpose(),
          are_ranges_ ? -1 : 0;  // for ranges, the third unknown is |position|²
      solver.add(
          {are_ranges_ ? reading.value * reading.value - centre.squaredNorm() : -normal.dot(centre), 0, 0},
          slopes);
    }
    const Point position = origin + solver.step(1e-9).head<2>();
    return {position.x(), position.y(), heading};
  }

  [[nodiscard]] Vector3 best_guess() const {
    constexpr int directions = 12;
    const double first = readings_.front().value;
    if (!is_mapped_ && !are_ranges_) return {first, 0, 0};
    Vector3 best = Vector3::Zero();
    double least = std::numeric_limits<double>::infinity();
    for (int i = 0; i < directions; ++i) {
      const double angle = 2 * pi * i / directions;
      const Vector3 guess =
          is_mapped_ ? placed_with(angle) : Vector3(first * std::cos(angle), first * std::sin(angle), 0);
      if (const double cost = cost_of(guess); cost < least) std::tie(least, best) = std::pair(cost, guess);
    }
    return best;
  }

  bool are_ranges_;
  bool is_mapped_;
  boost::container::static_vector<Reading, most_members> readings_;
};

}  // namespace

Residuals residuals_of_halves(const Reckoning& reckoning, std::size_t source, const Window& window) {
  const bool are_ranges = reckoning.sources.all[source].reads == Reads::ranges;
  return HalvesFit(reckoning, source, window)
      .residuals(reckoning.calibration[source][are_ranges ? Term::scale : Term::turn_scale]);
}

}  // namespace slamscope::faults
