#include "core/scans/grids/grid_surfels.h"

#include <algorithm>
#include <array>

namespace slamscope {
namespace {

using CellStep = Eigen::Vector2i;

Occupancy cell_at(const OccupancyGrid& grid, const CellStep& cell) { return grid.at(cell.x(), cell.y()); }

/// Where the surface lies, in cells, if this occupied cell has a face on that side.
std::optional<Point> face_of(const OccupancyGrid& grid, const CellStep& cell, const CellStep& side) {
  constexpr double thickest_blur = 0.2;  // of a wall that was mapped from scans; a thicker one was drawn [m]
  const Occupancy next = cell_at(grid, cell + side);
  if (next == Occupancy::occupied ||
      (next == Occupancy::unknown && cell_at(grid, cell + 2 * side) != Occupancy::free))
    return std::nullopt;
  int depth = 1;
  while (depth * grid.resolution <= thickest_blur &&
         cell_at(grid, cell - depth * side) == Occupancy::occupied)
    ++depth;
  // Scans scatter to both sides of a surface. A wall that is seen from both sides has two surfaces.
  const bool is_blur = depth * grid.resolution <= thickest_blur;
  const double share = cell_at(grid, cell - depth * side) == Occupancy::free ? 0.25 : 0.5;
  const double inwards = is_blur ? depth * share - 0.5 : 0;
  return cell.cast<double>() + Point(0.5, 0.5) - inwards * side.cast<double>();
}

const std::array<CellStep, 4>& cell_sides() {
  static const std::array<CellStep, 4> sides = {CellStep(1, 0), CellStep(0, 1), CellStep(-1, 0),
                                                CellStep(0, -1)};
  return sides;
}

/// Fitted to the faces around this one on the same side.
std::optional<scan_match::Vector2f> face_normal(const OccupancyGrid& grid, const CellStep& cell,
                                                const CellStep& side,
                                                const scan_match::Constants& constants) {
  constexpr double most_cells = 8;
  const auto radius =
      static_cast<int>(std::clamp(constants.normal_radius / grid.resolution, 2.0, most_cells));
  scan_match::LineScatter scatter;
  for (int row = -radius; row <= radius; ++row) {
    for (int column = -radius; column <= radius; ++column) {
      const CellStep other = cell + CellStep(column, row);
      if (cell_at(grid, other) != Occupancy::occupied) continue;
      if (const auto face = face_of(grid, other, side))
        scatter.add(((*face - cell.cast<double>()) * grid.resolution).cast<float>());
    }
  }
  return scatter.normal(constants.line_thickness + grid.resolution / 3);
}

}  // namespace

scan_match::Surfels surfels_of(const OccupancyGrid& grid, const scan_match::Constants& constants) {
  scan_match::Surfels local;
  for (int row = 0; row < grid.height; ++row) {
    for (int column = 0; column < grid.width; ++column) {
      if (grid.at(column, row) != Occupancy::occupied) continue;
      for (const CellStep& side : cell_sides()) {
        const std::optional<Point> face = face_of(grid, {column, row}, side);
        if (!face) continue;
        const auto fitted = face_normal(grid, {column, row}, side, constants);
        const scan_match::Vector2f normal = fitted.value_or(side.cast<float>());
        local.push_back({(*face * grid.resolution).cast<float>(),
                         normal.dot(side.cast<float>()) < 0 ? -normal : normal, fitted.has_value()});
      }
    }
  }
  scan_match::Surfels world;
  append_moved(world, local, grid.origin);
  return world;
}

features::Agreement agreement_with(const OccupancyGrid& grid, const Pose& sensor,
                                   std::span<const scan_match::Surfel> scan) {
  constexpr double tolerance = 0.15;                               // [m]
  const double near = std::max(1.5, tolerance / grid.resolution);  // in cells
  const Pose from = grid.in_cells(sensor);
  const Matrix2 to_cells = rotation(from.z()) / grid.resolution;
  features::Agreement agreement;
  for (const scan_match::Surfel& surfel : scan) {
    const Point arm = to_cells * surfel.point.cast<double>();
    const Point end = from.head<2>() + arm;
    const auto is_occupied_along = [&](const Point& start, const Point& way, double length) {
      for (int i = 0; i < length; ++i) {
        if (grid.at(start + i * way) == Occupancy::occupied) return true;
      }
      return false;
    };
    const Point normal = (to_cells * surfel.normal.cast<double>()).normalized();
    if (is_occupied_along(end - near * normal, normal / 2, 4 * near + 1)) {
      ++agreement.on;
    } else if (grid.at(end) == Occupancy::free ||
               is_occupied_along(from.head<2>(), arm.normalized(), arm.norm())) {
      ++agreement.through;
    }
  }
  return agreement;
}

}  // namespace slamscope
