#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/association/decision.h"

namespace slamscope {

/// A decision made by hand. The list lives in the parameter `debug.overrides`.
struct Override {
  std::size_t frame = 0;
  int sighting = 0;  ///< index into the frame's decisions
  Outcome outcome = Outcome::discarded;
  int landmark = no_id;  ///< for a match
  bool operator==(const Override&) const = default;
};

[[nodiscard]] std::vector<Override> parse_overrides(std::string_view text);
[[nodiscard]] std::string format_overrides(const std::vector<Override>& overrides);
[[nodiscard]] std::string describe(const Override& entry);

}  // namespace slamscope
