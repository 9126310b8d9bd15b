#pragma once

#include <string_view>
#include <vector>

#include "core/parameters/model_rows.h"

// Which models there are, and which rows each of them reads.
namespace slamscope::table {

/// Each built-in sensor keeps its rows in its own file, so core/models/registry.cpp defines this.
[[nodiscard]] std::vector<SensorRows> builtin_sensor_rows();

/// Null if there is none of that name. The standard motion model, which follows the log, is not among them.
[[nodiscard]] const SensorRows* find_sensor(std::string_view name);
[[nodiscard]] const MotionRows* find_motion(std::string_view name);

/// What the sensor that `sensor.kind` names takes from a log.
[[nodiscard]] SightingKind sighted(const Parameters& parameters);
/// False only for a sensor of bearings alone, or of ranges alone.
[[nodiscard]] bool matches_scans(const Parameters& parameters);
/// Whether a simulated world is one of walls: for a sensor that fits lines to its scans, or matches them.
[[nodiscard]] bool sees_walls(const Parameters& parameters);
[[nodiscard]] bool sights_range(const Parameters& parameters);
[[nodiscard]] bool sights_bearing(const Parameters& parameters);

/// The row, applying only while the chosen model reads it.
[[nodiscard]] ParameterSpec as_sensor_row(ParameterSpec spec);
[[nodiscard]] ParameterSpec as_motion_row(ParameterSpec spec);

/// Whether the log's own covariances leave the sensor's noise to the sliders.
[[nodiscard]] bool sensor_noise_from_sliders(const Parameters& parameters, const LogTraits& log);

/// Adds the model's name to its choice, and its rows and their simulator twins to the table. Throws an
/// InputError, and changes nothing, if a name is taken or a row is unfit.
void add_model(SensorRows sensor);
void add_model(MotionRows motion);

/// For add_model(): appends rows, and one more value to a choice.
void extend_table(Rows rows, std::string_view choice_name, const std::string& value);

}  // namespace slamscope::table
