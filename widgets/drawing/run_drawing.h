#pragma once

#include <array>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/filter/belief.h"
#include "widgets/drawing/scan_cloud.h"

namespace slamscope {

struct GridDrawing;
struct Run;

/// A box in the world, empty until it includes a point.
struct Bounds {
  Point low = Point::Constant(std::numeric_limits<double>::infinity());
  Point high = Point::Constant(-std::numeric_limits<double>::infinity());

  void include(const Point& point) {
    if (!point.allFinite()) return;
    low = low.cwiseMin(point);
    high = high.cwiseMax(point);
  }
  [[nodiscard]] bool empty() const { return low.x() > high.x(); }
  [[nodiscard]] Point centre() const { return (low + high) / 2; }
  [[nodiscard]] Point size() const { return high - low; }
};

/// Points that each belong to a frame, in order.
struct FramePoints {
  std::vector<std::size_t> frames;
  std::vector<Point> points;

  void add(std::size_t frame, const Point& point) {
    frames.push_back(frame);
    points.push_back(point);
  }
  [[nodiscard]] std::span<const Point> until(std::size_t frame) const;
};

/// One value a frame; NaN where there is none.
using Series = std::vector<double>;

/// One stream's sensor, as the map shows it.
struct SensorDrawing {
  std::string name;
  bool is_used = false;
  LandmarkKind kind = LandmarkKind::point;
  Pose mount = Pose::Zero();
  std::optional<Pose> true_mount;  ///< of a simulated sensor that is not where the filter believes
  double range = 0;                ///< [m]
  double fov = 0;                  ///< [rad]
  bool has_scans = false;
  bool guesses_ids = false;
  bool downweights = false;
  bool has_gates = false;  ///< that can be drawn as ellipses
};

/// The NIS of one source of readings, per degree of freedom, with its 95% band.
struct NisSeries {
  std::string name;
  std::vector<double> times = {};
  Series nis = {};
  Series low = {};
  Series high = {};
  double mean = 0;
};

/// A calibration that the filter learns, in the unit that the window shows.
struct LearnedSeries {
  std::string parameter;
  Series value = {};
  Series low = {};    ///< 3σ below
  Series high = {};   ///< 3σ above
  Series truth = {};  ///< empty unless the drive is simulated
};

/// A run, rearranged for the map, the plots and the timeline. It takes a pass over every frame, so the worker
/// makes it. Immutable.
struct RunDrawing {
  std::vector<Point> estimate;
  std::vector<Point> odometry;
  std::vector<double> travel;  ///< along `odometry`, up to each frame [m]
  FramePoints truth;
  FramePoints gps_fixes;
  FramePoints gps_rejected;
  FramePoints wrong_matches;       ///< where the robot was
  std::vector<std::size_t> trail;  ///< frames whose ellipse stays on the map, evenly spread along the path
  std::vector<TrueLandmark>
      true_landmarks;  ///< moved into the filter's frame, if the log has them in another
  std::vector<LandmarkEstimate> prior;
  std::vector<SensorDrawing> sensors;  ///< by stream
  ScanCloud scans;
  bool maps_keyframes = false;
  std::shared_ptr<const GridDrawing> given_grid;  ///< that the run localizes on
  Bounds bounds;

  std::vector<double> times;
  std::array<Series, 3> error;  ///< x, y [m], θ [°]; against GPS where there is no truth
  std::array<Series, 3>
      three_sigma;  ///< of that error, so with the noise of the GPS where that is the reference
  std::array<Series, 3> variance;  ///< [m²], [deg²]
  Series nees;
  std::vector<NisSeries> nis;  ///< of each source that the filter used
  std::vector<LearnedSeries> learned;

  std::vector<std::size_t> new_landmarks;
  std::vector<std::size_t> discards;
  std::vector<std::size_t> loop_closures;
};

[[nodiscard]] std::shared_ptr<const RunDrawing> make_drawing(const Run& run);

}  // namespace slamscope
