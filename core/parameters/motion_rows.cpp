#include "core/parameters/model_table.h"
#include "core/parameters/rows.h"

namespace slamscope::table {
namespace {

using enum ControlKind;

template <ControlKind... kinds>
bool drives(const Parameters& /*p*/, const LogTraits& log) {
  return ((log.control_kind == kinds) || ...);
}

bool has_motion_noise(const Parameters& p, const LogTraits& log) {
  // A linked simulator takes its noise from these sliders, whatever the filter does with them.
  return log.simulated ||
         (p[key::filter::task] != Task::mapping && p[key::filter::kind] != FilterKind::linear);
}

bool motion_noise_from_sliders(const Parameters& p, const LogTraits& log) {
  return has_motion_noise(p, log) && !(log.has_control_noise && p[key::motion::use_log_noise]);
}

template <ControlKind... kinds>
bool noise_on(const Parameters& p, const LogTraits& log) {
  return drives<kinds...>(p, log) && motion_noise_from_sliders(p, log) &&
         p[key::motion::noise] == MotionNoise::controls;
}

bool noise_is_additive(const Parameters& p, const LogTraits& log) {
  return motion_noise_from_sliders(p, log) && p[key::motion::noise] == MotionNoise::additive;
}

bool noise_is_proportional(const Parameters& p, const LogTraits& log) {
  return motion_noise_from_sliders(p, log) && p[key::motion::noise] == MotionNoise::proportional;
}

bool has_other_models(const Parameters& /*p*/, const LogTraits& /*log*/) {
  return parameter(key::motion::model).choices.size() > 1;
}

std::string why_not_motion(std::string_view name, const Parameters& /*p*/, const LogTraits& log) {
  const MotionRows* const model = find_motion(name);
  return model == nullptr || model->input == log.control_kind
             ? ""
             : "it takes another kind of control than this log has";
}

/// Noise on the controls, which another motion model does not read unless it says so.
ParameterSpec control_sigma(Key<double> name, Text label, Text unit, Text default_value, Range slider,
                            Text help, Applies applies) {
  return as_motion_row(sigma(name, label, unit, default_value, slider, help, applies));
}

ParameterSpec alpha_row(Key<double> name, Text label, Text unit, Text default_value, Text help) {
  return fitted(Role::motion_noise, noise_ratio,
                variance(sigma(name, label, unit, default_value, {1e-6, 1}, help, noise_is_proportional)));
}

}  // namespace

Rows motion_rows() {
  constexpr Range length{1e-3, 100};
  constexpr Range lever{-100, 100};
  return {
      choice(key::motion::model.data(), "Model", {"standard"},
             "The standard model for the log's kind of control, or one that a program has registered.",
             has_other_models, why_not_motion),
      flag(key::motion::use_log_noise, "Noise from the log", true,
           "Use the covariance that the log gives with each control.",
           [](const Parameters&, const LogTraits& log) { return log.has_control_noise; }),
      choice(key::motion::noise, "Noise on",
             "Whether noise enters through the controls, is added to the pose with each reading, or grows "
             "with the motion, so that a parked robot gains none.",
             motion_noise_from_sliders),
      fitted(Role::motion_noise, length_noise,
             control_sigma(key::motion::sigma_distance, "σ distance", "m", "0.02", {1e-4, 1},
                           "Noise on the distance of each step; for a holonomic robot, on each axis.",
                           noise_on<increments, relative_pose, turn_move_turn>)),
      fitted(Role::motion_noise, angle_noise,
             control_sigma(key::motion::sigma_turn, "σ turn", "rad", "0.5deg", {1e-5, 0.5},
                           "Noise on the turn of each step.",
                           noise_on<increments, relative_pose, turn_move_turn>)),
      fitted(Role::motion_noise, length_noise,
             control_sigma(key::motion::sigma_v, "σ speed", "m/s", "0.1", {1e-3, 5},
                           "Noise on each speed reading; for a holonomic robot, on each axis.",
                           noise_on<velocities, holonomic_velocities, ackermann>)),
      fitted(Role::motion_noise, angle_noise,
             control_sigma(key::motion::sigma_omega, "σ turn rate", "rad/s", "0.1", {1e-3, 2},
                           "Noise on each turn-rate reading.", noise_on<velocities, holonomic_velocities>)),
      fitted(Role::motion_noise, angle_noise,
             control_sigma(key::motion::sigma_steering, "σ steering", "rad", "3deg", {1e-3, 1},
                           "Noise on each steering reading.", noise_on<ackermann>)),
      fitted(Role::motion_noise, noise_ratio,
             variance(control_sigma(key::motion::k_right, "k right", "m", "0.001", {1e-6, 1},
                                    "Variance of the right wheel's travel, per metre that it travels.",
                                    noise_on<wheels>))),
      fitted(Role::motion_noise, noise_ratio,
             variance(control_sigma(key::motion::k_left, "k left", "m", "0.001", {1e-6, 1},
                                    "Variance of the left wheel's travel, per metre that it travels.",
                                    noise_on<wheels>))),
      fitted(Role::motion_noise, length_noise,
             sigma(key::motion::sigma_xy, "σ position", "m", "0.05", {1e-4, 1},
                   "Noise added to x and to y with each reading.", noise_is_additive)),
      fitted(Role::motion_noise, angle_noise,
             sigma(key::motion::sigma_theta, "σ heading", "rad", "0.5deg", {1e-5, 0.5},
                   "Noise added to the heading with each reading.", noise_is_additive)),
      alpha_row(key::motion::alpha_distance, "α distance", "", "0.01",
                "Variance of the distance or speed, per squared distance or speed. In Probabilistic "
                "Robotics, α₁ of the "
                "velocity model and α₃ of the odometry model."),
      alpha_row(key::motion::alpha_distance_by_turn, "α distance by turn", "m²/rad²", "0.001",
                "Variance of the distance or speed, per squared turn: α₂ of the velocity model, α₄ of the "
                "odometry model."),
      alpha_row(key::motion::alpha_turn_by_distance, "α turn by distance", "1/m²", "0.001",
                "Variance of the turn, per squared distance or speed: α₃ of the velocity model, α₂ of the "
                "odometry model."),
      alpha_row(
          key::motion::alpha_turn, "α turn", "", "0.01",
          "Variance of the turn, per squared turn: α₄ of the velocity model, α₁ of the odometry model."),
      fitted(Role::motion_noise, length_noise,
             sigma(key::motion::sigma_lateral, "σ slip", "m or m/s", "0", {1e-4, 1},
                   "Sideways slip, in the unit of the forward sigma: m/s where that is a speed, else m per "
                   "reading.",
                   has_motion_noise)),
      text(key::motion::jumps, "Jumps",
           "Moments at which the robot moved without odometry noticing, as \"time σ_xy σ_θ\", "
           "separated by semicolons. The pose's sigmas grow by that much, so that the filter can recover.",
           [](const Parameters& p, const LogTraits&) { return !p[key::motion::jumps].empty(); }),
      choice(key::motion::frame, "Controls in", "The axes of a holonomic robot's controls.",
             [](const Parameters& p, const LogTraits& log) {
               return !log.simulated && drives<relative_pose, holonomic_velocities>(p, log);
             }),
      with_role(Role::geometry, number(key::motion::track, "Track", "m", "0.3", length, {0.05, 2},
                                       Scale::linear, "Distance between the two wheels.",
                                       [](const Parameters& p, const LogTraits& log) {
                                         return drives<wheels>(p, log) ||
                                                p[key::motion::left_scale] != p[key::motion::right_scale];
                                       })),
      with_role(Role::geometry,
                number(key::motion::wheelbase, "Wheelbase", "m", "2.83", length, {0.2, 6}, Scale::linear,
                       "L: from the rear axle to the front axle.", drives<ackermann>)),
      with_role(
          Role::geometry,
          number(key::motion::encoder_offset, "Encoder left", "m", "0.76", lever, {-2, 2}, Scale::linear,
                 "H: how far left of the centre line the wheel with the encoder runs.", drives<ackermann>)),
      with_role(Role::geometry,
                number(key::motion::laser_ahead, "Laser ahead", "m", "3.78", lever, {-6, 6}, Scale::linear,
                       "a: how far ahead of the rear axle the laser sits. The pose is the laser's.",
                       drives<ackermann>)),
      with_role(Role::geometry,
                number(key::motion::laser_left, "Laser left", "m", "0.5", lever, {-2, 2}, Scale::linear,
                       "b: how far left of the centre line the laser sits.", drives<ackermann>)),
  };
}

}  // namespace slamscope::table
