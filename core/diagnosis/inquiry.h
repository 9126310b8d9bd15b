#pragma once

#include "core/diagnosis/findings.h"
#include "core/parameters/keys.h"
#include "core/tuning/noise.h"

namespace slamscope::faults {

/// What the parts of a diagnosis share: the log, what the user says of the robot, and the best account so
/// far.
struct Inquiry {
  explicit Inquiry(const Experiment& given);

  const Experiment& experiment;
  Parameters stated;  ///< the user's robot and sigmas, in a filter that is hard to lose
  Parameters now;
  fit::Noise noise;
  /// Whether odometry changes only by its noise. Then its scale and its bias are one number.
  bool speed_is_steady = false;
  bool turn_is_steady = false;
  bool trusts_the_sensors_yaw = false;

  [[nodiscard]] bool applies(std::string_view name) const {
    return now.applies(parameter(name), experiment.traits);
  }
  [[nodiscard]] bool has_changed(std::string_view name) const { return now.text(name) != stated.text(name); }
  [[nodiscard]] bool uses_gps() const { return applies(key::gps::sigma); }
  [[nodiscard]] bool uses_compass() const { return applies(key::compass::sigma); }
  [[nodiscard]] bool uses_map() const;
  /// Whether anything outside the robot says how long a metre is, and which way is left.
  [[nodiscard]] bool has_a_ruler() const { return uses_map() || uses_gps(); }

  /// An excerpt on the clocks of `now`, whose start it frees too.
  [[nodiscard]] fit::Trials excerpt(fit::Length length, const Progress& progress);

  /// Where a map, fixes or a compass say where the robot is, the stated start may be the fault, and must not
  /// be blamed on another cause. So it is taken from them, and given wide sigmas.
  void free_the_start(const fit::Trials& trials, Parameters& parameters) const;

  /// The cost of a run that makes its own decisions, per reading, at the best common scale of its sigmas.
  [[nodiscard]] double cost_of(const fit::Trials& trials, Parameters parameters) const;
  /// Fits the noise for these parameters, and returns that cost.
  double refit_noise(const fit::Trials& trials, Parameters& parameters) const;
};

}  // namespace slamscope::faults
