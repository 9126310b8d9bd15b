#include "widgets/drawing/run_drawing.h"

#include <algorithm>
#include <cmath>

#include "core/experiment/prior_map.h"
#include "core/experiment/setup.h"
#include "core/metrics/map_alignment.h"
#include "core/models/mounting.h"
#include "core/parameters/keys.h"
#include "core/run/keyframes/final_path.h"
#include "core/run/run.h"
#include "widgets/drawing/live_grid.h"
#include "widgets/drawing/stream_series.h"

namespace slamscope {
namespace {

void add_paths(RunDrawing& drawing, const Run& run) {
  drawing.estimate.reserve(run.frames.size());
  drawing.odometry.reserve(run.frames.size());
  for (std::size_t i = 0; i < run.frames.size(); ++i) {
    const FrameRecord& record = run.frames[i];
    drawing.estimate.emplace_back(record.pose.head<2>());
    drawing.odometry.emplace_back(record.odometry.head<2>());
    if (record.events.new_landmark) drawing.new_landmarks.push_back(i);
    if (record.events.discard) drawing.discards.push_back(i);
    if (record.events.loop_closure) drawing.loop_closures.push_back(i);
    if (record.events.wrong_match) drawing.wrong_matches.add(i, record.pose.head<2>());
  }
  for (std::size_t i = 0; i < run.log().frames.size(); ++i) {
    const Frame& frame = run.log().frames[i];
    if (frame.truth) drawing.truth.add(i, frame.truth->head<2>());
    const bool rejected = i < run.frames.size() && run.frames[i].events.gps_rejected;
    if (frame.gps) (rejected ? drawing.gps_rejected : drawing.gps_fixes).add(i, *frame.gps);
  }
}

/// Spread by the odometry's travel, which no noise slider changes, so that each ellipse keeps its frame.
void add_trail(RunDrawing& drawing) {
  constexpr double ellipses = 60;
  const std::vector<Point>& path = drawing.odometry;
  std::vector<double>& travel = drawing.travel;
  travel.resize(path.size());
  for (std::size_t i = 1; i < path.size(); ++i) travel[i] = travel[i - 1] + (path[i] - path[i - 1]).norm();
  for (std::size_t i = 1, last = 0; i < path.size(); ++i) {
    if (travel[i] - travel[last] > travel.back() / ellipses) drawing.trail.push_back(last = i);
  }
}

void add_series(RunDrawing& drawing, const Run& run) {
  const std::size_t count = run.frames.size();
  const Series nothing(count, std::numeric_limits<double>::quiet_NaN());
  drawing.error = drawing.three_sigma = drawing.variance = {nothing, nothing, nothing};
  drawing.nees = nothing;
  drawing.times.resize(count);
  const Vector3 unit(1, 1, degrees(1));
  const Point antenna = antenna_mount(run.parameters()).head<2>();
  const bool against_gps = drawing.truth.points.empty() && !drawing.gps_fixes.points.empty();
  // The gap to a fix holds the fix's own error too.
  Vector3 reference_variance =
      Vector3(1, 1, 0) * (against_gps ? std::pow(run.parameters()[key::gps::sigma], 2) : 0);

  for (std::size_t i = 0; i < count; ++i) {
    const FrameRecord& record = run.frames[i];
    const Frame& frame = run.log().frames[i];
    drawing.times[i] = frame.time;
    Vector3 error = Vector3::Constant(std::numeric_limits<double>::quiet_NaN());
    if (frame.truth) error = pose_difference(record.pose, *frame.truth);
    if (against_gps && frame.gps_sigma > 0 && run.setup().uses_fix_sigmas)
      reference_variance.head<2>().setConstant(frame.gps_sigma * frame.gps_sigma);
    if (frame.gps && against_gps) error.head<2>() = to_world(record.pose, antenna) - *frame.gps;
    for (int axis = 0; axis < 3; ++axis) {
      const double variance = std::max(0.0, record.covariance(axis, axis)) * unit[axis] * unit[axis];
      drawing.error[axis][i] = error[axis] * unit[axis];
      drawing.variance[axis][i] = variance;
      drawing.three_sigma[axis][i] = 3 * std::sqrt(variance + reference_variance[axis]);
    }
    drawing.nees[i] = record.nees;
  }
}

template <class Landmarks>
void include_landmarks(Bounds& bounds, const Landmarks& landmarks, const Run& run) {
  for (const auto& landmark : landmarks) {
    if (landmark.extent) {
      bounds.include(landmark.extent->from);
      bounds.include(landmark.extent->to);
    } else if (run.kind_of(landmark) == LandmarkKind::point || run.kind_of(landmark) == LandmarkKind::tag) {
      bounds.include(landmark.value.template head<2>());
    }
  }
}

/// All but the outermost few of the scans' points, which are glimpses through doors and windows.
void include_scans(Bounds& bounds, const ScanCloud& cloud, const Run& run) {
  const std::size_t stride = cloud.points.size() / 4000 + 1;
  const std::vector<Pose> path = final_path(run);
  std::array<std::vector<double>, 2> axes;
  for (std::size_t k = 0; k < cloud.frames.size(); ++k) {
    const Pose sensor = compose(path[cloud.frames[k]], cloud.mounts[k]);
    for (std::size_t i = k % stride; i < cloud.scan(k).size(); i += stride) {
      const Point point = to_world(sensor, cloud.scan(k)[i].cast<double>());
      for (const int axis : {0, 1}) axes[axis].push_back(point.allFinite() ? point[axis] : sensor[axis]);
    }
  }
  if (axes[0].empty()) return;
  for (std::vector<double>& values : axes) std::ranges::sort(values);
  const std::size_t left_out = axes[0].size() / 100;
  for (const std::size_t i : {left_out, axes[0].size() - 1 - left_out})
    bounds.include({axes[0][i], axes[1][i]});
}

/// Odometry is left out, and where there is truth, so is an estimate that has run far away from it.
Bounds bounds_of(const RunDrawing& drawing, const Run& run) {
  Bounds known;
  for (const Point& point : drawing.truth.points) known.include(point);
  include_landmarks(known, drawing.true_landmarks, run);
  Bounds estimated;
  for (const Point& point : drawing.estimate) estimated.include(point);
  include_landmarks(estimated, run.last.landmarks, run);
  include_landmarks(estimated, drawing.prior, run);
  if (!run.log().simulated) include_scans(estimated, drawing.scans, run);
  if (!drawing.truth.points.empty() && !drawing.true_landmarks.empty() && !estimated.empty()) {
    const Point margin = Point::Constant(0.15 * known.size().maxCoeff());
    for (Point* corner : {&estimated.low, &estimated.high}) {
      *corner = corner->cwiseMax(known.low - margin).cwiseMin(known.high + margin);
    }
  }
  known.include(estimated.low);
  known.include(estimated.high);
  if (const auto& given = drawing.given_grid) {
    for (const Eigen::Vector2f& cell : given->occupied)
      known.include(to_world(given->grid->origin, given->grid->resolution * cell.cast<double>()));
  }
  for (const Point& point : drawing.gps_fixes.points) known.include(point);
  for (const Point& point : run.log().waypoints) known.include(point);
  return known;
}

}  // namespace

std::span<const Point> FramePoints::until(std::size_t frame) const {
  return std::span(points).first(std::upper_bound(frames.begin(), frames.end(), frame) - frames.begin());
}

std::shared_ptr<const RunDrawing> make_drawing(const Run& run) {
  auto drawing = std::make_shared<RunDrawing>();
  add_paths(*drawing, run);
  add_trail(*drawing);
  add_series(*drawing, run);
  drawing->true_landmarks = true_map_in_filter_frame(run);
  drawing->prior = prior_map(run.setup());
  drawing->sensors = sensor_drawings(run);
  drawing->nis = nis_series(run);
  drawing->learned = learned_series(run);
  drawing->scans = make_scan_cloud(run);
  const bool localizes = run.parameters()[key::filter::task] == Task::localization;
  drawing->maps_keyframes = !run.anchors.empty() && !localizes;
  if (run.log().grid && localizes) drawing->given_grid = std::make_shared<const GridDrawing>(run.log().grid);
  drawing->bounds = bounds_of(*drawing, run);
  return drawing;
}

}  // namespace slamscope
