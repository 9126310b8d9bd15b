// An estimate is laid on the best path where it begins. A fit to the whole would spread a late fault over
// all.
#include <algorithm>

#include <Eigen/LU>

#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/own_estimate/comparison.h"
#include "core/parameters/text.h"

namespace slamscope::own {
namespace {

/// The weighted rigid fit of poses to poses, kept as sums so that it can be read after each.
class GrowingFit {
 public:
  void add(const Pose& moving, const Pose& fixed, double weight, const Matrix3& stated) {
    constexpr double lever = 0.5;  // lets the headings settle the turn until the robot has driven [m]
    if (weights_ == 0) origin_ << moving.head<2>(), fixed.head<2>();
    const Point a = moving.head<2>() - origin_.col(0);
    const Point b = fixed.head<2>() - origin_.col(1);
    weights_ += weight;
    squares_ += weight * b.squaredNorm();
    variances_ += weight * Point(stated.diagonal().head<2>().mean(), stated(2, 2));
    sums_.col(0) += weight * a;
    sums_.col(1) += weight * b;
    products_ += weight * (Point(a.dot(b), perpendicular(a).dot(b)) +
                           lever * lever * direction(fixed.z() - moving.z()));
  }

  /// Of `count` samples over this many seconds.
  [[nodiscard]] OpeningFit result(std::size_t count, double seconds) const {
    const Point stated = variances_ / weights_ / (1 + seconds / error_lasts);
    const Point a = sums_.col(0) / weights_;
    const Point b = sums_.col(1) / weights_;
    const Point centred = products_ / weights_ - Point(a.dot(b), perpendicular(a).dot(b));
    const double turn = std::atan2(centred.y(), centred.x());
    const Point shift = origin_.col(1) + b - rotation(turn) * (origin_.col(0) + a);
    const double spread = std::max(squares_ / weights_ - b.squaredNorm(), 1e-12);
    return {{shift.x(), shift.y(), turn},
            count,
            origin_.col(1) + b,
            stated[0],
            std::min(stated[1], stated[0] / spread)};
  }

 private:
  Matrix2 origin_ = Matrix2::Zero();  ///< so that UTM coordinates keep their digits
  Matrix2 sums_ = Matrix2::Zero();
  Point products_ = Point::Zero();
  Point variances_ = Point::Zero();  ///< of a position and of a heading
  double squares_ = 0;
  double weights_ = 0;
};

double travel_over(const Comparison& comparison, std::span<const Sample> samples) {
  double travel = 0;
  for (std::size_t i = 1; i < samples.size(); ++i)
    travel += comparison.best.odometry.step(samples[i - 1].time, samples[i].time).norm();
  return travel;
}

/// Whether the estimate's own frame does about as well as the fitted one, or as well as it claims to.
bool shares_frame(const Comparison& comparison, std::span<const Sample> samples, const Pose& fitted) {
  constexpr double slack = 0.02;      // [m]
  constexpr double usual_nees = 7.8;  // χ² with 3 degrees of freedom, at 95%
  Moments as_it_is;
  Moments moved;
  std::vector<double> nees;
  for (const Sample& sample : samples) {
    const Vector3 gap = comparison.gap(sample);
    as_it_is.add(gap.norm());
    moved.add(pose_difference(compose(fitted, sample.pose), sample.pose - gap).norm());
    if (comparison.has_usable_covariance && sample.covariance)
      nees.push_back(
          gap.dot((*sample.covariance + comparison.best.covariance_at(sample.time)).inverse() * gap));
  }
  return *as_it_is.rms() < 2 * *moved.rms() + slack ||
         (*as_it_is.rms() < least_departure && median(nees).value_or(HUGE_VAL) < usual_nees);
}

}  // namespace

Matrix3 OpeningFit::covariance_at(const Pose& pose) const {
  const Point lever = perpendicular(pose.head<2>() - centre);
  const Vector3 by_turn(lever.x(), lever.y(), 1);
  return Matrix3(Vector3(position_variance, position_variance, 0).asDiagonal()) +
         turn_variance * by_turn * by_turn.transpose();
}

OpeningFit fit_opening(const Comparison& comparison, std::span<const Sample> samples) {
  constexpr double patience = 1;  // for samples that are off, before the fit ends [s]
  const BestPath& best = comparison.best;
  GrowingFit sums;
  OpeningFit fit;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    Sample sample = samples[i];
    const Pose pose = best.path.at(sample.shown_time());
    sample.alignment = fit.covariance_at(pose);
    if (i > 0 && comparison.is_off(sample, pose_difference(compose(fit.motion, sample.pose), pose))) {
      if (sample.time > samples[fit.count].time + patience) break;
      continue;
    }
    Matrix3 stated = Matrix3::Zero();
    if (comparison.has_usable_covariance && sample.covariance)
      stated = sample.understated * *sample.covariance;
    const Matrix3 covariance = stated + best.covariance_at(sample.shown_time());
    sums.add(sample.pose, pose, 1 / covariance.diagonal().head<2>().sum(), stated);
    fit = sums.result(i + 1, sample.time - samples[0].time);
  }
  return fit;
}

void align_frames(Comparison& comparison) {
  // An estimator is often told where it is only after it has started, and before the robot drives off.
  constexpr double least_share_of_travel = 0.05;
  const double enough = least_share_of_travel * travel_over(comparison, comparison.samples);
  const std::vector<std::span<Sample>> stretches = stretches_of(comparison);
  const auto driven = std::ranges::find_if(
      stretches, [&](std::span<const Sample> stretch) { return travel_over(comparison, stretch) >= enough; });
  const std::span<const Sample> opening = driven == stretches.end() ? stretches.front() : *driven;
  const OpeningFit fit = fit_opening(comparison, opening);
  const Pose& motion = fit.motion;
  if (shares_frame(comparison, opening.first(fit.count), motion)) return;

  comparison.review.notices.push_back(
      comparison.estimate.name + " is in another frame. It is moved by " +
      metres_text((compose(motion, opening[0].pose) - opening[0].pose).head<2>().norm()) + " and turned by " +
      format_number(std::round(10 * degrees(motion.z())) / 10 + 0.0, 4) + "°, to lie on the best path from " +
      seconds_text(opening[0].time) + " to " + seconds_text(opening[fit.count - 1].time) + ".");
  Matrix3 turn = Matrix3::Identity();
  turn.topLeftCorner<2, 2>() = rotation(motion.z());
  for (Sample& sample : comparison.samples) {
    sample.pose = compose(motion, sample.pose);
    sample.alignment = fit.covariance_at(comparison.best.path.at(sample.shown_time()));
    if (sample.covariance) sample.covariance = turn * *sample.covariance * turn.transpose();
  }
}

}  // namespace slamscope::own
