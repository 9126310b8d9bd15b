#pragma once

#include <span>
#include <string>
#include <string_view>

// How a message speaks of parameters. Their names stand only in a parenthesis at the end of a clause, and the
// sentence reads whole without it, as the window shows buttons in its place.
namespace slamscope {

/// "turn scale", "GPS delay".
[[nodiscard]] std::string label_in_a_sentence(std::string_view name);

/// "turn scale and GPS delay (motion.turn_scale, gps.delay)".
[[nodiscard]] std::string labels_and_names(std::span<const std::string> names);

}  // namespace slamscope
