#include "core/own_estimate/review.h"

#include <algorithm>
#include <map>

#include "core/io/text/table_use.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/own_estimate/comparison.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace own {
namespace {

std::vector<Sample> samples_within(const BestPath& best, const OwnEstimate& estimate, double shift) {
  constexpr double least_spacing = 0.045;  // closer poses tell nothing new [s]
  std::vector<Sample> samples;
  for (EstimatedPose pose : estimate.poses) {
    pose.time += shift;
    if (best.covers(pose.time) && (samples.empty() || pose.time >= samples.back().time + least_spacing))
      samples.push_back({pose});
  }
  return samples;
}

void judge_stamps(Comparison& comparison) {
  const std::optional<double> lead = comparison.estimate.stamps_apart;
  if (!lead) return;
  comparison.review.events.push_back(
      {"never_corrects", comparison.samples.front().time, comparison.samples.back().time,
       "It never corrects odometry for any node that looks it up",
       "Its stamps are " + seconds_text(std::round(std::abs(*lead))) + (*lead > 0 ? " ahead of" : " behind") +
           " odometry's, so tf cannot chain the two. Put both on one clock; to replay a bag, set "
           "use_sim_time. "
           "Here each correction holds from when it was received."});
}

void find_events(Comparison& comparison) {
  judge_stamps(comparison);
  find_lags(comparison);
  mark_jumps(comparison);
  distrust_collapses(comparison);
  align_frames(comparison);
  mark_displaced(comparison);
  if (!comparison.best.is_odometry_alone) {
    const bool can_test = comparison.has_usable_covariance && !comparison.estimate.may_drift;
    const std::vector<EstimateEvent> overconfident =
        can_test ? find_overconfidence(comparison) : std::vector<EstimateEvent>();
    find_departures(comparison);
    for (const EstimateEvent& event : overconfident) {
      Moments departed;
      for (const Sample& sample : comparison.samples) {
        if (sample.time >= event.time && sample.time <= event.until)
          departed.add(sample.has_departed ? 1 : 0);
      }
      if (*departed.mean() < 0.5) comparison.review.events.push_back(event);
    }
    judge_corrections(comparison);
  }
  report_jumps(comparison);
  judge_covariance_size(comparison);
  std::ranges::stable_sort(comparison.review.events, {}, &EstimateEvent::time);
}

/// As the end of an event's sentence; empty if the finding does not explain it.
std::string reason_for(const EstimateEvent& event, const Finding& finding) {
  constexpr double slack = 2;  // [s]
  static const std::map<std::string, std::string> clauses = {
      {"wheel_slip", "while the wheels slipped"},
      {"jump", "where odometry jumps"},
      {"gap", "while readings were missing"},
      {"counter_wrap", "where a wheel's counter wrapped"},
      {"gps_steps", "while the GPS fixes were off"},
      {"moving_landmark", "while a landmark moved"},
      {"corrupt_readings", "at a corrupt reading"},
      {"misplaced_landmark", "in view of a misplaced landmark"}};
  if (!finding.sure || (event.kind != "jump" && event.kind != "left_the_data" && event.kind != "lag"))
    return {};
  const std::string quoted = "which fits the finding " + in_quotes(finding.title);
  if (event.kind == "lag")
    return finding.cause == "sensor_delay" || finding.cause == "gps_delay" ? quoted : "";
  const auto is_then = [&](const Range& times) {
    return event.time > times.low - slack && event.time < times.high + slack;
  };
  if (clauses.contains(finding.cause) && std::ranges::any_of(finding.times, is_then))
    return clauses.at(finding.cause);
  const bool is_of_odometry = std::ranges::any_of(finding.fix, [](const auto& entry) {
    return entry.first.starts_with("motion.") && parameter(entry.first).role == Role::calibration;
  });
  return event.follows_odometry && is_of_odometry && finding.times.empty()
             ? "as it follows odometry, " + quoted
             : "";
}

void explain(EstimateEvent& event, std::span<const Finding> findings) {
  // A finding of that very moment says more than one of the whole log.
  for (const bool has_times : {true, false}) {
    for (const Finding& finding : findings) {
      if (!event.reason.empty() || finding.times.empty() == has_times) continue;
      event.reason = reason_for(event, finding);
      if (!event.reason.empty()) event.cause = finding.cause;
    }
  }
}

/// A review that rests on a small part says little, even if it has no event.
void note_small_overlap(const Comparison& comparison) {
  const std::vector<EstimatedPose>& poses = comparison.estimate.poses;
  const std::vector<double>& times = comparison.best.path.times;
  const double from = comparison.samples.front().time;
  const double until = comparison.samples.back().time;
  const double own_span = poses.back().time - poses.front().time;
  if (2 * (until - from) >= std::max(times.back() - times.front(), own_span)) return;
  comparison.review.notices.push_back(comparison.estimate.name + " spans " + seconds_text(own_span) +
                                      " and the log " + seconds_text(times.back() - times.front()) +
                                      ", so it is compared at only " +
                                      counted(comparison.samples.size(), "pose") + ", from " +
                                      seconds_text(from) + " to " + seconds_text(until) + ".");
}

EstimateReview review_one(const BestPath& best, const OwnEstimate& estimate) {
  EstimateReview review{estimate.name};
  const std::optional<double> shift = clock_shift(best, estimate, review.notices);
  if (!shift) return review;
  Comparison comparison{best, estimate, samples_within(best, estimate, *shift), false, review};
  if (comparison.samples.empty()) {
    review.notices.push_back(estimate.name + " has no pose within the time of the run.");
    return review;
  }
  comparison.has_usable_covariance = std::ranges::any_of(estimate.poses, [&](const EstimatedPose& pose) {
    return pose.covariance != estimate.poses[0].covariance;
  });
  note_small_overlap(comparison);
  find_events(comparison);

  Moments distances;
  for (const Sample& sample : comparison.samples) {
    review.poses.push_back(static_cast<const EstimatedPose&>(sample));
    review.gaps.push_back(pose_difference(sample.pose, best.path.at(sample.time)));
    if (!best.is_known_at(sample.time)) continue;
    distances.add(review.gaps.back().head<2>().norm());
    review.largest_gap = std::max(review.largest_gap.value_or(0), review.gaps.back().head<2>().norm());
  }
  review.position_rmse = distances.rms();
  if (best.is_truth) review.notices.push_back(estimate.name + " is compared with the log's true path.");
  if (best.is_odometry_alone)
    review.notices.push_back("Slamscope's own path is odometry alone, so only jumps and lags of " +
                             estimate.name + " can be detected.");
  if (best.lost_since)
    review.notices.push_back("Slamscope's own path is in doubt from " + seconds_text(*best.lost_since) +
                             ", so " + estimate.name + " is not judged from there on.");
  if (estimate.may_drift && !best.is_odometry_alone)
    review.notices.push_back(estimate.name + " is in odometry's frame, where a slow drift is normal.");
  return review;
}

}  // namespace
}  // namespace own

std::string EstimateReview::summary() const {
  if (!position_rmse) return name + " could not be compared.";
  return name + " is " + own::metres_text(*position_rmse) + " from the best path (RMS), and " +
         own::metres_text(*largest_gap) + " at most; " +
         (events.empty() ? "no event" : counted(events.size(), "event")) + ".";
}

std::vector<EstimateReview> review_own_estimates(const Run& run, std::span<const Finding> findings,
                                                 const Progress& progress) {
  std::vector<EstimateReview> reviews;
  const auto& estimates = run.experiment.log->own_estimates;
  if (estimates.empty() || run.frames.empty()) return reviews;
  const own::BestPath best(run);
  for (const auto& estimate : estimates) {
    progress.report(static_cast<double>(reviews.size()) / static_cast<double>(estimates.size()));
    reviews.push_back(own::review_one(best, *estimate));
    for (EstimateEvent& event : reviews.back().events) own::explain(event, findings);
  }
  return reviews;
}

}  // namespace slamscope
