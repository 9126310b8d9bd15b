#pragma once

#include <bitset>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "widgets/map/map_painter.h"

namespace slamscope {

enum class Layer {
  estimate,
  truth,
  odometry,
  pinned,
  smoothed,
  gps,
  trail,
  landmarks,
  ellipses,
  true_landmarks,
  prior,
  matched,
  fresh,
  downweighted,
  discarded,
  wrong,
  gates,
  scan,
  occupancy,
  all_scans,
  odometry_scans,
  view,
  sensor,
  true_sensor,
  waypoints,
  ahead,
  labels,
  grid,
  legend,
};

/// How a layer shows in the legend.
enum class Swatch { none, line, ellipse, area, marker, cloud };

struct LayerInfo {
  Layer layer;
  std::string_view key;  ///< in scenario files and flags
  const char* label;
  QColor Theme::*colour;
  Swatch swatch;
  Marker marker = Marker::dot;
};

[[nodiscard]] std::span<const LayerInfo> layer_table();

/// Which layers are on.
class Layers {
 public:
  Layers() {
    set(Layer::gates, false);
    set(Layer::smoothed, false);
    set(Layer::odometry_scans, false);
  }

  [[nodiscard]] bool operator[](Layer layer) const { return !hidden_[static_cast<std::size_t>(layer)]; }
  void set(Layer layer, bool shown) { hidden_[static_cast<std::size_t>(layer)] = !shown; }
  /// Sets each layer in a list of keys. Throws an InputError for an unknown one.
  void set(std::string_view keys, bool shown);
  /// The keys of the layers that have this state, and not by default.
  [[nodiscard]] std::string switched(bool shown) const;

  bool operator==(const Layers&) const = default;

 private:
  std::bitset<32> hidden_;
};

}  // namespace slamscope
