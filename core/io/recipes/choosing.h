#pragma once

#include "core/io/recipes/plan.h"

// Which recipe, if any, reads what the user opened.
namespace slamscope::recipes {

/// The one that `import` names, or that was opened itself, or a .recipe file beside the log that fits it.
[[nodiscard]] std::optional<Plan> users_plan(const LogFiles& files, const Assignments& import,
                                             FileCache& cache);

/// A built-in one for text files, told by their content.
[[nodiscard]] std::optional<Plan> builtin_plan(const LogFiles& files, FileCache& cache);

}  // namespace slamscope::recipes
