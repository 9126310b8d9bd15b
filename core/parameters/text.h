#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// Numbers and lists as text, the same in every locale.
namespace slamscope {

[[nodiscard]] std::string_view trim(std::string_view text);
[[nodiscard]] std::string lower_case(std::string_view text);
[[nodiscard]] std::string in_quotes(std::string_view text);
[[nodiscard]] std::string join(std::span<const std::string> parts, std::string_view separator);

/// The trimmed, non-empty pieces between any of the `separators`.
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, std::string_view separators);

/// A finite number that fills the whole text.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);

/// The same, but it may end in "deg", "°" or "rad". The result is in radians.
[[nodiscard]] std::optional<double> parse_angle(std::string_view text);

/// The shortest text that reads back to the same bits.
[[nodiscard]] std::string format_number(double value);

/// Rounded to significant digits, for people.
[[nodiscard]] std::string format_number(double value, int digits);

/// Reads a list such as "1 2; 3 4" with `least` to `most` numbers a row. Errors name the parameter `name`.
[[nodiscard]] std::vector<std::vector<double>> parse_rows(std::string_view name, std::string_view text,
                                                          std::size_t least, std::size_t most);
[[nodiscard]] std::string format_rows(const std::vector<std::vector<double>>& rows);

/// The candidate that takes the fewest edits to reach.
[[nodiscard]] std::string nearest_word(std::string_view word, std::span<const std::string> candidates);

}  // namespace slamscope
