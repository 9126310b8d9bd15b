// What the sensors show where an estimate and the best path part.
#include <algorithm>

#include "core/experiment/setup.h"
#include "core/io/text/table_use.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/metrics/sharpness.h"
#include "core/own_estimate/comparison.h"
#include "core/parameters/text.h"
#include "core/scans/corrected_scans.h"
#include "core/scans/matching/constants.h"
#include "core/scans/outline.h"

namespace slamscope::own {
namespace {

std::string percent_text(double share) { return std::to_string(std::lround(100 * share)) + "%"; }

/// The estimate's pose at a time, from the nearest sample and odometry, so that a jump is not smeared.
Pose estimated_at(const Comparison& comparison, double time) {
  const std::span<const Sample> samples = comparison.samples;
  const auto next = std::ranges::lower_bound(samples, time, {}, &Sample::time);
  const Sample& near = next == samples.end() ? samples.back() : *next;
  return compose(near.pose, comparison.best.odometry.step(near.shown_time(), time));
}

/// How the scans lie on each other, by either path.
std::optional<Support> support_of_scans(const Comparison& comparison, FrameRange frames) {
  constexpr std::size_t scans = 16;
  constexpr std::size_t points = 60;
  constexpr double tolerance = 0.1;      // [m]
  constexpr double most_misfit = 0.3;    // that people and doors explain
  constexpr double least_margin = 0.05;  // and the estimate's misfit must be twice as large
  const Run& run = comparison.best.run;
  for (int stream = 0; stream < run.setup().sensor_count(); ++stream) {
    const SensorSetup& sensor = run.setup().sensor(stream);
    const std::vector<std::size_t> spread = spread_scans(run, stream, scans, frames);
    if (!sensor.enabled || spread.size() < 2) continue;
    const CorrectedScans corrected(sensor.parameters);
    std::vector<features::Outline> outlines;
    std::array<std::vector<Pose>, 2> poses;
    for (const std::size_t index : spread) {
      const Frame& frame = run.log().frames[index];
      outlines.emplace_back(corrected.of(*frame.scan), scan_match::Constants().longest_range, points);
      poses[0].push_back(sensor.sensor_pose(comparison.best.own.poses[index]));
      poses[1].push_back(sensor.sensor_pose(estimated_at(comparison, frame.time)));
    }
    std::array<features::Agreement, 2> sums;
    for (std::size_t a = 0; a < spread.size(); ++a) {
      for (std::size_t b = 0; b < spread.size(); ++b) {
        for (int side = 0; side < 2 && a != b; ++side)
          sums[side] +=
              outlines[a].agreement_with(outlines[b], between(poses[side][a], poses[side][b]), tolerance);
      }
    }
    const double ours = 1 - sums[0].share();
    const double theirs = 1 - sums[1].share();
    if (std::isnan(ours + theirs)) continue;
    // Scans that the estimate has put far apart do not overlap, and so cannot disagree.
    const bool tells = theirs > ours + least_margin;
    return Support{tells && ours < most_misfit && theirs > 2 * ours,
                   "At that time, " + percent_text(1 - ours) +
                       " of the scans' points line up on Slamscope's path" +
                       (tells ? ", and " + percent_text(1 - theirs) + " on the estimate." : ".")};
  }
  return std::nullopt;
}

/// Whether the run itself followed its sightings and fixes.
Support support_of_readings(const Run& run, FrameRange frames) {
  constexpr double least_share = 0.7;
  constexpr std::size_t fewest = 3;
  constexpr double most_nis = 9;  // for each degree of freedom
  std::size_t used = 0;
  std::size_t all = 0;
  const auto count = [&](bool fits) {
    used += fits ? 1 : 0;
    ++all;
  };
  for (std::size_t i = frames.begin; i < frames.end; ++i) {
    for (const Decision& decision : run.decisions_at(i)) {
      if (decision.outcome != Outcome::fresh && decision.reason != Reason::not_on_map)
        count(decision.outcome == Outcome::matched && decision.nis < most_nis * run.reading_size);
    }
  }
  const std::size_t sightings = all;
  for (const AidRecord& aid : run.aids) {
    if (aid.is_fix && aid.frame >= frames.begin && aid.frame < frames.end) count(aid.used);
  }
  if (all == 0) return {};
  const char* const what = sightings == all ? "sighting" : sightings == 0 ? "GPS reading" : "reading";
  return {used >= fewest && static_cast<double>(used) >= least_share * static_cast<double>(all),
          "Slamscope's path fits " + std::to_string(used) + " of the " + counted(all, what) + " then."};
}

}  // namespace

Support sensor_support(const Comparison& comparison, const Sample& first, const Sample& last) {
  constexpr double margin = 2;  // [s]
  const BestPath& best = comparison.best;
  const FrameRange frames{best.own.index_at(first.time - margin), best.own.index_at(last.time + margin) + 1};
  const Support readings = support_of_readings(best.run, frames);
  Support support = support_of_scans(comparison, frames).value_or(readings);
  if (!best.is_truth) return support;
  // A true path can be wrong too, and is where the sensors side with the estimate.
  const Pose step = between(first.pose, last.pose);
  const auto apart_from = [&](const TimedPath& path) {
    return pose_difference(step, path.step(first.shown_time(), last.shown_time())).norm();
  };
  support.is_for_best_path = !readings.is_for_best_path || 3 * apart_from(best.own) > apart_from(best.path);
  if (support.text.empty()) support.text = "Only the log's true path shows it.";
  return support;
}

}  // namespace slamscope::own
