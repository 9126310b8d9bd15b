#pragma once

#include <string>
#include <vector>

#include "core/log/occupancy_grid.h"

// Plots as inline SVG. The page's style sheet gives each `look` its colour.
namespace slamscope::html {

struct Curve {
  std::string name;  ///< for the key; may be empty
  std::string look;
  std::vector<Point> points;
  bool is_dots = false;
};

struct Figure {
  std::string x_label = {};
  std::string y_label = {};
  std::vector<Curve> curves = {};
  Point size = {720, 240};  ///< [pixels]
  bool has_equal_axes = false;
  const OccupancyGrid* grid = nullptr;                    ///< whose occupied cells lie under the curves
  std::vector<std::pair<Point, std::string>> marks = {};  ///< each with a short label
};

/// A <figure> with its key; empty if there is no finite point.
[[nodiscard]] std::string draw(const Figure& figure);

}  // namespace slamscope::html
