#include "core/scans/grids/grid_mapper.h"

#include <algorithm>

namespace slamscope {
namespace {

// Beams that graze a wall pass through its cells too, so one hit weighs as much as seven passes.
constexpr std::int32_t hit_evidence = 14;
constexpr std::int32_t pass_evidence = -2;
constexpr std::int32_t seen_bit = 1;  // both are even, which leaves it free

}  // namespace

GridMapper::GridMapper(const Point& low, const Point& high, double most_cells) {
  constexpr double finest = 0.05;  // nav2's usual [m]
  const Point size = (high - low).cwiseMax(finest);
  const double needed = std::max(std::sqrt(size.prod() / most_cells), size.maxCoeff() / 30000);
  shape_.resolution = finest * std::ceil(needed / finest);
  shape_.origin << (low / shape_.resolution).array().floor() * shape_.resolution, 0;
  shape_.width = static_cast<int>(size.x() / shape_.resolution) + 2;
  shape_.height = static_cast<int>(size.y() / shape_.resolution) + 2;
  clear();
}

void GridMapper::clear() { evidence_.assign(static_cast<std::size_t>(shape_.width) * shape_.height, 0); }

void GridMapper::add(const Pose& sensor, std::span<const Eigen::Vector2f> points) {
  constexpr int cells_left_alone = 1;  // before a hit, where range noise would erode the wall
  constexpr int fraction_bits = 16;
  const Pose from = shape_.in_cells(sensor);
  const Matrix2 to_cells = rotation(from.z()) / shape_.resolution;
  const auto width = static_cast<std::uint64_t>(shape_.width);
  const auto height = static_cast<std::uint64_t>(shape_.height);
  const auto note = [&](std::int64_t x, std::int64_t y, std::int32_t evidence) {
    const auto column = static_cast<std::uint64_t>(x >> fraction_bits);
    const auto row = static_cast<std::uint64_t>(y >> fraction_bits);
    if (column >= width || row >= height) return;
    std::int32_t& cell = evidence_[row * width + column];
    cell = (cell + evidence) | seen_bit;
  };
  const auto fixed = [](double cells) { return static_cast<std::int64_t>(cells * (1 << fraction_bits)); };
  for (const Eigen::Vector2f& point : points) {
    const Point arm = to_cells * point.cast<double>();
    const double steps = arm.cwiseAbs().maxCoeff();
    if (!(steps > 0 && steps + from.head<2>().norm() < 1e6)) continue;
    const std::int64_t step_x = fixed(arm.x() / steps);
    const std::int64_t step_y = fixed(arm.y() / steps);
    std::int64_t x = fixed(from.x());
    std::int64_t y = fixed(from.y());
    for (int left = static_cast<int>(steps) - cells_left_alone; left > 0; --left, x += step_x, y += step_y)
      note(x, y, pass_evidence);
    note(fixed(from.x() + arm.x()), fixed(from.y() + arm.y()), hit_evidence);
  }
}

OccupancyGrid GridMapper::grid() const {
  OccupancyGrid grid = shape_;
  grid.cells.resize(evidence_.size());
  std::ranges::transform(evidence_, grid.cells.begin(), [](std::int32_t evidence) {
    return static_cast<Occupancy>((evidence & seen_bit) + static_cast<int>(evidence > seen_bit));
  });
  return grid;
}

}  // namespace slamscope
