#pragma once

#include <span>
#include <string>

#include "core/diagnosis/findings.h"

// Findings in the user's words.
namespace slamscope::faults {

/// "a", "a and b", "a, b and c".
[[nodiscard]] std::string in_a_sentence(std::span<const std::string> parts);

/// Such as "the sensor's yaw".
[[nodiscard]] std::string name_of_cause(const std::string& cause);

/// A value with its unit, angles in degrees, and to as many digits as `sigma` bears: "12.3° ± 0.4°".
[[nodiscard]] std::string value_text(const std::string& parameter_name, double value, double sigma = 0);

/// The value as a parameter takes it, without the digits that its uncertainty makes idle.
[[nodiscard]] std::string rounded_value(double value, double sigma);

/// Writes the title and the text of a finding about the robot, from its other members. `gain` is such as "the
/// mean NIS falls from 14 to 2".
void put_into_words(Finding& finding, const std::string& gain);

}  // namespace slamscope::faults
