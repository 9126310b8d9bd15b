#pragma once

#include <QString>
#include <string>

#include "core/log/log.h"
#include "core/parameters/parameter_spec.h"

// How a parameter's value appears in the panel: on a slider, and as text in the unit shown.
namespace slamscope {

inline constexpr int slider_steps = 1000;

/// The last position; the first is 0. On a log scale that may be 0 itself, position 0 is exactly that.
[[nodiscard]] int slider_maximum(const ParameterSpec& spec);
[[nodiscard]] int slider_position(const ParameterSpec& spec, double value);
/// Rounded to the digits that a step of the slider can tell apart.
[[nodiscard]] double slider_value(const ParameterSpec& spec, int position);

/// Angles are in degrees.
[[nodiscard]] QString shown_unit(const ParameterSpec& spec);
/// The same, but settled where it depends on the log.
[[nodiscard]] QString shown_unit(const ParameterSpec& spec, const Parameters& parameters,
                                 const LogTraits& traits);
[[nodiscard]] QString shown_number(const ParameterSpec& spec, double value);
/// What was typed in a number box, as the parameter takes it. A decimal comma is accepted.
[[nodiscard]] std::string typed_value(const ParameterSpec& spec, const QString& typed);

[[nodiscard]] QString shown_choice(const std::string& choice);
/// What it is listed under. A further stream has all its rows under one heading, and its simulator's under
/// another.
[[nodiscard]] std::string heading_of(const ParameterSpec& spec);
[[nodiscard]] QString section_title(std::string_view section);
/// For use away from its heading, such as "Sensor: Delay".
[[nodiscard]] QString full_label(const ParameterSpec& spec);
/// A line for each, such as "Sensor: Delay = 0.3 s".
[[nodiscard]] QString settings_in_words(const Assignments& settings);

}  // namespace slamscope
