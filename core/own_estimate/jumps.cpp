// A jump is a step that neither odometry nor the best path has.
#include <algorithm>

#include <Eigen/LU>

#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/own_estimate/comparison.h"

namespace slamscope::own {
namespace {

/// The step to this sample, less that of a path.
Vector3 surplus_step(const TimedPath& path, const Sample& before, const Sample& sample) {
  return pose_difference(between(before.pose, sample.pose),
                         path.step(before.shown_time(), sample.shown_time()));
}

/// A Kalman update shrinks the covariance, and moves the pose by no more than that allowed.
bool is_admitted_update(const Comparison& comparison, const Sample& before, const Sample& sample) {
  constexpr double least_shrinking = 0.9;
  if (!comparison.has_usable_covariance || !before.covariance || !sample.covariance) return false;
  Vector3 step = surplus_step(comparison.best.odometry, before, sample);
  step.head<2>() = rotation(before.pose.z()) * step.head<2>();
  return sample.covariance->trace() < least_shrinking * before.covariance->trace() &&
         step.dot((*before.covariance + 1e-6 * Matrix3::Identity()).inverse() * step) < pose_gate;
}

bool is_near_change_of_lag(std::span<const Sample> samples, std::size_t at,
                           std::span<const std::size_t> changes) {
  return std::ranges::any_of(changes, [&](std::size_t change) {
    return std::abs(samples[at].time - samples[change].time) <
           1 + std::abs(samples[change].lag - samples[change - 1].lag);
  });
}

}  // namespace

void mark_jumps(Comparison& comparison) {
  const Point least_jump(0.2, 0.15);      // the corrections of a sound localizer are smaller [m, rad]
  constexpr double share_of_step = 0.25;  // that odometry may be off by, between sparse poses
  constexpr double times_the_usual = 4;
  const BestPath& best = comparison.best;
  std::vector<Sample>& samples = comparison.samples;
  const auto sizes_of = [](const Vector3& step) { return Point(step.head<2>().norm(), std::abs(step.z())); };
  std::vector<Point> sizes = {Point::Zero()};
  std::array<std::vector<double>, 2> all;
  std::vector<std::size_t> changes_of_lag;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    sizes.emplace_back(sizes_of(surplus_step(best.path, samples[i - 1], samples[i]))
                           .cwiseMin(sizes_of(surplus_step(best.odometry, samples[i - 1], samples[i]))));
    for (const int axis : {0, 1}) all[axis].push_back(sizes.back()[axis]);
    if (samples[i].lag != samples[i - 1].lag) changes_of_lag.push_back(i);
  }
  const Point noise(quantile(all[0], 0.8).value_or(0), quantile(all[1], 0.8).value_or(0));
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const Point allowed = least_jump.cwiseMax(times_the_usual * noise) +
                          share_of_step * sizes_of(best.path.step(samples[i - 1].time, samples[i].time));
    samples[i].follows_jump = (sizes[i].array() > allowed.array()).any() &&
                              best.is_known_at(samples[i - 1].time) && best.is_known_at(samples[i].time) &&
                              !is_admitted_update(comparison, samples[i - 1], samples[i]) &&
                              !is_near_change_of_lag(samples, i, changes_of_lag);
  }
}

void mark_displaced(Comparison& comparison) {
  const std::vector<std::span<Sample>> stretches = stretches_of(comparison);
  for (std::size_t i = 0; i < stretches.size() && stretches.size() > 1; ++i) {
    const Sample& first = stretches[i].front();
    const Vector3 gap = comparison.gap(first);
    const bool has_left = i > 0 && gap.norm() > comparison.gap(stretches[i - 1].back()).norm();
    for (Sample& sample : stretches[i]) sample.is_displaced = has_left || comparison.is_off(first, gap);
  }
}

void report_jumps(Comparison& comparison) {
  constexpr double same_event = 1;  // [s]
  const std::vector<std::span<Sample>> stretches = stretches_of(comparison);
  const BestPath& best = comparison.best;
  for (std::size_t i = 1; i < stretches.size(); ++i) {
    const Sample& before = stretches[i - 1].back();
    const Sample& first = stretches[i].front();
    // To come closer is the correction of a drift, unless it had plainly left the data.
    if (!first.is_displaced && !before.is_displaced && !before.has_departed && !best.is_odometry_alone)
      continue;
    std::size_t count = 1;
    for (; i + 1 < stretches.size() && stretches[i + 1][0].time < stretches[i][0].time + same_event; ++i)
      ++count;
    const Sample& last = stretches[i].front();
    std::string what =
        "It jumped " + gap_text(surplus_step(best.path, before, first)) + " at " + seconds_text(first.time);
    if (count > 1)
      what += count == 2 ? " and once more" : " and " + std::to_string(count - 1) + " more times";
    if (!best.is_odometry_alone)
      what += last.is_displaced ? ", to " + gap_text(comparison.gap(last)) + " off the best path"
                                : ", onto the best path";
    const std::string sensors = sensor_support(comparison, before, first).text;
    comparison.review.events.push_back(
        {"jump", first.time, last.time, what,
         "The wheels moved " + metres_text(best.odometry.step(before.time, first.time).head<2>().norm()) +
             " in that step." + (sensors.empty() ? "" : " " + sensors)});
  }
}

}  // namespace slamscope::own
