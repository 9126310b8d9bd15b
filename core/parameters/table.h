#pragma once

#include <string>
#include <vector>

#include "core/math/angle.h"
#include "core/parameters/parameter_spec.h"
#include "core/parameters/parameters.h"

// The parameter table is written in parts, one file each. These are the parts, and the shorthand for a row.
namespace slamscope::table {

using Rows = std::vector<ParameterSpec>;

[[nodiscard]] Rows filter_rows();
[[nodiscard]] Rows motion_rows();
[[nodiscard]] Rows sensor_rows();
[[nodiscard]] Rows association_rows();
[[nodiscard]] Rows feature_rows();
[[nodiscard]] Rows simulator_rows();
[[nodiscard]] Rows start_rows();
[[nodiscard]] Rows import_rows();
[[nodiscard]] Rows debug_rows();

using Text = const char*;
using Choices = std::initializer_list<Text>;

[[nodiscard]] ParameterSpec number(Text name, Text label, Text unit, Text default_value, Range valid,
                                   Range slider, Scale scale, Text help, Applies applies = nullptr);
/// A standard deviation, or anything else that is never negative and matters by its ratio.
[[nodiscard]] ParameterSpec sigma(Text name, Text label, Text unit, Text default_value, Range slider,
                                  Text help, Applies applies = nullptr);
[[nodiscard]] ParameterSpec integer(Text name, Text label, Text default_value, Range valid, Range slider,
                                    Text help, Applies applies = nullptr);
[[nodiscard]] ParameterSpec flag(Text name, Text label, bool default_value, Text help,
                                 Applies applies = nullptr);
/// The first choice is the default.
[[nodiscard]] ParameterSpec choice(Text name, Text label, Choices choices, Text help,
                                   Applies applies = nullptr, WhyNot why_not = nullptr);
[[nodiscard]] ParameterSpec text(Text name, Text label, Text help, Applies applies = nullptr);
[[nodiscard]] ParameterSpec path(Text name, Text label, Text help, Applies applies = nullptr);

// Conditions that several parts share.
[[nodiscard]] bool uses_sightings(const Parameters& parameters, const LogTraits& log);
[[nodiscard]] bool builds_map(const Parameters& parameters, const LogTraits& log);
[[nodiscard]] bool sees_points(const Parameters& parameters);

}  // namespace slamscope::table
