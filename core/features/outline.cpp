#include "core/features/outline.h"

#include <algorithm>
#include <cmath>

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
  samples = std::min(samples, points.size());
  for (std::size_t i = 0; i < samples; ++i)
    samples_.push_back(points[(2 * i + 1) * points.size() / (2 * samples)]);
}

Agreement Outline::judge(const Outline& other, const Pose& pose, double tolerance) const {
  constexpr double widest_gap = radians(5);  // between two beams; a wider one is outside the view
  Agreement agreement;
  if (beams_.size() < 2 || !(pose.head<2>().norm() < reach_ + other.reach_)) return agreement;
  const Matrix2 turn = rotation(pose.z());
  for (const Point& sample : other.samples_) {
    const Point point = pose.head<2>() + turn * sample;
    const auto next = std::ranges::lower_bound(beams_, std::atan2(point.y(), point.x()), {}, &Beam::angle);
    const Beam& left = next == beams_.end() ? beams_.front() : *next;
    const Beam& right = next == beams_.begin() ? beams_.back() : next[-1];
    const double gap = std::abs(wrap(left.angle - right.angle));
    if (gap > widest_gap || std::isnan(left.range + right.range)) continue;

    const Point chord = left.point - right.point;
    const double nearer = std::min(left.range, right.range);
    const bool is_one_surface = chord.norm() < 10 * gap * nearer + 2 * tolerance;
    double share =
        std::clamp(chord.dot(point - right.point) / std::max(chord.squaredNorm(), 1e-18), 0.0, 1.0);
    if (!is_one_surface) share = std::round(share);
    if ((right.point + share * chord - point).norm() <= tolerance) {
      ++agreement.on;
    } else if (point.norm() < nearer) {
      ++agreement.through;
    }
  }
  return agreement;
}

}  // namespace slamscope::features
