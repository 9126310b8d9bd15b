#include "core/checking/path/units.h"

#include <algorithm>

#include "core/math/pose.h"
#include "core/parameters/keys.h"

namespace slamscope::checking {
namespace {

/// From one row to the next.
struct Stride {
  Pose from;
  Vector3 change;
  Pose odometry;  ///< in the robot's frame
};

std::vector<Stride> strides_of(const PathProblem& problem) {
  const std::vector<PairedRow>& rows = problem.pairings.front().rows;
  std::vector<Stride> strides;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const Pose& from = problem.estimate.rows[rows[i - 1].row].pose;
    Stride stride{from, problem.estimate.rows[rows[i].row].pose - from, Pose::Zero()};
    for (std::size_t frame = rows[i - 1].frame + 1; frame <= rows[i].frame; ++frame) {
      const Moment& moment = problem.moments[frame];
      if (moment.reading < 0) continue;
      Control part = problem.readings[moment.reading];
      part.share = moment.share;
      stride.odometry = problem.kinematics->move(stride.odometry, part).pose;
    }
    if (stride.change.allFinite()) strides.push_back(stride);
  }
  return strides;
}

/// The size of a turn that only a tenth exceed.
double large_turn(const std::vector<Stride>& strides, Vector3 Stride::*which) {
  std::vector<double> turns = {0};
  for (const Stride& stride : strides) turns.push_back(std::abs((stride.*which).z()));
  std::sort(turns.begin(), turns.end());
  return turns[turns.size() * 9 / 10];
}

/// The mean cosine between each step and the odometry's, with headings in this unit [rad].
double agreement_of_steps(const std::vector<Stride>& strides, double unit) {
  double sum = 0;
  double distance = 1e-12;
  for (const Stride& stride : strides) {
    const Point expected = rotation(unit * stride.from.z()) * stride.odometry.head<2>();
    sum += expected.dot(stride.change.head<2>().normalized());
    distance += expected.norm();
  }
  return std::abs(sum) / distance;
}

}  // namespace

bool may_be_in_degrees(const PathProblem& problem) {
  const std::vector<TrajectoryRow>& rows = problem.estimate.rows;
  if (std::none_of(rows.begin(), rows.end(),
                   [](const TrajectoryRow& row) { return std::abs(row.pose.z()) > 2 * pi; }))
    return false;
  // A path that spins wildly looks as if in degrees, but still begins at the start's heading in radians.
  const double start = problem.experiment.parameters[key::start::theta];
  if (std::abs(start) > 1 && std::abs(rows.front().pose.z() - start) < 0.3) return false;
  const std::vector<Stride> strides = strides_of(problem);
  const double turn = large_turn(strides, &Stride::change);
  if (!(turn > 12 * large_turn(strides, &Stride::odometry))) return false;
  const double as_radians = agreement_of_steps(strides, 1);
  const double as_degrees = agreement_of_steps(strides, radians(1));
  const bool is_undecided = std::max(as_radians, as_degrees) < 0.25;
  return is_undecided ? turn > 2 * pi || std::abs(rows.front().pose.z()) > 2 * pi
                      : as_degrees > as_radians - 0.1;
}

double units_per_metre(const PathProblem& problem) {
  std::vector<double> ratios;
  for (const Stride& stride : strides_of(problem)) {
    if (const double driven = stride.odometry.head<2>().norm(); driven > 0)
      ratios.push_back(stride.change.head<2>().norm() / driven);
  }
  for (const double per_metre : {100.0, 1000.0}) {
    // A filter that runs wild has long steps too, but not in so steady a ratio.
    const auto is_near = [&](double ratio) { return std::abs(ratio / per_metre - 1) < 0.4; };
    if (2 * std::ranges::count_if(ratios, is_near) > std::ssize(ratios)) return per_metre;
  }
  return 1;
}

EstimateTable in_metres(EstimateTable estimate, double per_metre) {
  const Vector3 scale(1 / per_metre, 1 / per_metre, 1);
  for (TrajectoryRow& row : estimate.rows) {
    row.pose.array() *= scale.array();
    row.rounding.array() *= scale.array();
  }
  const Matrix3 squares = scale * scale.transpose();
  for (EstimateExtras& extras : estimate.extras) {
    if (extras.covariance) extras.covariance->array() *= squares.array();
    extras.covariance_rounding.array() *= squares.array();
    for (Point& landmark : extras.landmarks) landmark /= per_metre;
    extras.landmark_rounding /= per_metre;
  }
  return estimate;
}

}  // namespace slamscope::checking
