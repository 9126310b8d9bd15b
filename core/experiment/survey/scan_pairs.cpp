#include "core/experiment/survey/scan_pairs.h"

#include <algorithm>
#include <bitset>

#include "core/math/statistics.h"
#include "core/scans/corrected_scans.h"

namespace slamscope::features {
namespace {

constexpr std::size_t most_scan_pairs = 60;

double angle_with_returns(const std::vector<TimedScan>& scans, const SensorCalibration& calibration) {
  constexpr int sectors = 72;
  std::bitset<sectors + 1> seen;
  for (std::size_t k = 0; k < scans.size(); k += scans.size() / 20 + 1) {
    const Scan& scan = *scans[k].scan;
    for (std::size_t i = 0; i < std::min(scan.ranges.size(), scan.angles->size()); ++i) {
      const double share = wrap(calibration.corrected_angle((*scan.angles)[i])) / (2 * pi) + 0.5;
      if (scan.ranges[i] > 0 && std::isfinite(share)) seen.set(static_cast<std::size_t>(share * sectors));
    }
  }
  return 2 * pi * static_cast<double>(seen.count()) / sectors;
}

std::vector<ScanPair> pairs_along_drive(const std::vector<TimedScan>& scans, const SensorTrack& track,
                                        double view) {
  constexpr double enough_distance = 0.4;  // [m]
  const double enough_turn = std::clamp(view / 4, 0.1, 0.8);
  std::vector<Point> driven = {Point::Zero()};  // distance and turn up to each scan
  std::vector<double> progress = {0};           // the same, in lengths of a pair
  for (std::size_t k = 1; k < scans.size(); ++k) {
    const Vector3 step = pose_difference(track.at(scans[k].time), track.at(scans[k - 1].time));
    driven.emplace_back(driven.back() + Point(step.head<2>().norm(), std::abs(step.z())));
    progress.push_back(driven.back().x() / enough_distance + driven.back().y() / enough_turn);
  }
  std::vector<ScanPair> pairs;
  if (!std::isfinite(progress.back())) return pairs;
  const double spacing = std::max(0.5, progress.back() / most_scan_pairs);
  const auto reaching = [&](double value) -> std::size_t {
    return std::ranges::lower_bound(progress, value) - progress.begin();
  };
  for (std::size_t a = 0; a < scans.size(); a = std::max(a + 1, reaching(progress[a] + spacing))) {
    const std::size_t b = std::max(a + 1, reaching(progress[a] + 1));
    if (b < scans.size())
      pairs.push_back({scans[a], scans[b], (driven[b] - driven[a]).x(), (driven[b] - driven[a]).y()});
  }
  return pairs;
}

}  // namespace

ScanSample::ScanSample(const Log& log, const Parameters& parameters)
    : track(log, parameters), calibration(parameters) {
  std::vector<TimedScan> scans;
  std::vector<double> periods;
  for (const Frame& frame : log.frames) {
    if (!frame.scan || !frame.scan->angles || frame.scan->angles->size() < 2) continue;
    if (!scans.empty()) periods.push_back(frame.time - scans.back().time);
    scans.push_back({frame.time, frame.scan.get()});
  }
  if (scans.empty()) return;
  period = upper_median(periods).value_or(0);
  const Scan& usual = *scans[scans.size() / 2].scan;
  const auto beams = static_cast<double>(usual.angles->size());
  beam_spacing = std::abs(wrap(calibration.corrected_angle((*usual.angles)[1] - (*usual.angles)[0])));
  all_round = beam_spacing * beams > radians(350);
  if (std::abs(usual.beam_interval * beams) <= 2 * period) stated_sweep = usual.beam_interval * beams;
  range_noise = usual_range_noise(log, usual.stream, CorrectedScans(parameters));
  view = angle_with_returns(scans, calibration);

  pairs = pairs_along_drive(scans, track, view);
  moves = pairs.size() >= 3;
  if (moves) return;
  pairs.clear();
  for (std::size_t k = 0; k < scans.size(); k += scans.size() / 20 + 1)
    pairs.push_back({scans[k], scans[std::min(k + 1, scans.size() - 1)]});
}

}  // namespace slamscope::features
