#pragma once

#include <cstddef>

#include "core/platform/input_error.h"

namespace slamscope::sim {

/// Sliders that are each in range can multiply to a drive that would fill the memory or take minutes.
class Budget {
 public:
  void store(std::size_t bytes) {
    if ((bytes_ += bytes) <= max_bytes) return;
    throw InputError(
        "the simulated log would take over 400 MB; use fewer steps, a shorter range, fewer beams or a slower "
        "sensor (sim.steps, sensor.max_range, sim.beams, sim.sensor_period)");
  }

  void test(std::size_t sight_lines) {
    if ((sight_lines_ += sight_lines) <= max_sight_lines) return;
    throw InputError(
        "the simulated sensor would have to test over 300 million lines of sight; use a smaller world, fewer "
        "steps or a shorter range (sim.steps, sensor.max_range)");
  }

 private:
  static constexpr std::size_t max_bytes = 400'000'000;
  static constexpr std::size_t max_sight_lines = 300'000'000;

  std::size_t bytes_ = 0;
  std::size_t sight_lines_ = 0;
};

}  // namespace slamscope::sim
