#include "core/metrics/sharpness.h"

#include <algorithm>

#include "core/models/mounting.h"
#include "core/models/sensor_calibration.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/run/keyframes/final_path.h"
#include "core/scans/outline.h"

namespace slamscope {
namespace {

std::vector<std::size_t> scans_along(const Run& run, int stream, Pose FrameRecord::*path, std::size_t most,
                                     FrameRange range) {
  constexpr double least_motion = 0.01;  // [m], and a radian counts as a metre
  std::vector<std::size_t> frames;
  std::vector<double> motion;
  for (std::size_t i = range.begin; i < std::min(range.end, run.frames.size()); ++i) {
    if (!run.log().frames[i].scan || run.log().frames[i].scan->stream != stream) continue;
    const double moved =
        frames.empty() ? 0 : pose_difference(run.frames[i].*path, run.frames[frames.back()].*path).norm();
    if (!frames.empty() && moved < least_motion) continue;
    motion.push_back(frames.empty() ? 0 : motion.back() + moved);
    frames.push_back(i);
  }
  if (frames.size() <= most) return frames;
  std::vector<std::size_t> spread;
  for (std::size_t k = 0; k < frames.size() && spread.size() < most; ++k) {
    if (motion[k] >= motion.back() * static_cast<double>(spread.size()) / static_cast<double>(most))
      spread.push_back(frames[k]);
  }
  return spread;
}

}  // namespace

std::vector<std::size_t> spread_scans(const Run& run, int stream, std::size_t most, FrameRange range) {
  // Odometry comes first because no noise slider changes it; but a log may have none.
  std::vector<std::size_t> frames = scans_along(run, stream, &FrameRecord::odometry, most, range);
  return frames.size() > 1 ? frames : scans_along(run, stream, &FrameRecord::pose, most, range);
}

Sharpness scan_sharpness(const Run& run, FrameRange range) {
  constexpr double tolerance = 0.05;  // [m]
  constexpr std::size_t scans = 40;
  constexpr std::size_t points_a_scan = 48;
  constexpr double fewest_judged = 100;
  const std::vector<StreamTraits>& streams = run.experiment.traits.streams;
  const auto stream =
      static_cast<int>(std::ranges::find_if(streams, &StreamTraits::has_scans) - streams.begin());
  if (stream == std::ssize(streams)) return {};
  const Log& log = run.log();
  const std::vector<std::size_t> frames = spread_scans(run, stream, scans, range);
  const Parameters own = stream_parameters(run.parameters(), log, stream);
  const SensorCalibration calibration(own);
  const double max_range = calibration.corrected_range(own[key::sensor::max_range]);
  const Pose mount = sensor_mount(own);

  std::vector<features::Outline> outlines;
  outlines.reserve(frames.size());
  for (const std::size_t frame : frames)
    outlines.emplace_back(calibration.corrected(*log.frames[frame].scan), max_range, points_a_scan);
  const auto along = [&](const auto& pose_at) -> std::optional<double> {
    std::vector<Pose> poses;
    poses.reserve(frames.size());
    for (const std::size_t frame : frames) poses.push_back(compose(pose_at(frame), mount));
    features::Agreement sum;
    for (std::size_t a = 0; a < frames.size(); ++a) {
      for (std::size_t b = 0; b < frames.size(); ++b) {
        if (a != b) sum += outlines[a].agreement_with(outlines[b], between(poses[a], poses[b]), tolerance);
      }
    }
    return sum.on + sum.through < fewest_judged ? std::nullopt : std::optional(sum.share());
  };
  const std::vector<Pose> path = final_path(run);
  return {along([&](std::size_t frame) { return path[frame]; }),
          along([&](std::size_t frame) { return run.frames[frame].odometry; })};
}

}  // namespace slamscope
