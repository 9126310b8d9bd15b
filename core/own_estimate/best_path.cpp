#include "core/own_estimate/best_path.h"

#include <algorithm>

#include "core/io/suggestions.h"
#include "core/math/pose.h"
#include "core/metrics/verdict.h"
#include "core/models/kinematics.h"
#include "core/run/keyframes/final_path.h"

namespace slamscope::own {

std::size_t TimedPath::index_at(double time) const {
  return std::max<std::ptrdiff_t>(std::ranges::upper_bound(times, time) - times.begin(), 1) - 1;
}

Pose TimedPath::at(double time) const {
  const std::size_t i = index_at(time);
  if (time <= times[i] || i + 1 == times.size()) return poses[i];
  return poses[i] + (time - times[i]) / (times[i + 1] - times[i]) * pose_difference(poses[i + 1], poses[i]);
}

Pose TimedPath::step(double from, double to) const { return between(at(from), at(to)); }

BestPath::BestPath(const Run& of)
    : run(of), own{{}, final_path(of)}, odometry{{}, dead_reckon(*of.experiment.log)} {
  for (const Frame& frame : run.experiment.log->frames) odometry.times.push_back(frame.time);
  for (std::size_t i = 0; i < run.frames.size(); ++i) {
    const Frame& frame = run.log().frames[i];
    own.times.push_back(frame.time);
    if (!frame.truth || !frame.truth->allFinite()) continue;
    path.times.push_back(frame.time);
    path.poses.push_back(*frame.truth);
  }
  is_truth = path.times.size() > 1 &&
             2 * (path.times.back() - path.times.front()) > own.times.back() - own.times.front();
  if (is_truth) return;
  path = own;
  is_odometry_alone = std::ranges::none_of(
      run.frames, [](const FrameRecord& record) { return record.nis_dof > 0 || record.events.gps_used; });
  const Diagnosis verdict = diagnose(run, false);
  lost_since = verdict.lost_since;
  // Errors that are correlated over time make a filter far more overconfident than its NIS shows.
  constexpr double when_overconfident = 9;
  inflation_ = std::max(verdict.nis_ratio.value_or(1),
                        verdict.verdict == Verdict::overconfident ? when_overconfident : 1);
}

bool BestPath::covers(double time) const { return time >= path.times.front() && time <= path.times.back(); }

bool BestPath::is_known_at(double time) const {
  constexpr double longest_pause = 1.5;  // [s]
  const std::size_t i = path.index_at(time);
  return covers(time) && !(lost_since && time >= *lost_since) &&
         (time == path.times[i] || path.times[i + 1] - path.times[i] < longest_pause);
}

Matrix3 BestPath::covariance_at(double time) const {
  constexpr double clock_sigma = 0.02;  // of any stamp [s]
  const Vector3 timing = pose_difference(path.at(time + clock_sigma), path.at(time));
  if (is_truth) return variances(0.003, 0.003, radians(0.1)) + timing * timing.transpose();
  const std::size_t i = path.index_at(time);
  return variances(0.02, 0.02, radians(0.5)) + timing * timing.transpose() +
         inflation_ * run.frames[i].covariance;
}

}  // namespace slamscope::own
