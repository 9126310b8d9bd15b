#pragma once

#include <map>
#include <vector>

#include "core/run/snapshot.h"
#include "core/run/stepper.h"

// The parts of a snapshot that are read off a stepper after its frame.
namespace slamscope {

/// Where a reading points in the world; see SightingView::target. `landmark` may be null.
[[nodiscard]] Vector3 target_of(const SensorSetup& setup, const Pose& robot, const Vector3& reading,
                                const Vector3* landmark);

/// The names of the pose's rows, followed by those of a landmark unless `id` is no_id.
[[nodiscard]] std::vector<Quantity> state_quantities(LandmarkKind kind, int id);

/// The names of the calibration's three rows.
[[nodiscard]] std::vector<Quantity> calibration_quantities();

[[nodiscard]] std::vector<SightingView> sighting_views(const Stepper& stepper);
[[nodiscard]] CovarianceView covariance_view(const Stepper& stepper);

/// By id, each landmark's largest canonical correlation with the selected one, which no choice of axes
/// changes.
[[nodiscard]] std::map<int, double> correlations_with(const Estimate& estimate, int selected);

}  // namespace slamscope
