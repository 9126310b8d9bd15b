#include <algorithm>
#include <cstring>

#include "core/diagnosis/sources/motion_source.h"
#include "core/log/streams.h"
#include "core/math/pose.h"
#include "core/models/kinematics.h"
#include "core/parameters/keys.h"
#include "core/scans/corrected_scans.h"
#include "core/scans/matching/correlation.h"
#include "core/scans/matching/icp.h"
#include "core/scans/sweep.h"

namespace slamscope::faults {
namespace {

/// Lays scans on a keyframe, and takes a new one whenever the scanner has moved on. Between two scans that
/// are hardly apart, ICP would pair each beam with itself.
class ScanChain {
 public:
  explicit ScanChain(const scan_match::Settings& settings) : settings_(settings) {}

  /// `by_wheels` is the step since the scan before.
  Observation add(double time, const scan_match::Surfels& surfels, const Pose& by_wheels) {
    constexpr double least_overlap = 0.45;  // under this, a fit may be chance
    constexpr double key_distance = 0.35;   // [m] and [rad]
    const double seconds = time - latest_.time;
    const std::optional<scan_match::Alignment> fit =
        key_ ? std::optional(best_fit(surfels, seconds, by_wheels)) : std::nullopt;
    const bool holds = fit && fit->overlap > least_overlap;
    overlap_ = holds ? fit->overlap : 0;
    if (holds) {
      const Pose pose = compose(key_pose_, fit->pose);
      const Matrix2 axes = rotation(key_pose_.z());
      velocity_ = between(latest_.value, pose) / seconds;
      latest_ = {time, latest_.series, pose, axes * fit->covariance.topLeftCorner<2, 2>() * axes.transpose(),
                 chain_};
    } else {
      velocity_.setZero();
      latest_ = {time, latest_.series + 1, latest_.value, Matrix2::Zero(), chain_};
    }
    if (!holds || fit->overlap < settings_.constants.good_overlap ||
        fit->pose.cwiseAbs().maxCoeff() > key_distance) {
      key_.emplace(surfels, settings_.constants);
      key_pose_ = latest_.value;
      chain_ += latest_.spread;
    }
    return latest_;
  }

 private:
  [[nodiscard]] scan_match::Alignment best_fit(const scan_match::Surfels& surfels, double seconds,
                                               const Pose& by_wheels) const {
    constexpr double plain_gain = 0.03;  // in overlap
    constexpr double sudden_loss = 0.2;
    constexpr double longest_coast = 2;  // [s]
    const Pose before = between(key_pose_, latest_.value);
    const Matrix3 loose = variances(0.2, 0.2, 0.2);
    const auto from = [&](const Pose& guess) { return align_scan(*key_, surfels, guess, loose, settings_); };
    const Pose coasting = compose(before, std::min(seconds, longest_coast) * velocity_);
    scan_match::Alignment best = from(coasting);
    const auto consider = [&](const Pose& guess) {
      if (pose_difference(guess, best.pose).norm() < settings_.constants.cauchy_scale) return;
      const scan_match::Alignment other = from(guess);
      const Vector3 gap = pose_difference(other.pose, best.pose);
      if (other.overlap > best.overlap + plain_gain) {
        best = other;
      } else if (other.overlap > best.overlap - plain_gain) {
        best.covariance += gap * gap.transpose();  // the scans do not say which
      }
    };
    const auto search = [&](const Matrix3& spread) {
      const auto window = scan_match::SearchWindow::around(coasting, spread, 0.01);
      for (const scan_match::ScorePeak& peak : correlate(key_->surfels(), surfels, window, 1))
        consider(peak.pose);
    };
    consider(compose(before, by_wheels));
    if (best.overlap < settings_.constants.good_overlap) search(loose);
    if (best.overlap < overlap_ - sudden_loss) search(variances(0.6, 0.6, 0.5));  // it may have been carried
    return best;
  }

  scan_match::Settings settings_;
  std::optional<scan_match::Submap> key_;
  Pose key_pose_ = Pose::Zero();
  Matrix2 chain_ = Matrix2::Zero();
  Observation latest_;
  double overlap_ = 0;  ///< of the latest
  Pose velocity_ = Pose::Zero();
};

bool repeats(const Scan& scan, const Scan* before) {
  return before != nullptr &&
         std::ranges::equal(std::as_bytes(std::span(scan.ranges)), std::as_bytes(std::span(before->ranges)));
}

}  // namespace

std::vector<Observation> scanner_poses(const Log& log, const Parameters& of_stream, int stream,
                                       const Progress& progress) {
  constexpr double finest = 0.14;  // closer scans tell nothing new [s]
  constexpr std::size_t fewest_surfels = 15;
  if (std::ranges::none_of(log.frames,
                           [&](const Frame& frame) { return frame.scan && frame.scan->stream == stream; }))
    return {};
  const auto masked =
      with_masked_beams(std::shared_ptr<const Log>(std::shared_ptr<void>(), &log), of_stream, stream);
  const CorrectedScans corrected(of_stream);
  const SensorCalibration calibration(of_stream);
  const scan_match::Settings settings{
      scan_match::for_range_noise({}, usual_range_noise(*masked, stream, corrected)), {}};
  const features::SensorTrack wheels(log, of_stream);
  const double sweep = of_stream[key::sensor::sweep];
  const double delay = of_stream[key::sensor::delay];
  // Straightened by odometry, the scans would take on its faults.
  const auto own_track = sweep == 0
                             ? std::nullopt
                             : std::optional(features::SensorTrack::from_scans(*masked, of_stream, stream));

  ScanChain chain(settings);
  std::vector<Observation> poses;
  const Scan* before = nullptr;
  for (std::size_t i = 0; i < masked->frames.size(); ++i) {
    const Frame& frame = masked->frames[i];
    if (!frame.scan || frame.scan->stream != stream ||
        repeats(*frame.scan, std::exchange(before, frame.scan.get())) ||
        (!poses.empty() && frame.time - poses.back().time < finest))
      continue;
    progress.report(static_cast<double>(i) / static_cast<double>(masked->frames.size()));
    const scan_match::Surfels surfels = surfels_of(
        corrected.of(own_track ? straightened(*frame.scan, frame.time, sweep, *own_track, calibration)
                               : *frame.scan),
        settings.constants);
    if (surfels.size() < fewest_surfels) continue;
    const double since = poses.empty() ? frame.time : poses.back().time;
    poses.push_back(
        chain.add(frame.time, surfels, between(wheels.at(since - delay), wheels.at(frame.time - delay))));
  }

  // Back to the scanner's own units and handedness, like every other source.
  const double side = of_stream[key::sensor::mirrored] ? -1 : 1;
  const Matrix2 as_read = of_stream[key::sensor::range_scale] * Point(1, side).asDiagonal().toDenseMatrix();
  const Matrix2 mirror = Point(1, side).asDiagonal();
  for (Observation& pose : poses) {
    pose.value << Point(as_read * pose.value.head<2>()), side * pose.value.z();
    pose.spread = mirror * pose.spread * mirror;
    pose.chain = mirror * pose.chain * mirror;
  }
  return poses;
}

}  // namespace slamscope::faults
