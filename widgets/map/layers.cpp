#include "widgets/map/layers.h"

#include <algorithm>
#include <vector>

#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {

std::span<const LayerInfo> layer_table() {
  static constexpr LayerInfo rows[] = {
      {Layer::estimate, "estimate", "Estimate", &Theme::estimate, Swatch::line},
      {Layer::truth, "truth", "Truth", &Theme::truth, Swatch::line},
      {Layer::odometry, "odometry", "Odometry only", &Theme::odometry, Swatch::line},
      {Layer::pinned, "pinned", "Pinned run", &Theme::pinned, Swatch::line},
      {Layer::smoothed, "smoothed", "Smoothed", &Theme::smoothed, Swatch::line},
      {Layer::gps, "gps", "GPS (× rejected)", &Theme::gps, Swatch::marker, Marker::square},
      {Layer::trail, "trail", "Past poses, 3σ", &Theme::estimate, Swatch::ellipse},
      {Layer::landmarks, "landmarks", "Landmarks", &Theme::landmark, Swatch::marker},
      {Layer::ellipses, "ellipses", "Landmarks, 3σ", &Theme::landmark, Swatch::ellipse},
      {Layer::true_landmarks, "true_landmarks", "True landmarks", &Theme::truth, Swatch::marker,
       Marker::plus},
      {Layer::prior, "prior", "Prior map", &Theme::odometry, Swatch::marker, Marker::ring},
      {Layer::matched, "matched", "Matched", &Theme::matched, Swatch::marker},
      {Layer::fresh, "new", "New", &Theme::fresh, Swatch::marker, Marker::diamond},
      {Layer::downweighted, "downweighted", "Down-weighted", &Theme::warning, Swatch::marker, Marker::ring},
      {Layer::discarded, "discarded", "Discarded", &Theme::discarded, Swatch::marker, Marker::cross},
      {Layer::wrong, "wrong", "Wrong matches", &Theme::wrong, Swatch::marker, Marker::triangle},
      {Layer::gates, "gates", "Match gates", &Theme::matched, Swatch::ellipse},
      {Layer::scan, "scan", "Scan points", &Theme::muted, Swatch::marker, Marker::square},
      {Layer::occupancy, "occupancy", "Occupancy grid", &Theme::text, Swatch::area},
      {Layer::all_scans, "all_scans", "All scans", &Theme::text, Swatch::cloud},
      {Layer::odometry_scans, "odometry_scans", "All scans by odometry", &Theme::warning, Swatch::cloud},
      {Layer::view, "view", "Field of view", &Theme::accent, Swatch::area},
      {Layer::sensor, "sensor", "Sensor", &Theme::accent, Swatch::marker, Marker::square},
      {Layer::true_sensor, "true_sensor", "True sensor", &Theme::truth, Swatch::marker, Marker::square},
      {Layer::waypoints, "waypoints", "Waypoints", &Theme::odometry, Swatch::marker, Marker::star},
      {Layer::ahead, "ahead", "Path ahead", &Theme::estimate, Swatch::none},
      {Layer::labels, "labels", "Landmark ids", &Theme::muted, Swatch::none},
      {Layer::grid, "grid", "Grid", &Theme::grid, Swatch::none},
      {Layer::legend, "legend", "Legend", &Theme::text, Swatch::none},
  };
  return rows;
}

void Layers::set(std::string_view keys, bool shown) {
  std::vector<std::string> known;
  for (const LayerInfo& info : layer_table()) known.emplace_back(info.key);
  for (const std::string_view key : split(keys, ", ")) {
    const auto found = std::find(known.begin(), known.end(), key);
    if (found == known.end()) {
      throw InputError("there is no layer " + in_quotes(key) + "; the layers are " + join(known, ", "));
    }
    set(layer_table()[found - known.begin()].layer, shown);
  }
}

std::string Layers::switched(bool shown) const {
  std::vector<std::string> keys;
  for (const LayerInfo& info : layer_table()) {
    if ((*this)[info.layer] == shown && Layers()[info.layer] != shown) keys.emplace_back(info.key);
  }
  return join(keys, " ");
}

}  // namespace slamscope
