#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/run/run.h"

namespace slamscope::test {

[[nodiscard]] Experiment experiment_of(const std::string& source, const Assignments& flags = {});
[[nodiscard]] std::shared_ptr<const Run> run_source(const std::string& source, const Assignments& flags = {});

/// A log written in a test, as if it had been read.
[[nodiscard]] Experiment experiment_of(Log log, const Assignments& flags = {});

/// A frame a second, each with this distance and turn, and these sightings.
[[nodiscard]] Log scripted_log(const std::vector<std::vector<Sighting>>& sightings, double distance = 0,
                               double turn = 0);

/// A simulated drive of increments, rewritten as velocities with the same noise.
[[nodiscard]] Experiment as_velocities(const Experiment& increments);

/// Flags that give the `fusion` scenario a third sensor, which sees the walls of a room around it.
[[nodiscard]] Assignments with_a_wall_sensor();

[[nodiscard]] bool same_bits(const Belief& a, const Belief& b);

}  // namespace slamscope::test
