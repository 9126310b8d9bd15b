#include "core/filter/pending_landmark.h"

#include <algorithm>
#include <array>
#include <limits>

#include "core/math/ellipse.h"
#include "core/models/sensors.h"

namespace slamscope {
namespace {

using Hypothesis = PendingLandmark::Hypothesis;

constexpr double ray_width = 0.15;     // of a hypothesis along a ray, as a share of its range
constexpr double nearest_range = 0.1;  // [m]
constexpr double negligible_weight = 1e-4;
constexpr double impossible_distance = 16;  // χ² with one degree of freedom: 4σ

struct Fit {
  double innovation = 0;
  double variance = 0;
  Point gain = Point::Zero();  ///< P Hᵀ
  [[nodiscard]] double distance() const {
    return variance > 0 ? innovation * innovation / variance : std::numeric_limits<double>::infinity();
  }
};

Fit fit_of(const Hypothesis& hypothesis, const SensorModel& sensor, const Measurement& measured) {
  const auto expected = sensor.expect(Pose::Zero(), {hypothesis.mean.x(), hypothesis.mean.y(), 0});
  if (!expected) return {};
  const Point H = expected->by_landmark.row(0).head<2>();
  const Point gain = hypothesis.covariance * H;
  return {sensor.innovation(measured, expected->value).value[0], H.dot(gain) + measured.noise(0, 0), gain};
}

Hypothesis moment_match(const std::vector<Hypothesis>& parts) {
  Hypothesis whole{.weight = 0};
  for (const Hypothesis& part : parts) {
    whole.weight += part.weight;
    whole.mean += part.weight * part.mean;
  }
  whole.mean /= whole.weight;
  for (const Hypothesis& part : parts) {
    const Point apart = part.mean - whole.mean;
    whole.covariance += part.weight / whole.weight * (part.covariance + apart * apart.transpose());
  }
  return whole;
}

}  // namespace

PendingLandmark::PendingLandmark(const SensorModel& sensor, const Measurement& measured, const View& view)
    : view_(view) {
  seed(sensor, measured);
}

void PendingLandmark::add_hypothesis(double range, double range_variance, double bearing,
                                     double bearing_variance, double weight) {
  const Matrix2 axes = rotation(bearing + view_.yaw);
  const Point variances(range_variance, range * range * bearing_variance);
  hypotheses_.push_back({view_.mount().head<2>() + range * axes.col(0),
                         axes * variances.asDiagonal() * axes.transpose(), weight});
}

void PendingLandmark::seed(const SensorModel& sensor, const Measurement& measured) {
  hypotheses_.clear();
  const double reading = measured.value[0];
  const double variance = measured.noise(0, 0);
  if (sensor.reads_range()) {
    // Arcs short enough that their sag stays within the range noise.
    const double range = std::max(reading, nearest_range);
    const double width = std::clamp(std::sqrt(std::sqrt(variance) / range), 0.04, 0.2);
    const int count = static_cast<int>(std::ceil(view_.fov / width));
    const double spacing = view_.fov / count;
    const double sigma = spacing / 1.5;
    const double sag = range * sigma * sigma / 2;
    for (int i = 0; i < count; ++i) {
      add_hypothesis(range, variance + 2 * sag * sag, (i + 0.5) * spacing - view_.fov / 2, sigma * sigma,
                     1.0 / count);
    }
    return;
  }
  // A geometric series of ranges, weighted so that every range is as likely as another.
  double range = view_.max_range / (1 + ray_width / 2);
  do {
    add_hypothesis(range, std::pow(ray_width * range, 2), reading, variance, range / view_.max_range);
    range /= 1 + 2 * ray_width;
  } while (range > nearest_range);
}

void PendingLandmark::follow(const Pose& step, const Matrix3& step_noise) {
  const Matrix2 into_new_frame = rotation(-step.z());
  travel_unseen_ += step.head<2>().norm();
  for (Hypothesis& hypothesis : hypotheses_) {
    hypothesis.mean = into_new_frame * (hypothesis.mean - step.head<2>());
    Eigen::Matrix<double, 2, 3> by_step;
    by_step << into_new_frame, perpendicular(hypothesis.mean);
    hypothesis.covariance = into_new_frame * hypothesis.covariance * into_new_frame.transpose() +
                            by_step * step_noise * by_step.transpose();
  }
}

double PendingLandmark::distance(const SensorModel& sensor, const Measurement& measured) const {
  double least = std::numeric_limits<double>::infinity();
  for (const Hypothesis& hypothesis : hypotheses_)
    least = std::min(least, fit_of(hypothesis, sensor, measured).distance());
  return least;
}

void PendingLandmark::observe(const SensorModel& sensor, const Measurement& measured) {
  travel_unseen_ = 0;
  if (distance(sensor, measured) > impossible_distance) return seed(sensor, measured);
  double total = 0;
  for (Hypothesis& hypothesis : hypotheses_) {
    const Fit fit = fit_of(hypothesis, sensor, measured);
    hypothesis.weight *= fit.variance > 0 && is_in_view(hypothesis)
                             ? std::exp(-fit.distance() / 2) / std::sqrt(fit.variance)
                             : 0;
    if (hypothesis.weight == 0) continue;
    hypothesis.mean += fit.gain * (fit.innovation / fit.variance);
    hypothesis.covariance -= fit.gain * fit.gain.transpose() / fit.variance;
    total += hypothesis.weight;
  }
  for (Hypothesis& hypothesis : hypotheses_) hypothesis.weight /= total;
  // Far hypotheses start with most of the weight, so a near one is given time to win it back.
  std::erase_if(hypotheses_, [&](const Hypothesis& hypothesis) {
    const double allowance = std::min(1.0, hypothesis.mean.norm() / view_.max_range);
    return !(hypothesis.weight > negligible_weight * allowance);
  });
  if (hypotheses_.empty()) seed(sensor, measured);
}

/// It was seen, so a hypothesis more than 3σ outside the field of view is wrong.
bool PendingLandmark::is_in_view(const Hypothesis& hypothesis) const {
  const Point arm = hypothesis.mean - view_.mount().head<2>();
  const Point across = perpendicular(arm) / arm.squaredNorm();
  const double outside = std::abs(wrap(std::atan2(arm.y(), arm.x()) - view_.yaw)) - view_.fov / 2;
  return outside <= 0 || outside * outside <= 9 * across.dot(hypothesis.covariance * across);
}

bool PendingLandmark::is_left_behind() const {
  constexpr double share_of_range = 0.4;
  double range = 0;
  for (const Hypothesis& hypothesis : hypotheses_) range += hypothesis.weight * hypothesis.mean.norm();
  return travel_unseen_ > std::max(nearest_range, share_of_range * range);
}

bool PendingLandmark::is_narrow(const Hypothesis& hypothesis, double width) const {
  return covariance_ellipse(hypothesis.covariance, 1).major <=
         width * (hypothesis.mean - view_.mount().head<2>()).norm();
}

std::optional<Hypothesis> PendingLandmark::merged(double width) const {
  const Hypothesis whole = moment_match(hypotheses_);
  return is_narrow(whole, width) ? std::optional(whole) : std::nullopt;
}

std::vector<Hypothesis> PendingLandmark::modes(double width) const {
  const Hypothesis whole = moment_match(hypotheses_);
  const Point axis = direction(covariance_ellipse(whole.covariance).angle);
  std::array<std::vector<Hypothesis>, 2> sides;
  for (const Hypothesis& hypothesis : hypotheses_)
    sides[axis.dot(hypothesis.mean - whole.mean) > 0 ? 1 : 0].push_back(hypothesis);
  if (!sides[0].empty() && !sides[1].empty()) {
    const Hypothesis one = moment_match(sides[0]);
    const Hypothesis other = moment_match(sides[1]);
    const double spread = std::sqrt(axis.dot((one.covariance + other.covariance) * axis));
    if (std::abs(axis.dot(one.mean - other.mean)) > 3 * spread) {
      return is_narrow(one, width) && is_narrow(other, width) ? std::vector{one, other}
                                                              : std::vector<Hypothesis>{};
    }
  }
  return is_narrow(whole, width) ? std::vector{whole} : std::vector<Hypothesis>{};
}

Placement place_hypothesis(const Pose& robot, const Hypothesis& hypothesis) {
  const Matrix2 into_world = rotation(robot.z());
  Placement placement = place_point(robot, into_world * hypothesis.mean);
  placement.by_reading.topLeftCorner<2, 2>() = into_world;
  placement.reading_noise.topLeftCorner<2, 2>() = hypothesis.covariance;
  return placement;
}

}  // namespace slamscope
