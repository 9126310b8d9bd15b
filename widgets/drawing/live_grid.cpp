#include "widgets/drawing/live_grid.h"

#include <algorithm>

#include "core/run/keyframes/final_path.h"

namespace slamscope {
namespace {

GridMapper mapper_over(const Bounds& bounds) {
  constexpr double most_cells = 1.2e6;  // about a screen's pixels
  const Point margin = Point::Constant(2 + 0.05 * bounds.size().maxCoeff());
  return {bounds.low - margin, bounds.high + margin, most_cells};
}

}  // namespace

GridDrawing::GridDrawing(std::shared_ptr<const OccupancyGrid> of) : grid(std::move(of)) {
  const std::vector<Occupancy>& cells = grid->cells;
  for (auto cell = cells.begin(); (cell = std::find(cell, cells.end(), Occupancy::occupied)) != cells.end();
       ++cell) {
    const std::ptrdiff_t row = (cell - cells.begin()) / grid->width;
    occupied.emplace_back(static_cast<float>(cell - cells.begin() - row * grid->width) + 0.5F,
                          static_cast<float>(row) + 0.5F);
  }
}

LiveGrid::LiveGrid(std::shared_ptr<const Run> run, std::shared_ptr<const RunDrawing> drawing)
    : run_(std::move(run)), drawing_(std::move(drawing)), mapper_(mapper_over(drawing_->bounds)) {}

std::shared_ptr<const KeyframeMap> LiveGrid::at(std::size_t frame, const Belief& belief) {
  constexpr double typical_range = 5;  // [m]
  const ScanCloud& cloud = drawing_->scans;
  const std::vector<Pose> path = corrected_path(*run_, belief, frame + 1);
  const std::size_t scans = std::ranges::upper_bound(cloud.frames, frame) - cloud.frames.begin();
  const auto sensor_at = [&](std::size_t k) { return compose(path[cloud.frames[k]], cloud.mounts[k]); };

  bool is_stale = scans < placed_.size();
  for (std::size_t k = 0; k < placed_.size() && !is_stale; ++k) {
    const Vector3 moved = pose_difference(sensor_at(k), placed_[k]);
    is_stale = moved.head<2>().norm() + typical_range * std::abs(moved.z()) > mapper_.resolution();
  }
  if (is_stale) {
    mapper_.clear();
    placed_.clear();
  }
  if (is_stale || !latest_ || placed_.size() < scans) {
    for (std::size_t k = placed_.size(); k < scans; ++k)
      mapper_.add(placed_.emplace_back(sensor_at(k)), cloud.scan(k));
    latest_ = std::make_shared<const GridDrawing>(std::make_shared<const OccupancyGrid>(mapper_.grid()));
  }
  auto map = std::make_shared<KeyframeMap>(KeyframeMap{latest_, {}});
  map->path.reserve(path.size());
  for (const Pose& pose : path) map->path.emplace_back(pose.head<2>());
  return map;
}

}  // namespace slamscope
