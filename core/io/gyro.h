#pragma once

#include <optional>

#include "core/io/ledger.h"
#include "core/log/log.h"

namespace slamscope {

// What a reader can tell about a log's gyro, by comparing it with the wheels.

/// For controls that are a forward speed alone: makes the gyro's mean rate over each the turn rate.
void use_gyro_as_turn(Log& log, Ledger& ledger);

/// Suggests leaving out a gyro that is dead, or plainly has another sign or unit than the wheels, and says
/// so.
void review_gyro(Log& log, Ledger& ledger);

/// Suggests gyro.sigma, and gyro.bias if the robot ever stands still.
void suggest_gyro_noise(Log& log, Ledger& ledger);

/// How far the wheels' turn departs from the gyro's, as the σ after one radian [rad/√rad]. Empty without a
/// usable gyro, or if the robot hardly turns.
[[nodiscard]] std::optional<double> wheel_turn_drift(const Log& log);

}  // namespace slamscope
