// Stretches in which an estimate slides off the best path, and an estimate that is odometry alone.
#include <algorithm>

#include "core/math/pose.h"
#include "core/own_estimate/comparison.h"

namespace slamscope::own {
namespace {

/// The gap of each sample of a stretch. One that a jump displaced is laid on the best path anew.
std::vector<Vector3> gaps_along(const Comparison& comparison, std::span<Sample> stretch) {
  constexpr double drift_window = 10;     // [s]
  constexpr double allowed_drift = 0.15;  // of the motion in that time
  const TimedPath& path = comparison.best.path;
  const OpeningFit fit = stretch[0].is_displaced ? fit_opening(comparison, stretch) : OpeningFit();
  std::vector<Vector3> gaps;
  std::size_t earlier = 0;
  std::vector<double> travel = {0};
  for (std::size_t i = 0; i < stretch.size(); ++i) {
    const Pose pose = path.at(stretch[i].shown_time());
    if (stretch[0].is_displaced) stretch[i].alignment = fit.covariance_at(pose);
    gaps.push_back(pose_difference(compose(fit.motion, stretch[i].pose), pose));
    if (!comparison.estimate.may_drift || i == 0) continue;
    // In odometry's frame only what it loses in a few seconds counts.
    travel.push_back(travel.back() + path.step(stretch[i - 1].time, stretch[i].time).norm());
    while (stretch[earlier].time < stretch[i].time - drift_window) ++earlier;
    const Pose anchor = path.at(stretch[earlier].shown_time());
    gaps.back() = pose_difference(compose(anchor, between(stretch[earlier].pose, stretch[i].pose)), pose);
    if (gaps.back().norm() < allowed_drift * (travel[i] - travel[earlier])) gaps.back().setZero();
  }
  if (comparison.estimate.may_drift) gaps[0].setZero();
  return gaps;
}

/// Where the gap begins to grow towards `off`: the start of the rise across it that a random walk explains
/// least.
std::size_t knee_before(std::span<const Sample> stretch, std::span<const Vector3> gaps, std::size_t earliest,
                        std::size_t off, std::size_t peak) {
  constexpr std::size_t most_before = 1200;
  constexpr std::size_t most_after = 100;
  constexpr double jitter = 0.5;  // a pose's own noise, as the time in which the walk goes as far [s]
  const std::size_t last = std::min(peak, off + most_after);
  const Vector3 along = gaps[last].normalized();
  std::pair<double, std::size_t> best(0, off);
  for (std::size_t knee = std::max(earliest, off - std::min(off, most_before)); knee < off; ++knee) {
    for (std::size_t top = off; top <= last; ++top)
      best = std::max(best, {along.dot(gaps[top] - gaps[knee]) /
                                 std::sqrt(stretch[top].time - stretch[knee].time + jitter),
                             knee});
  }
  return best.second;
}

bool moves_as_odometry(const Comparison& comparison, const Sample& first, const Sample& last) {
  const Pose step = between(first.pose, last.pose);
  const auto apart_from = [&](const TimedPath& path) {
    return pose_difference(step, path.step(first.shown_time(), last.shown_time())).norm();
  };
  return 2 * apart_from(comparison.best.odometry) < apart_from(comparison.best.path);
}

void find_departures_in(Comparison& comparison, std::span<Sample> stretch) {
  constexpr double least_duration = 1.5;  // [s]
  const std::vector<Vector3> gaps = gaps_along(comparison, stretch);
  const auto is_off = [&](std::size_t i, double factor) {
    return comparison.best.is_known_at(stretch[i].time) && comparison.is_off(stretch[i], factor * gaps[i]);
  };
  for (std::size_t off = 0, since = 0; off < stretch.size(); ++off) {
    if (!is_off(off, 1)) continue;
    std::size_t peak = off;
    std::size_t end = off;
    double seconds_off = 0;
    // It is back once it is within half of what counts as off.
    for (; end < stretch.size() && is_off(end, 2); ++end) {
      if (gaps[end].norm() > gaps[peak].norm()) peak = end;
      if (end > off && is_off(end, 1)) seconds_off += stretch[end].time - stretch[end - 1].time;
    }
    if (seconds_off >= least_duration) {
      const std::size_t knee = knee_before(stretch, gaps, since, off, peak);
      const Support support = sensor_support(comparison, stretch[knee], stretch[peak]);
      const std::string from = seconds_text(stretch[knee].time);
      const std::string course = "The gap is widest at " + seconds_text(stretch[peak].time) +
                                 (end < stretch.size() && !comparison.estimate.may_drift
                                      ? ", and closes at " + seconds_text(stretch[end].time) + ". "
                                      : ". ");
      if (support.is_for_best_path) {
        comparison.review.events.push_back({"left_the_data", stretch[knee].time, stretch[peak].time,
                                            "It slid " + gap_text(gaps[peak]) + " from " + from,
                                            course + support.text,
                                            moves_as_odometry(comparison, stretch[knee], stretch[off])});
      } else {
        comparison.review.notices.push_back("From " + from + " " + comparison.estimate.name +
                                            " and the best path differ by " + gap_text(gaps[peak]) +
                                            ", and the sensors do not tell which is right.");
      }
      for (Sample& sample : stretch.subspan(knee, end - knee)) sample.has_departed = true;
      since = end;
    }
    off = end;
  }
}

}  // namespace

void find_departures(Comparison& comparison) {
  for (const std::span<Sample> stretch : stretches_of(comparison)) find_departures_in(comparison, stretch);
}

void judge_corrections(Comparison& comparison) {
  constexpr double rounding = 0.01;          // [m], and a radian counts as a metre
  constexpr double least_correction = 0.03;  // that any estimator makes; less may come from its latency
  constexpr double needed_correction = 0.1;
  constexpr double least_travel = 1;
  const BestPath& best = comparison.best;
  const std::span<const Sample> samples = stretches_of(comparison).back();
  if (comparison.estimate.may_drift || 2 * samples.size() < comparison.samples.size()) return;
  double from_odometry = 0;
  double needed = 0;
  double reach = 0;
  for (const Sample& sample : samples) {
    const Pose driven = best.odometry.step(samples[0].shown_time(), sample.shown_time());
    from_odometry =
        std::max(from_odometry, pose_difference(between(samples[0].pose, sample.pose), driven).norm());
    reach = std::max(reach, driven.head<2>().norm());
    if (best.is_known_at(sample.time))
      needed = std::max(needed, (best.path.step(samples[0].time, sample.time) - driven).head<2>().norm());
  }
  if (reach < least_travel || needed < needed_correction ||
      from_odometry > std::clamp(needed / 20, rounding, least_correction))
    return;
  comparison.review.events.push_back(
      {"never_corrects", samples[0].time, samples.back().time, "It never corrects odometry",
       "It stays within " + metres_text(std::max(from_odometry, 0.001)) +
           " of the wheels' own path, which is up to " + metres_text(needed) +
           " off. Check that the estimator gets its sensor's topic and transforms.",
       true});
}

}  // namespace slamscope::own
