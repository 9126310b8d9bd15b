#include "core/metrics/contradiction.h"

#include <algorithm>

#include "core/experiment/setup.h"
#include "core/metrics/sharpness.h"
#include "core/parameters/text.h"
#include "core/run/keyframes/final_path.h"
#include "core/scans/corrected_scans.h"
#include "core/scans/grids/grid_surfels.h"

namespace slamscope {
namespace {

constexpr std::size_t points_to_test = 40;

constexpr std::size_t latest_scans = 10;

/// Shares of one scan's points.
struct Conflict {
  double with_map = 0;
  double with_latest = 0;  ///< with the scans just before it, as right after the pose has slipped
};

const SensorSetup* scanner_to_test(const Setup& setup) {
  for (int i = 0; i < setup.sensor_count(); ++i) {
    const SensorSetup& sensor = setup.sensor(i);
    if (sensor.enabled && sensor.front_end && sensor.landmark_kind != LandmarkKind::point) return &sensor;
  }
  return nullptr;
}

/// One for each metre, within limits.
std::size_t scans_to_test(const Run& run) {
  double travel = 0;
  for (std::size_t i = 1; i < run.frames.size(); ++i)
    travel += (run.frames[i].pose - run.frames[i - 1].pose).head<2>().norm();
  return static_cast<std::size_t>(std::clamp(travel, 200.0, 2000.0));
}

bool is_on_grid(const Run& run, const SensorSetup& sensor) {
  return run.log().grid && sensor.matches_scans() && run.setup().task == Task::localization;
}

/// For each scan, the share of its points that speak against the grid. One beyond the known cells counts
/// half.
std::vector<Conflict> conflicts_with_grid(const Run& run, const SensorSetup& sensor,
                                          std::span<const std::size_t> frames) {
  const CorrectedScans corrected(sensor.parameters);
  std::vector<Conflict> shares;
  for (const std::size_t frame : frames) {
    const scan_match::Surfels points = scan_match::thinned(
        scan_match::surfels_of(corrected.of(*run.log().frames[frame].scan), {}), points_to_test);
    const auto [on, through] =
        agreement_with(*run.log().grid, sensor.sensor_pose(run.frames[frame].pose), points);
    shares.push_back({points.empty() ? 0 : 0.5 + (through - on) / static_cast<double>(2 * points.size())});
  }
  return shares;
}

/// For each scan, the share of its points that contradict older scans from nearby. What also contradicts the
/// latest ones is something that moves, and is taken off.
std::vector<Conflict> conflicts_with_earlier_scans(const Run& run, const SensorSetup& sensor,
                                                   std::span<const std::size_t> frames) {
  constexpr double nearby = 5;         // [m]
  constexpr double least_gap = 0.2;    // that range noise and a rough pose do not explain [m]
  constexpr double typical_range = 4;  // [m]
  constexpr double most_slack = 0.4;   // [m]
  constexpr std::size_t most_partners = 6;
  const CorrectedScans corrected(sensor.parameters);
  const std::vector<Pose> path = final_path(run);
  std::vector<features::Outline> outlines;
  std::vector<Pose> poses;
  std::vector<double> slack;  // walls move at a loop closure, but the earlier poses stay, with their σ
  std::vector<Conflict> shares;
  for (const std::size_t frame : frames) {
    const std::size_t b = outlines.size();
    outlines.emplace_back(corrected.of(*run.log().frames[frame].scan), scan_match::Constants().longest_range,
                          points_to_test);
    poses.push_back(sensor.sensor_pose(path[frame]));
    const Vector3 variance = run.frames[frame].covariance.diagonal().cwiseMax(0);
    slack.push_back(sensor.matches_scans()
                        ? 0
                        : std::min(most_slack, 2 * std::sqrt(variance.head<2>().sum() +
                                                             std::pow(typical_range, 2) * variance.z())));
    const auto conflict_among = [&](std::size_t first, std::size_t end) {
      std::vector<std::pair<double, std::size_t>> partners;
      for (std::size_t a = first; a < end; ++a) {
        if (const double gap = (poses[a] - poses[b]).head<2>().norm(); gap < nearby)
          partners.emplace_back(gap, a);
      }
      std::ranges::sort(partners);
      partners.resize(std::min(partners.size(), most_partners));
      features::Agreement sum{points_to_test / 2.0, 0};  // so that a few points decide nothing
      for (const auto& [gap, a] : partners) {
        const double tolerance = least_gap + std::hypot(slack[a], slack[b]);
        sum += outlines[a].agreement_with(outlines[b], between(poses[a], poses[b]), tolerance);
        sum += outlines[b].agreement_with(outlines[a], between(poses[b], poses[a]), tolerance);
      }
      return 1 - sum.share();
    };
    const std::size_t split = b - std::min(b, latest_scans);
    const double with_latest = conflict_among(split, b);
    shares.push_back({conflict_among(0, split) - with_latest, with_latest});
  }
  return shares;
}

}  // namespace

std::optional<Contradiction> find_contradiction(const Run& run) {
  // Sound maps of the public buildings stay under 0.1. A given map also differs by its furniture.
  constexpr double most_among_scans = 0.2;
  constexpr double most_with_grid = 0.4;
  constexpr std::ptrdiff_t stretch = 8;  // scans, of which all but two must contradict
  const SensorSetup* const sensor = scanner_to_test(run.setup());
  if (sensor == nullptr) return std::nullopt;
  const std::vector<std::size_t> frames = spread_scans(run, sensor->stream, scans_to_test(run));
  const std::vector<Conflict> shares = is_on_grid(run, *sensor)
                                           ? conflicts_with_grid(run, *sensor, frames)
                                           : conflicts_with_earlier_scans(run, *sensor, frames);
  const double most = is_on_grid(run, *sensor) ? most_with_grid : most_among_scans;
  const auto contradicts = [most](const Conflict& conflict) { return conflict.with_map > most; };
  for (auto first = shares.begin(); shares.end() - first >= stretch; ++first) {
    if (contradicts(*first) && std::count_if(first, first + stretch, contradicts) >= stretch - 2) {
      const auto slip =
          std::find_if(first - std::min<std::ptrdiff_t>(first - shares.begin(), latest_scans), first,
                       [most](const Conflict& conflict) { return conflict.with_latest > most; });
      return Contradiction{frames[slip - shares.begin()],
                           static_cast<double>(std::ranges::count_if(shares, contradicts)) /
                               static_cast<double>(shares.size())};
    }
  }
  return std::nullopt;
}

void explain(const Contradiction& contradiction, const Run& run, Diagnosis& diagnosis) {
  const SensorSetup& sensor = *scanner_to_test(run.setup());
  diagnosis.advice =
      is_on_grid(run, sensor) ? "Check that this is a map of the same place, and where the robot starts."
      : sensor.matches_scans()
          ? "Look at the scan matches at that time, or diagnose the robot to test its mounting and clocks."
          : "Walls suit a single room, so match whole scans instead (sensor.kind=scan).";
  diagnosis.explanation =
      "The scans contradict the map from " +
      format_number(std::round(10 * run.log().frames[contradiction.frame].time) / 10, 12) + " s on.";
  diagnosis.details = "It begins at frame " + std::to_string(contradiction.frame) + ". In all, " +
                      std::to_string(std::lround(100 * contradiction.share)) +
                      "% of the scans do not fit the map.";
}

}  // namespace slamscope
