#pragma once

#include <limits>
#include <span>
#include <vector>

#include "core/run/estimate.h"
#include "core/run/run.h"
#include "core/run/step_observer.h"

namespace slamscope {

inline constexpr double no_gate = std::numeric_limits<double>::infinity();

/// The frame in hand: what the parts of a Stepper work on together, for the length of one step.
struct StepContext {
  const Setup& setup;
  Estimate& estimate;
  StepObserver* observer;  ///< may be null
  std::size_t index;
  const Frame& frame;
  FrameRecord& record;
  std::span<Decision> frame_decisions = {};  ///< of all streams

  // The stream in hand, and its part of the frame.
  const SensorSetup* stream = &setup;
  int first_sighting = 0;  ///< the index in the frame of `sightings[0]`
  std::span<const Sighting> sightings = {};
  std::span<const Measurement> measurements = {};  ///< one for each sighting
  std::span<Decision> decisions = {};              ///< likewise

  [[nodiscard]] State& state() { return estimate.state; }
  [[nodiscard]] const SensorModel& sensor() const { return *stream->parts.sensor; }
  [[nodiscard]] const Variant& variant() const { return *setup.parts.variant; }
  [[nodiscard]] int sighting_count() const { return static_cast<int>(sightings.size()); }

  [[nodiscard]] Scene scene() const {
    return {estimate.state, sensor(),     estimate.book,
            sightings,      measurements, stream->sensor_pose(estimate.state.pose())};
  }

  /// For the observer: one of this stream's sightings, taken as of this landmark.
  [[nodiscard]] ReadingSource source_of(int sighting, int landmark) const {
    return {ReadingSource::Kind::sighting, first_sighting + sighting, landmark, measurements[sighting].value};
  }

  /// One Kalman update, in the observer's sight.
  UpdateResult update(const ReadingSource& source, const LinearReading& reading, double gate = no_gate) {
    if (observer != nullptr) observer->before_update(source, reading);
    UpdateResult result = state().update(reading, gate);
    if (observer != nullptr) observer->after_update(result);
    return result;
  }

  /// Runs linear updates as one correction, which the variant may then bend.
  template <typename Updates>
  void as_one_correction(const Updates& updates) {
    if (!variant().retracts()) return updates();
    const Pose pose = state().pose();
    const std::vector<double> means(state().map().means().begin(), state().map().means().end());
    updates();
    variant().retract(state(), pose, means);
  }
};

}  // namespace slamscope
