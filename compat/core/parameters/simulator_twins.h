#pragma once

#include <array>

namespace slamscope {

/// A noise parameter that the filter assumes, and the one that an unlinked simulator follows in its place.
struct SimulatorTwin {
  const char* assumed = nullptr;
  const char* actual = nullptr;
};

inline constexpr std::array<SimulatorTwin, 17> simulator_twins{{
    {"motion.noise", "sim.noise"},
    {"motion.sigma_distance", "sim.sigma_distance"},
    {"motion.sigma_turn", "sim.sigma_turn"},
    {"motion.sigma_v", "sim.sigma_v"},
    {"motion.sigma_omega", "sim.sigma_omega"},
    {"motion.sigma_steering", "sim.sigma_steering"},
    {"motion.k_right", "sim.k_right"},
    {"motion.k_left", "sim.k_left"},
    {"motion.sigma_xy", "sim.sigma_xy"},
    {"motion.sigma_theta", "sim.sigma_theta"},
    {"motion.sigma_lateral", "sim.sigma_lateral"},
    {"sensor.sigma_range", "sim.sigma_range"},
    {"sensor.sigma_bearing", "sim.sigma_bearing"},
    {"sensor.sigma_tag_xy", "sim.sigma_tag_xy"},
    {"sensor.sigma_tag_theta", "sim.sigma_tag_theta"},
    {"gps.sigma", "sim.sigma_gps"},
    {"compass.sigma", "sim.sigma_compass"},
}};

}  // namespace slamscope
