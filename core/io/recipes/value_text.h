#pragma once

#include "core/io/recipes/recipe.h"

namespace slamscope::recipes {

/// Reads the likes of `$3 * 0.349 [mm]`, `"wheel speed"`, `$11, $14, ...` or `-90 [deg]`. Throws an
/// InputError.
[[nodiscard]] Value parse_value(std::string_view text, Column column);

}  // namespace slamscope::recipes
