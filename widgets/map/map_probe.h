#pragma once

#include <QString>

#include "widgets/map/map_scene.h"

// What lies under the mouse. `reach` is how near counts [m].
namespace slamscope {

[[nodiscard]] const LandmarkEstimate* landmark_near(const MapScene& scene, const Point& at, double reach);

/// The frame at which the estimated path passes nearest.
[[nodiscard]] std::optional<std::size_t> frame_near(const MapScene& scene, const Point& at, double reach);

/// Plain text for a tooltip; empty if nothing is there.
[[nodiscard]] QString describe_near(const MapScene& scene, const Layers& layers, const Point& at,
                                    double reach);

}  // namespace slamscope
