#pragma once

#include <array>
#include <vector>

#include "core/run/run.h"

namespace slamscope::fit {

enum class Channel { sighting, fix, heading, turn };
inline constexpr std::array channels = {Channel::sighting, Channel::fix, Channel::heading, Channel::turn};

/// How one reading compared with what the filter expected.
struct Innovation {
  double time = 0;
  int size = 0;    ///< 0: the filter did not update with it
  int stream = 0;  ///< of a sighting
  int landmark = no_id;
  Vector3 whitened = Vector3::Zero();               ///< L⁻¹ν
  Vector3 log_sigmas = Vector3::Zero();             ///< of L's diagonal, in the units of the log
  Eigen::Vector3f value = Eigen::Vector3f::Zero();  ///< ν
  float range = 0;                                  ///< of a sighting [m]
  float speed = 0;                                  ///< by odometry [m/s]
  float turn_rate = 0;                              ///< likewise [rad/s]

  [[nodiscard]] double nis() const { return whitened.squaredNorm(); }
};

/// Every reading of a run, in the log's order, so that two runs of one log line up.
struct Trace {
  std::array<std::vector<Innovation>, channels.size()> readings;
  bool failed = false;

  [[nodiscard]] const std::vector<Innovation>& operator[](Channel channel) const {
    return readings[static_cast<int>(channel)];
  }
  [[nodiscard]] std::vector<Innovation>& operator[](Channel channel) {
    return readings[static_cast<int>(channel)];
  }

  /// Calls `visit` with each reading that the filter used.
  template <typename Visit>
  void for_each(const Visit& visit) const {
    for (const std::vector<Innovation>& channel : readings) {
      for (const Innovation& reading : channel) {
        if (reading.size > 0) visit(reading);
      }
    }
  }

  [[nodiscard]] double count() const;
  /// Per reading; infinite for a run that failed or used none.
  [[nodiscard]] double cost() const;
  [[nodiscard]] double mean_nis(Channel channel) const;
};

[[nodiscard]] Trace trace_of(const Experiment& experiment, const Progress& progress);

}  // namespace slamscope::fit
