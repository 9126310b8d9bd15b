#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/parameters/parameters.h"

// Each stream has its own copy of the rows that describe a sensor: "sensor.yaw" is the first stream's, and
// "sensor.rear.yaw" that of the stream named rear.
namespace slamscope {

/// "sensor.rear.yaw" for "sensor.yaw" and "rear".
[[nodiscard]] std::string name_in_stream(std::string_view name, std::string_view stream);
/// The same for a log's stream by its index. The first keeps the plain name, as does a row that all share.
[[nodiscard]] std::string name_in_stream(std::string_view name, const Log& log, int stream);
[[nodiscard]] Assignments in_stream(const Assignments& plain, const Log& log, int stream);

/// The row of the table that a stream's row is a copy of; any other row itself.
[[nodiscard]] const ParameterSpec& plain_row(const ParameterSpec& spec);

/// For find_parameter(): the row "section.NAME.key", made on first use; null if it is no such name.
[[nodiscard]] const ParameterSpec* find_stream_row(std::string_view name);

/// The table, and after it the rows of each further stream of this log.
[[nodiscard]] std::vector<const ParameterSpec*> parameters_for(const LogTraits& traits);

/// Why a row's choice cannot be used with this log and these parameters; empty if it can.
[[nodiscard]] std::string why_not(const ParameterSpec& spec, std::string_view choice,
                                  const Parameters& parameters, const LogTraits& traits);

/// What one stream's models read, by its index.
[[nodiscard]] Parameters stream_parameters(const Parameters& parameters, const Log& log, int stream);

/// The names in `sim.sensors`; "sensor" if there are none.
[[nodiscard]] std::vector<std::string> simulated_stream_names(const Parameters& parameters);

/// The same values, with those of the first stream under their plain names. Throws an InputError for a stream
/// that is not among `names`.
[[nodiscard]] Assignments with_plain_names(const Assignments& stated, std::span<const std::string> names);

}  // namespace slamscope
