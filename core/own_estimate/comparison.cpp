#include "core/own_estimate/comparison.h"

#include <Eigen/LU>

#include "core/math/pose.h"
#include "core/parameters/text.h"

namespace slamscope::own {

Vector3 Comparison::gap(const Sample& sample) const {
  return pose_difference(sample.pose, best.path.at(sample.shown_time()));
}

bool Comparison::is_off(const Sample& sample, const Vector3& gap) const {
  if (gap.head<2>().norm() < least_departure && std::abs(gap.z()) < least_departure_turn) return false;
  Matrix3 admitted = best.covariance_at(sample.shown_time()) + sample.alignment;
  if (has_usable_covariance && sample.covariance) admitted += sample.understated * *sample.covariance;
  return gap.dot(admitted.inverse() * gap) > pose_gate;
}

double step_cost(const Pose& a, const Pose& b) {
  constexpr double cap = 0.5;  // [m]
  return std::min(pose_difference(a, b).squaredNorm(), cap * cap);
}

std::vector<std::span<Sample>> stretches_of(Comparison& comparison) {
  std::vector<std::span<Sample>> stretches;
  const std::span<Sample> all = comparison.samples;
  for (std::size_t first = 0, i = 1; i <= all.size(); ++i) {
    if (i < all.size() && !all[i].follows_jump) continue;
    stretches.push_back(all.subspan(first, i - first));
    first = i;
  }
  return stretches;
}

// Kadane's algorithm.
BestRun best_run(std::span<const double> scores) {
  BestRun best;
  BestRun current;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (current.sum <= 0) current = {i, i, 0};
    current = {current.first, i + 1, current.sum + scores[i]};
    if (current.sum > best.sum) best = current;
  }
  return best;
}

std::string seconds_text(double time) { return format_number(std::round(10 * time) / 10 + 0.0, 12) + " s"; }

std::string metres_text(double length) {
  return format_number(length < 10 ? std::round(1000 * length) / 1000 : std::round(length),
                       length < 10 ? 2 : 9) +
         " m";
}

std::string gap_text(const Vector3& gap) {
  return gap.head<2>().norm() / least_departure >= std::abs(gap.z()) / least_departure_turn
             ? metres_text(gap.head<2>().norm())
             : format_number(std::round(degrees(std::abs(gap.z()))), 3) + "°";
}

}  // namespace slamscope::own
