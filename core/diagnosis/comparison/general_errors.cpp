#include "core/diagnosis/comparison/general_errors.h"

#include "core/math/pose.h"

namespace slamscope::faults {
namespace {

/// Whatever an error of the speed or the turn rate might depend on.
Eigen::Matrix<double, motion_features, 1> features_of_motion(const Comparison& c, const DeadReckoning& path,
                                                             const Range& span) {
  const auto rates = [&](double from, double to) -> Point {
    const Pose a = path.at(from);
    const Pose b = path.at(to);
    return Point(to_local({a.x(), a.y(), (a.z() + b.z()) / 2}, b.head<2>()).x(), b.z() - a.z()) / (to - from);
  };
  const double reach = std::max(0.15, c.sources.odometry.period);  // [s]
  const Point mean = rates(span.low, span.high);
  const Point change =
      (rates(span.high - reach, span.high + reach) - rates(span.low - reach, span.low + reach)) /
      (span.high - span.low);
  // The noise of a steady reading would foretell the very error that it makes.
  const double v = c.drive.speed_varies ? mean.x() : 0;
  const double w = c.drive.turn_varies ? mean.y() : 0;
  constexpr int parts = 4;
  const double part = (span.high - span.low) / parts;
  double either_way = 0;
  for (int k = 0; k < parts && c.drive.turn_varies; ++k)
    either_way += std::abs(rates(span.low + k * part, span.low + (k + 1) * part).y()) / parts;
  const double begin = c.sources.odometry.readings.front().begin;
  const double t = 2 * (span.low - begin) / (c.sources.odometry.readings.back().end - begin) - 1;
  const double heading = path.at(span.low).z();
  return {1,
          v,
          w,
          either_way,
          change.x(),
          change.y(),
          t,
          t * v,
          t * w,
          t * change.x(),
          t * change.y(),
          std::sin(heading),
          std::cos(heading),
          w * std::abs(w),
          v * w,
          v * v};
}

/// Whatever an error of the reading itself might depend on: its range, and its angle. The second reading is
/// the predicted one, as its own noise would foretell the very error that it makes.
Eigen::Matrix<double, reading_features, 1> features_of_reading(const Reckoning& reckoning, std::size_t index,
                                                               const Window& window) {
  const MotionSource& source = reckoning.sources.all[index];
  const auto features = [](const Point& point) -> Eigen::Matrix<double, 6, 1> {
    const Point ray = point.normalized();
    return {ray.y(),        ray.x(),
            2 * ray.prod(), ray.x() * ray.x() - ray.y() * ray.y(),
            point.norm(),   point.squaredNorm()};
  };
  Eigen::Matrix<double, reading_features, 1> all = Eigen::Matrix<double, reading_features, 1>::Zero();
  const bool is_compass = source.device == Device::compass;
  if (source.reads != Reads::points && source.reads != Reads::tags && !is_compass) return all;
  const Observation& seen = source.observations[window.members.front()];
  const Pose step =
      between(reckoning.pose_of(index, seen.time), reckoning.pose_of(index, source.end(window)));
  const Point first =
      is_compass ? direction(reckoning.heading_of(index, seen)) : reckoning.point_of(index, seen);
  const Point second = is_compass ? Point(rotation(step.z()) * first) : to_local(step, first);
  all << features(second) - features(first), features(first).head<4>();
  return all;
}

}  // namespace

Eigen::MatrixXd general_slopes(const Comparison& c, std::size_t source, const Rows& rows) {
  constexpr double probe = 1e-5;  // [m/s] or [rad/s]
  const std::vector<Window>& windows = c.windows[source];
  const DeadReckoning path(c.sources.odometry, c.now[0]);
  const Reckoning reckoning{c.sources, c.now, path};
  Eigen::MatrixX3d by_rates(rows.size(), 3);
  for (int k = 0; k < 3; ++k) {
    const DeadReckoning other(c.sources.odometry, c.now[0], probe * Vector3::Unit(k));
    const Eigen::ArrayXd change =
        (errors_of({c.sources, c.now, other}, source, windows) - rows.error) / rows.sigma;
    by_rates.col(k) = (change.abs() < 1).select(change / probe, 0);
  }
  Eigen::MatrixXd slopes = Eigen::MatrixXd::Zero(rows.size(), general_errors);
  for (Eigen::Index i = 0; i < rows.size(); ++i) {
    const Window& window = windows[rows.window[i]];
    const Eigen::Matrix<double, motion_features, 3> products =
        features_of_motion(c, path, reckoning.span_of(source, window)) * by_rates.row(i);
    slopes.row(i).head<of_the_motion>() = products.reshaped();
    slopes.row(i).segment<reading_features>(of_the_motion +
                                            (rows.quantity[i] == Quantity::length ? 0 : reading_features)) =
        features_of_reading(reckoning, source, window) / rows.sigma[i];
  }
  return slopes;
}

}  // namespace slamscope::faults
