#pragma once

#include <span>
#include <string>

#include "core/diagnosis/findings.h"

// What all findings share in how they are put.
namespace slamscope::faults {

/// The gain of a fault of the data that no row's cost measures. It ranks above a fine calibration.
inline constexpr double plain_gain = 2000;

/// "a", "a and b", "a, b and c".
[[nodiscard]] std::string in_a_sentence(std::span<const std::string> parts);
[[nodiscard]] std::string capitalized(std::string text);

/// "at 12.5 s and from 20 to 28 s", with the first few only.
[[nodiscard]] std::string times_text(std::span<const Range> times);

/// A value with its unit, angles in degrees, and to as many digits as `sigma` bears: "12.3 ± 0.4°".
[[nodiscard]] std::string value_text(std::string_view unit, double value, double sigma = 0);

/// The same value without its "± 0.4".
[[nodiscard]] std::string bare_value_text(std::string_view unit, double value, double sigma);

/// "The uncertainty (σ) is 0.4°." Empty if none of the values has one.
[[nodiscard]] std::string uncertainty_text(std::span<const MeasuredValue> values, std::string_view unit);

/// The value as a parameter takes it, without the digits that its uncertainty makes idle.
[[nodiscard]] std::string rounded_value(double value, double sigma);

/// Puts the values in for each "%". A negative one turns the word after it round: "0.1 s earlier".
[[nodiscard]] std::string claim_with(std::string claim, std::span<const MeasuredValue> values,
                                     std::string_view unit, bool with_sigmas);

void add_detail(Finding& finding, const std::string& sentence);

/// Marks it as not sure. The first `reason`, a clause, goes into its text, and later ones into its details.
void add_doubt(Finding& finding, const std::string& reason);

/// Whether the parameters have these values already.
[[nodiscard]] bool is_set(const Parameters& parameters, const Assignments& values);

/// Leaves as many points as a plot can show: the highest of each few.
void thin_out(Evidence& evidence);

}  // namespace slamscope::faults
