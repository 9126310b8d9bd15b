#include "core/diagnosis/reading_noise.h"

#include "core/math/statistics.h"
#include "core/models/odometry_calibration.h"
#include "core/parameters/keys.h"
#include "core/sim/random.h"
#include "core/tuning/likelihood.h"

namespace slamscope::faults {
namespace {

/// Whole readings, and for each frame the index of its own.
struct Readings {
  explicit Readings(const Log& log) {
    double share = 0;
    for (const Frame& frame : log.frames) {
      if (frame.control && share == 0)
        controls.push_back({frame.control->value, frame.control->duration, 1, frame.control->noise});
      of_frame.push_back(controls.size() - 1);
      if (frame.control && (share += frame.control->share) > 1 - 1e-9) share = 0;
    }
  }

  std::vector<Control> controls;
  std::vector<std::size_t> of_frame;
};

/// Noise like that in the part of each reading which `scale` scales. A second difference has six times the
/// variance of white noise and none of a steady motion.
std::vector<Vector3> jitter_of(const std::vector<Control>& controls, ControlKind kind,
                               const Parameters& parameters, const std::string& scale) {
  Parameters doubled;
  doubled.set(scale, "2");
  const Matrix3 part = OdometryCalibration(kind, doubled).scale - Matrix3::Identity();
  const bool of_turn = scale == key::motion::turn_scale;
  const auto model = make_motion_model(kind, parameters);

  std::vector<Vector3> jitter(controls.size(), Vector3::Zero());
  Moments shares;
  for (std::size_t i = 1; i + 1 < controls.size(); ++i) {
    const Vector3 noise =
        part * (controls[i - 1].value - 2 * controls[i].value + controls[i + 1].value) / std::sqrt(6);
    const Motion motion = model->move(Pose::Zero(), controls[i]);
    const Vector3 effect = (motion.by_control * noise).cwiseAbs2();
    const Vector3 allowed = motion.noise().diagonal();
    const double share =
        of_turn ? effect.z() / allowed.z() : effect.head<2>().sum() / allowed.head<2>().sum();
    if (!(share < 12)) continue;  // a real change of speed
    shares.add(share);
    jitter[i] = noise;
  }
  // A robot that really jitters has no more noise for that than the filter has found.
  const double limit = 1 / std::sqrt(std::max(1.0, shares.mean().value_or(1)));
  for (Vector3& noise : jitter) noise *= limit;
  return jitter;
}

}  // namespace

double pull_of_reading_noise(const fit::Trials& trials, const Parameters& parameters, const fit::Trace& base,
                             const std::string& scale) {
  constexpr double gentle = 1e-3;  // so that the filter answers linearly
  const Readings readings(trials.log());
  const std::vector<Vector3> jitter =
      jitter_of(readings.controls, trials.log().control_kind, parameters, scale);
  Log noisier = trials.log();
  for (std::size_t i = 0; i < noisier.frames.size(); ++i) {
    if (!noisier.frames[i].control) continue;
    const std::size_t reading = readings.of_frame[i];
    // Random signs make it white again.
    const double sign = sim::Random(0, sim::Stream::odometry, reading).uniform() < 0.5 ? -1 : 1;
    noisier.frames[i].control->value += gentle * sign * jitter[reading];
  }
  const fit::Trace answer = fit::trace_of(trials.on(std::move(noisier)).with(parameters), trials.progress());

  double pull = 0;
  for (const fit::Channel channel : fit::channels) {
    for (std::size_t i = 0; i < std::min(base[channel].size(), answer[channel].size()); ++i) {
      const fit::Innovation& before = base[channel][i];
      const fit::Innovation& after = answer[channel][i];
      if (before.size != after.size) return 0;  // the nudge tipped a decision, so nothing can be measured
      if (before.size > 0)
        pull += fit::tail_weight(before.nis(), before.size) *
                std::min(25.0, ((after.whitened - before.whitened) / gentle).squaredNorm());
    }
  }
  return pull;
}

}  // namespace slamscope::faults
