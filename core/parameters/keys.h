#pragma once

#include "core/parameters/choices.h"
#include "core/parameters/key.h"

// Every parameter's name and type, so that a mistyped one fails to compile. Its row in *_rows.cpp has the
// rest.
namespace slamscope::key {

namespace filter {
inline constexpr Key<Task> task{"filter.task"};
inline constexpr Key<FilterKind> kind{"filter.kind"};
inline constexpr Key<UpdateOrder> update{"filter.update"};
inline constexpr Key<AugmentOrder> augment{"filter.augment"};
inline constexpr Key<Algebra> algebra{"filter.algebra"};
inline constexpr Key<bool> drop_repeats{"filter.drop_repeats"};
inline constexpr Key<int> iterations{"filter.iterations"};
inline constexpr Key<double> ukf_alpha{"filter.ukf_alpha"};
inline constexpr Key<double> ukf_beta{"filter.ukf_beta"};
inline constexpr Key<double> ukf_kappa{"filter.ukf_kappa"};
inline constexpr Key<Mistake> mistake{"filter.mistake"};
inline constexpr Key<int> mistake_form{"filter.mistake_form"};
inline constexpr Key<std::string> learn{"filter.learn"};
}  // namespace filter

namespace motion {
inline constexpr Key<std::string> model{"motion.model"};
inline constexpr Key<bool> use_log_noise{"motion.use_log_noise"};
inline constexpr Key<MotionNoise> noise{"motion.noise"};
inline constexpr Key<double> sigma_distance{"motion.sigma_distance"};
inline constexpr Key<double> sigma_turn{"motion.sigma_turn"};
inline constexpr Key<double> sigma_v{"motion.sigma_v"};
inline constexpr Key<double> sigma_omega{"motion.sigma_omega"};
inline constexpr Key<double> sigma_steering{"motion.sigma_steering"};
inline constexpr Key<double> k_right{"motion.k_right"};
inline constexpr Key<double> k_left{"motion.k_left"};
inline constexpr Key<double> sigma_xy{"motion.sigma_xy"};
inline constexpr Key<double> sigma_theta{"motion.sigma_theta"};
inline constexpr Key<double> alpha_distance{"motion.alpha_distance"};
inline constexpr Key<double> alpha_distance_by_turn{"motion.alpha_distance_by_turn"};
inline constexpr Key<double> alpha_turn_by_distance{"motion.alpha_turn_by_distance"};
inline constexpr Key<double> alpha_turn{"motion.alpha_turn"};
inline constexpr Key<double> sigma_lateral{"motion.sigma_lateral"};
inline constexpr Key<std::string> jumps{"motion.jumps"};
inline constexpr Key<ControlFrame> frame{"motion.frame"};
inline constexpr Key<double> track{"motion.track"};
inline constexpr Key<double> wheelbase{"motion.wheelbase"};
inline constexpr Key<double> encoder_offset{"motion.encoder_offset"};
inline constexpr Key<double> laser_ahead{"motion.laser_ahead"};
inline constexpr Key<double> laser_left{"motion.laser_left"};
inline constexpr Key<double> distance_scale{"motion.distance_scale"};
inline constexpr Key<double> speed_bias{"motion.speed_bias"};
inline constexpr Key<double> turn_scale{"motion.turn_scale"};
inline constexpr Key<double> turn_bias{"motion.turn_bias"};
inline constexpr Key<double> drift_angle{"motion.drift_angle"};
inline constexpr Key<double> left_scale{"motion.left_scale"};
inline constexpr Key<double> right_scale{"motion.right_scale"};
inline constexpr Key<double> steering_offset{"motion.steering_offset"};
inline constexpr Key<double> counter_wrap{"motion.counter_wrap"};
inline constexpr Key<bool> even_stamps{"motion.even_stamps"};
inline constexpr Key<std::string> ignore{"motion.ignore"};
inline constexpr Key<double> scale_sigma{"motion.scale_sigma"};
}  // namespace motion

namespace sensor {
inline constexpr Key<SightingKind> kind{"sensor.kind"};
inline constexpr Key<bool> use_log_noise{"sensor.use_log_noise"};
inline constexpr Key<double> sigma_range{"sensor.sigma_range"};
inline constexpr Key<double> sigma_bearing{"sensor.sigma_bearing"};
inline constexpr Key<double> sigma_tag_xy{"sensor.sigma_tag_xy"};
inline constexpr Key<double> sigma_tag_theta{"sensor.sigma_tag_theta"};
inline constexpr Key<double> sigma_wall_distance{"sensor.sigma_wall_distance"};
inline constexpr Key<double> sigma_wall_angle{"sensor.sigma_wall_angle"};
inline constexpr Key<double> sigma_point{"sensor.sigma_point"};
inline constexpr Key<double> sigma_match_xy{"sensor.sigma_match_xy"};
inline constexpr Key<double> sigma_match_theta{"sensor.sigma_match_theta"};
inline constexpr Key<double> keyframe_distance{"sensor.keyframe_distance"};
inline constexpr Key<double> min_range{"sensor.min_range"};
inline constexpr Key<std::string> mask{"sensor.mask"};
inline constexpr Key<double> max_range{"sensor.max_range"};
inline constexpr Key<double> fov{"sensor.fov"};
inline constexpr Key<Initialization> initialization{"sensor.initialization"};
inline constexpr Key<double> sweep{"sensor.sweep"};
inline constexpr Key<double> offset{"sensor.offset"};
inline constexpr Key<double> offset_left{"sensor.offset_left"};
inline constexpr Key<double> yaw{"sensor.yaw"};
inline constexpr Key<bool> mirrored{"sensor.mirrored"};
inline constexpr Key<double> bearing_scale{"sensor.bearing_scale"};
inline constexpr Key<double> delay{"sensor.delay"};
inline constexpr Key<double> clock_rate{"sensor.clock_rate"};
inline constexpr Key<double> range_scale{"sensor.range_scale"};
inline constexpr Key<double> range_bias{"sensor.range_bias"};
inline constexpr Key<bool> enabled{"sensor.enabled"};
}  // namespace sensor

namespace gps {
inline constexpr Key<bool> enabled{"gps.enabled"};
inline constexpr Key<double> sigma{"gps.sigma"};
inline constexpr Key<double> gate{"gps.gate"};
inline constexpr Key<double> offset{"gps.offset"};
inline constexpr Key<double> offset_left{"gps.offset_left"};
inline constexpr Key<double> delay{"gps.delay"};
inline constexpr Key<double> clock_rate{"gps.clock_rate"};
inline constexpr Key<std::string> ignore{"gps.ignore"};
inline constexpr Key<bool> use_log_noise{"gps.use_log_noise"};
}  // namespace gps

namespace gyro {
inline constexpr Key<bool> enabled{"gyro.enabled"};
inline constexpr Key<double> sigma{"gyro.sigma"};
inline constexpr Key<double> bias{"gyro.bias"};
inline constexpr Key<double> scale{"gyro.scale"};
inline constexpr Key<double> delay{"gyro.delay"};
inline constexpr Key<double> bias_sigma{"gyro.bias_sigma"};
}  // namespace gyro

namespace compass {
inline constexpr Key<bool> enabled{"compass.enabled"};
inline constexpr Key<double> sigma{"compass.sigma"};
inline constexpr Key<double> offset{"compass.offset"};
inline constexpr Key<double> scale{"compass.scale"};
inline constexpr Key<double> iron_x{"compass.iron_x"};
inline constexpr Key<double> iron_y{"compass.iron_y"};
}  // namespace compass

namespace association {
inline constexpr Key<AssociationMethod> method{"association.method"};
inline constexpr Key<bool> robust{"association.robust"};
inline constexpr Key<bool> gate_known{"association.gate_known"};
inline constexpr Key<double> match_gate{"association.match_gate"};
inline constexpr Key<double> new_gate{"association.new_gate"};
inline constexpr Key<double> ambiguity_margin{"association.ambiguity_margin"};
inline constexpr Key<int> search_limit{"association.search_limit"};
inline constexpr Key<double> wall_gap{"association.wall_gap"};
inline constexpr Key<bool> recheck_walls{"association.recheck_walls"};
}  // namespace association

namespace map {
inline constexpr Key<int> confirm{"map.confirm"};
inline constexpr Key<double> patience{"map.patience"};
inline constexpr Key<double> merge_within{"map.merge_within"};
inline constexpr Key<bool> use_prior{"map.use_prior"};
inline constexpr Key<std::string> prior{"map.prior"};
inline constexpr Key<std::string> swap_ids{"map.swap_ids"};
inline constexpr Key<std::string> move{"map.move"};
inline constexpr Key<std::string> ignore{"map.ignore"};
inline constexpr Key<int> max_landmarks{"map.max_landmarks"};
}  // namespace map

namespace trees {
inline constexpr Key<double> max_range{"trees.max_range"};
inline constexpr Key<double> jump{"trees.jump"};
inline constexpr Key<int> min_beams{"trees.min_beams"};
inline constexpr Key<double> max_diameter{"trees.max_diameter"};
inline constexpr Key<double> clearance{"trees.clearance"};
inline constexpr Key<double> sigma{"trees.sigma"};
inline constexpr Key<double> roughness{"trees.roughness"};
inline constexpr Key<bool> drop_hidden{"trees.drop_hidden"};
inline constexpr Key<bool> pillars{"trees.pillars"};
inline constexpr Key<double> min_diameter{"trees.min_diameter"};
}  // namespace trees

namespace walls {
inline constexpr Key<PartitionSource> partition{"walls.partition"};
inline constexpr Key<WallMethod> method{"walls.method"};
inline constexpr Key<double> sigma{"walls.sigma"};
inline constexpr Key<double> sigma_growth{"walls.sigma_growth"};
inline constexpr Key<double> roughness{"walls.roughness"};
inline constexpr Key<double> bridge{"walls.bridge"};
inline constexpr Key<double> gap{"walls.gap"};
inline constexpr Key<double> split{"walls.split"};
inline constexpr Key<double> hough_band{"walls.hough_band"};
inline constexpr Key<bool> merge{"walls.merge"};
inline constexpr Key<bool> prune_before{"walls.prune_before"};
inline constexpr Key<int> min_points{"walls.min_points"};
inline constexpr Key<bool> prune_after{"walls.prune_after"};
inline constexpr Key<double> min_length{"walls.min_length"};
inline constexpr Key<double> max_residual{"walls.max_residual"};
inline constexpr Key<double> doubt{"walls.doubt"};
inline constexpr Key<double> max_sigma_angle{"walls.max_sigma_angle"};
}  // namespace walls

namespace truth {
inline constexpr Key<double> delay{"truth.delay"};
}  // namespace truth

namespace sim {
inline constexpr Key<int> seed{"sim.seed"};
inline constexpr Key<bool> link{"sim.link"};
inline constexpr Key<MotionNoise> noise{"sim.noise"};
inline constexpr Key<double> sigma_distance{"sim.sigma_distance"};
inline constexpr Key<double> sigma_turn{"sim.sigma_turn"};
inline constexpr Key<double> sigma_v{"sim.sigma_v"};
inline constexpr Key<double> sigma_omega{"sim.sigma_omega"};
inline constexpr Key<double> sigma_steering{"sim.sigma_steering"};
inline constexpr Key<double> k_right{"sim.k_right"};
inline constexpr Key<double> k_left{"sim.k_left"};
inline constexpr Key<double> sigma_xy{"sim.sigma_xy"};
inline constexpr Key<double> sigma_theta{"sim.sigma_theta"};
inline constexpr Key<double> sigma_lateral{"sim.sigma_lateral"};
inline constexpr Key<double> sigma_range{"sim.sigma_range"};
inline constexpr Key<double> sigma_bearing{"sim.sigma_bearing"};
inline constexpr Key<double> sigma_tag_xy{"sim.sigma_tag_xy"};
inline constexpr Key<double> sigma_tag_theta{"sim.sigma_tag_theta"};
inline constexpr Key<double> sigma_gps{"sim.sigma_gps"};
inline constexpr Key<double> sigma_compass{"sim.sigma_compass"};
inline constexpr Key<double> alpha_distance{"sim.alpha_distance"};
inline constexpr Key<double> alpha_distance_by_turn{"sim.alpha_distance_by_turn"};
inline constexpr Key<double> alpha_turn_by_distance{"sim.alpha_turn_by_distance"};
inline constexpr Key<double> alpha_turn{"sim.alpha_turn"};
inline constexpr Key<WorldLayout> world{"sim.world"};
inline constexpr Key<int> landmark_count{"sim.landmark_count"};
inline constexpr Key<double> world_size{"sim.world_size"};
inline constexpr Key<int> map_seed{"sim.map_seed"};
inline constexpr Key<std::string> landmarks{"sim.landmarks"};
inline constexpr Key<std::string> walls{"sim.walls"};
inline constexpr Key<std::string> map{"sim.map"};
inline constexpr Key<RobotKind> robot{"sim.robot"};
inline constexpr Key<DriverKind> driver{"sim.driver"};
inline constexpr Key<int> steps{"sim.steps"};
inline constexpr Key<int> laps{"sim.laps"};
inline constexpr Key<int> path_seed{"sim.path_seed"};
inline constexpr Key<double> shape_size{"sim.shape_size"};
inline constexpr Key<double> reach{"sim.reach"};
inline constexpr Key<double> tour_error{"sim.tour_error"};
inline constexpr Key<double> max_step{"sim.max_step"};
inline constexpr Key<double> max_turn{"sim.max_turn"};
inline constexpr Key<double> period{"sim.period"};
inline constexpr Key<std::string> waypoints{"sim.waypoints"};
inline constexpr Key<std::string> keys{"sim.keys"};
inline constexpr Key<std::string> controls{"sim.controls"};
inline constexpr Key<Reporting> report{"sim.report"};
inline constexpr Key<double> sensor_period{"sim.sensor_period"};
inline constexpr Key<double> miss{"sim.miss"};
inline constexpr Key<double> clutter{"sim.clutter"};
inline constexpr Key<bool> hide_ids{"sim.hide_ids"};
inline constexpr Key<bool> scans{"sim.scans"};
inline constexpr Key<int> beams{"sim.beams"};
inline constexpr Key<double> sigma_beam{"sim.sigma_beam"};
inline constexpr Key<bool> gps{"sim.gps"};
inline constexpr Key<double> gps_period{"sim.gps_period"};
inline constexpr Key<double> gps_outage{"sim.gps_outage"};
inline constexpr Key<double> gps_cycle{"sim.gps_cycle"};
inline constexpr Key<double> gps_outliers{"sim.gps_outliers"};
inline constexpr Key<bool> compass{"sim.compass"};
inline constexpr Key<bool> link_robot{"sim.link_robot"};
inline constexpr Key<double> sensor_offset{"sim.sensor_offset"};
inline constexpr Key<double> sensor_offset_left{"sim.sensor_offset_left"};
inline constexpr Key<double> sensor_yaw{"sim.sensor_yaw"};
inline constexpr Key<bool> sensor_mirrored{"sim.sensor_mirrored"};
inline constexpr Key<double> bearing_scale{"sim.bearing_scale"};
inline constexpr Key<double> sensor_delay{"sim.sensor_delay"};
inline constexpr Key<double> range_scale{"sim.range_scale"};
inline constexpr Key<double> range_bias{"sim.range_bias"};
inline constexpr Key<double> distance_scale{"sim.distance_scale"};
inline constexpr Key<double> speed_bias{"sim.speed_bias"};
inline constexpr Key<double> turn_scale{"sim.turn_scale"};
inline constexpr Key<double> turn_bias{"sim.turn_bias"};
inline constexpr Key<double> drift_angle{"sim.drift_angle"};
inline constexpr Key<double> gps_offset{"sim.gps_offset"};
inline constexpr Key<double> gps_offset_left{"sim.gps_offset_left"};
inline constexpr Key<double> gps_delay{"sim.gps_delay"};
inline constexpr Key<double> compass_offset{"sim.compass_offset"};
inline constexpr Key<double> compass_scale{"sim.compass_scale"};
inline constexpr Key<double> truth_delay{"sim.truth_delay"};
inline constexpr Key<double> outliers{"sim.outliers"};
inline constexpr Key<int> repeats{"sim.repeats"};
inline constexpr Key<double> bias_distance{"sim.bias_distance"};
inline constexpr Key<double> bias_turn{"sim.bias_turn"};
inline constexpr Key<int> slip_step{"sim.slip_step"};
inline constexpr Key<int> slip_length{"sim.slip_length"};
inline constexpr Key<int> kidnap_step{"sim.kidnap_step"};
inline constexpr Key<double> kidnap_x{"sim.kidnap_x"};
inline constexpr Key<double> kidnap_y{"sim.kidnap_y"};
inline constexpr Key<double> kidnap_theta{"sim.kidnap_theta"};
inline constexpr Key<std::string> sensors{"sim.sensors"};
inline constexpr Key<bool> gyro{"sim.gyro"};
inline constexpr Key<double> sigma_gyro{"sim.sigma_gyro"};
inline constexpr Key<double> gyro_bias{"sim.gyro_bias"};
}  // namespace sim

namespace start {
inline constexpr Key<bool> find{"start.find"};
inline constexpr Key<double> x{"start.x"};
inline constexpr Key<double> y{"start.y"};
inline constexpr Key<double> theta{"start.theta"};
inline constexpr Key<double> sigma_xy{"start.sigma_xy"};
inline constexpr Key<double> sigma_theta{"start.sigma_theta"};
}  // namespace start

namespace import {
inline constexpr Key<std::string> columns{"import.columns"};
inline constexpr Key<WheelTravel> wheels{"import.wheels"};
inline constexpr Key<std::string> recipe{"import.recipe"};
inline constexpr Key<std::string> recipe_text{"import.recipe_text"};
inline constexpr Key<std::string> topics{"import.topics"};
inline constexpr Key<StreamUse> streams{"import.streams"};
inline constexpr Key<std::string> messages{"import.messages"};
inline constexpr Key<double> wheel_radius{"import.wheel_radius"};
inline constexpr Key<double> wheel_ticks{"import.wheel_ticks"};
inline constexpr Key<double> track{"import.track"};
inline constexpr Key<double> wheelbase{"import.wheelbase"};
inline constexpr Key<WheelLayout> drive{"import.drive"};
inline constexpr Key<std::string> clocks{"import.clocks"};
inline constexpr Key<double> min_height{"import.min_height"};
inline constexpr Key<double> max_height{"import.max_height"};
inline constexpr Key<std::string> map{"import.map"};
inline constexpr Key<std::string> truth{"import.truth"};
inline constexpr Key<std::string> estimate{"import.estimate"};
}  // namespace import

namespace check {
inline constexpr Key<std::string> allow{"check.allow"};
}  // namespace check

namespace debug {
inline constexpr Key<std::string> overrides{"debug.overrides"};
inline constexpr Key<std::string> breakpoints{"debug.breakpoints"};
}  // namespace debug

}  // namespace slamscope::key
