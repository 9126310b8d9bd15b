#pragma once

#include "core/io/recipes/recipe.h"
#include "core/io/text/records.h"

namespace slamscope::recipes {

/// Makes whole readings of sections that each have a part, on a clock of their own, as one topic for each
/// wheel does.
class SectionJoiner {
 public:
  /// The rows to read now: the section's own if it is joined with none, those of its group if it is the last
  /// of that, and else nothing.
  [[nodiscard]] std::optional<Records> add(const Recipe& recipe, const Section& section, Records records,
                                           std::vector<std::string>& notices);

 private:
  std::map<std::string, std::vector<Records>> waiting_;  ///< by the section that the others join
};

}  // namespace slamscope::recipes
