#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/log/log.h"
#include "core/parameters/parameters.h"
#include "core/sim/budget.h"

namespace slamscope::sim {

class Sensor {
 public:
  virtual ~Sensor() = default;
  /// Adds what is seen from the frame's true pose. `look` counts the calls, and addresses the noise.
  virtual void observe(std::uint64_t look, Frame& frame, Budget& budget) const = 0;
};

/// What every landmark sensor needs to know.
struct SensorSettings {
  explicit SensorSettings(const Parameters& parameters);

  [[nodiscard]] Pose mounted_on(const Pose& robot) const {
    return compose(robot, {offset, offset_left, yaw});
  }

  int seed;
  double max_range;
  double fov;
  double offset;
  double miss;
  double clutter;
  double offset_left;
  double yaw;
};

/// Landmarks sorted along x, so that a look at a large world passes over most of it.
class LandmarkStrip {
 public:
  explicit LandmarkStrip(std::vector<TrueLandmark> landmarks);
  /// Those whose x lies within `distance` of this one.
  [[nodiscard]] std::span<const TrueLandmark> near(double x, double distance) const;

 private:
  std::vector<TrueLandmark> landmarks_;
};

/// Reports points or tags, with the noise that the `sensor.*` parameters state.
[[nodiscard]] std::unique_ptr<Sensor> make_landmark_sensor(const Parameters& parameters,
                                                           const std::vector<TrueLandmark>& landmarks);

/// Casts rays at trunks or walls. Its scans say which landmark each beam hit.
[[nodiscard]] std::unique_ptr<Sensor> make_scanner(const Parameters& parameters,
                                                   const std::vector<TrueLandmark>& landmarks);

}  // namespace slamscope::sim
