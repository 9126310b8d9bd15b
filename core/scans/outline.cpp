#include "core/scans/outline.h"

#include <algorithm>
#include <cmath>

#include "core/math/pose_solver.h"

namespace slamscope::features {

Outline::Outline(const Scan& scan, double max_range, std::size_t samples) {
  std::vector<Point> points;
  for (std::size_t i = 0; scan.angles && i < std::min(scan.angles->size(), scan.ranges.size()); ++i) {
    const double angle = wrap((*scan.angles)[i]);
    if (!std::isfinite(angle)) continue;
    const double range = scan.ranges[i] > 0 && scan.ranges[i] <= max_range ? scan.ranges[i] : std::nan("");
    beams_.push_back({angle, range, range * direction(angle)});
    if (std::isnan(range)) continue;
    points.push_back(beams_.back().point);
    reach_ = std::max(reach_, range);
  }
  std::ranges::sort(beams_, {}, &Beam::angle);
  const int count = static_cast<int>(beams_.size());
  const int reach =
      std::max(1, count / 240);  // neighbouring beams are too close together to show a direction
  for (int i = reach; i + reach < count; ++i) {
    const Point chord = beams_[i + reach].point - beams_[i - reach].point;
    const Point normal = perpendicular(chord).normalized();
    if (std::abs(normal.dot(beams_[i].point - beams_[i - reach].point)) < 0.03 &&
        std::abs(normal.dot(beams_[i].point)) > 0.1 * beams_[i].range)
      beams_[i].normal = normal;
  }
  samples = std::min(samples, points.size());
  for (std::size_t i = 0; i < samples; ++i)
    samples_.push_back(points[(2 * i + 1) * points.size() / (2 * samples)]);
}

std::optional<Outline::Surface> Outline::surface_towards(const Point& point) const {
  constexpr double widest_gap = radians(5);  // between two beams; a wider one is outside the view
  if (beams_.size() < 2) return std::nullopt;
  const auto next = std::ranges::lower_bound(beams_, std::atan2(point.y(), point.x()), {}, &Beam::angle);
  const Beam& left = next == beams_.end() ? beams_.front() : *next;
  const Beam& right = next == beams_.begin() ? beams_.back() : next[-1];
  const double gap = std::abs(wrap(left.angle - right.angle));
  if (gap > widest_gap || std::isnan(left.range + right.range)) return std::nullopt;

  const Point chord = left.point - right.point;
  const double range = std::min(left.range, right.range);
  const bool is_one_surface = chord.norm() < 10 * gap * range + 0.1;  // seen at 6° or more
  double share = std::clamp(chord.dot(point - right.point) / std::max(chord.squaredNorm(), 1e-18), 0.0, 1.0);
  if (!is_one_surface) share = std::round(share);
  return Surface{right.point + share * chord, (share > 0.5 ? left : right).normal, range};
}

Agreement Outline::agreement_with(const Outline& other, const Pose& pose, double tolerance) const {
  Agreement agreement;
  if (!(pose.head<2>().norm() < reach_ + other.reach_)) return agreement;
  const Matrix2 turn = rotation(pose.z());
  for (const Point& sample : other.samples_) {
    const Point point = pose.head<2>() + turn * sample;
    const std::optional<Surface> surface = surface_towards(point);
    if (!surface) continue;
    if ((surface->nearest - point).norm() <= tolerance) {
      ++agreement.on;
    } else if (point.norm() < surface->range) {
      ++agreement.through;
    }
  }
  return agreement;
}

Pose Outline::fit(const Outline& other, const Pose& guess) const {
  constexpr double prior_weight = 0.5;  // in points
  Pose pose = guess;
  for (const double scale : {0.2, 0.2, 0.1, 0.1, 0.05, 0.05, 0.03, 0.03}) {  // of the Cauchy weight [m]
    PoseSolver solver;
    solver.add(pose_difference(pose, guess), Matrix3::Identity(), prior_weight);
    const Matrix2 turn = rotation(pose.z());
    for (const Point& sample : other.samples_) {
      const Point arm = turn * sample;
      const std::optional<Surface> surface = surface_towards(pose.head<2>() + arm);
      if (!surface) continue;
      const Point offset = pose.head<2>() + arm - surface->nearest;
      if (offset.norm() > 5 * scale) continue;

      const double residual = surface->normal.dot(offset);
      const double weight = 1 / (1 + residual * residual / (scale * scale));
      solver.add_point_to_line(arm, surface->normal, residual, weight);
    }
    pose += solver.step();
  }
  return pose;
}

}  // namespace slamscope::features
