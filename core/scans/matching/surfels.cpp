#include "core/scans/matching/surfels.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "core/math/pose.h"

namespace slamscope::scan_match {
namespace {

/// The returns in beam order, with each run that lies closer together than the spacing averaged.
std::vector<Vector2f> spaced_points(const Scan& scan, const Constants& constants) {
  std::vector<Vector2f> points;
  const std::size_t beams = scan.angles ? std::min(scan.angles->size(), scan.ranges.size()) : 0;
  for (std::size_t first = 0, end = 1; first < beams; first = end++) {
    const double range = scan.ranges[first];
    const double angle = (*scan.angles)[first];
    if (!(range > 0 && range <= constants.longest_range && std::isfinite(angle))) continue;
    Point sum(range, angle);
    // Noise lies along the beam, so the limit is wider there.
    for (; end < beams && std::abs((*scan.angles)[end] - angle) * range < constants.surfel_spacing * 0.8 &&
           std::abs(scan.ranges[end] - range) < 2 * constants.surfel_spacing;
         ++end)
      sum += Point(scan.ranges[end], (*scan.angles)[end]);
    const Vector2f polar = (sum / static_cast<double>(end - first)).cast<float>();
    points.emplace_back(polar[0] * std::cos(polar[1]), polar[0] * std::sin(polar[1]));
  }
  return points;
}

std::optional<Vector2f> normal_over(std::span<const Vector2f> points, int first, int last, double thickness) {
  LineScatter scatter;
  for (int i = first; i <= last; ++i) scatter.add(points[i] - points[first]);
  return scatter.normal(thickness);
}

/// A wall at a grazing angle leaves its points far apart, but evenly so and in line.
std::optional<Vector2f> grazing_normal(std::span<const Vector2f> points, int i, double thickness) {
  constexpr float widest_gap = 2;  // [m]
  for (const int middle : {i, i - 1, i + 1}) {
    if (middle < 1 || middle + 1 >= std::ssize(points)) continue;
    const float before = (points[middle] - points[middle - 1]).norm();
    const float after = (points[middle + 1] - points[middle]).norm();
    if (std::max(before, after) > std::min(widest_gap, 2 * std::min(before, after))) continue;
    if (auto normal = normal_over(points, middle - 1, middle + 1, thickness)) return normal;
  }
  return std::nullopt;
}

std::optional<Vector2f> normal_at(std::span<const Vector2f> points, int i, double beam_spacing,
                                  const Constants& constants) {
  // Far away, the radius must still take in two beams on either side.
  const double radius = std::max(constants.normal_radius, 2.5 * beam_spacing * points[i].norm());
  const auto is_near = [&](int j) {
    return j >= 0 && j < std::ssize(points) && (points[j] - points[i]).squaredNorm() < radius * radius;
  };
  int first = i;
  int last = i;
  while (is_near(first - 1)) --first;
  while (is_near(last + 1)) ++last;
  if (last - first < 2) return grazing_normal(points, i, constants.line_thickness);
  if (auto normal = normal_over(points, first, last, constants.line_thickness)) return normal;
  // Beside a corner, one side may still be straight.
  const auto before = normal_over(points, first, i, constants.line_thickness);
  return before ? before : normal_over(points, i, last, constants.line_thickness);
}

}  // namespace

std::optional<Vector2f> LineScatter::normal(double thickness) const {
  constexpr float flatness = 0.1F;  // the most of the variance that may lie across a line
  if (count_ < 3) return std::nullopt;
  const Vector2f mean = sum_ / count_;
  const float xx = squares_[0] / count_ - mean.x() * mean.x();
  const float xy = squares_[1] / count_ - mean.x() * mean.y();
  const float yy = squares_[2] / count_ - mean.y() * mean.y();
  const float across =
      (xx + yy) / 2 - std::sqrt((xx - yy) * (xx - yy) / 4 + xy * xy);  // the lesser eigenvalue
  if (!(across < thickness * thickness && across < flatness * (xx + yy))) return std::nullopt;
  return (xx > yy ? Vector2f(xy, across - xx) : Vector2f(across - yy, xy)).normalized();
}

Surfels surfels_of(const Scan& scan, const Constants& constants) {
  const std::vector<Vector2f> points = spaced_points(scan, constants);
  Surfels surfels;
  if (points.size() < 2) return surfels;
  surfels.reserve(points.size());
  const double beam_spacing = std::abs(wrap((*scan.angles)[1] - (*scan.angles)[0]));
  for (int i = 0; i < std::ssize(points); ++i) {
    const std::optional<Vector2f> fitted = normal_at(points, i, beam_spacing, constants);
    const Vector2f normal = fitted ? *fitted : points[i].normalized();
    surfels.push_back({points[i], normal.dot(points[i]) > 0 ? -normal : normal, fitted.has_value()});
  }
  return surfels;
}

void append_moved(Surfels& to, std::span<const Surfel> surfels, const Pose& pose) {
  const Eigen::Matrix2f turn = rotation(pose.z()).cast<float>();
  const Vector2f shift = pose.head<2>().cast<float>();
  for (const Surfel& surfel : surfels)
    to.push_back({turn * surfel.point + shift, turn * surfel.normal, surfel.is_flat});
}

Surfels thinned(std::span<const Surfel> surfels, std::size_t most) {
  constexpr float finest_cell = 0.15F;  // [m]
  constexpr std::uint32_t vacant = 0;
  Surfels kept(surfels.begin(), surfels.end());
  std::vector<std::uint32_t> cells;  // a hash set, with linear probing
  for (float size = finest_cell; cells.empty() || kept.size() > most; size *= 1.3F) {
    cells.assign(std::bit_ceil(2 * kept.size() + 1), vacant);
    std::erase_if(kept, [&](const Surfel& surfel) {
      const auto index = [&](float at) { return static_cast<std::uint32_t>(at / size + 32768.0F); };
      const std::uint32_t cell = index(surfel.point.x()) << 16U | index(surfel.point.y());
      std::size_t slot = (cell * 2654435761U >> 8U) & (cells.size() - 1);
      while (cells[slot] != vacant && cells[slot] != cell) slot = (slot + 1) & (cells.size() - 1);
      return std::exchange(cells[slot], cell) != vacant;
    });
  }
  return kept;
}

}  // namespace slamscope::scan_match
