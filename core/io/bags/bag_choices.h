#pragma once

#include "core/io/bags/clocks.h"
#include "core/io/bags/roles.h"
#include "core/io/recipes/recipe.h"
#include "core/io/text/table.h"
#include "core/parameters/parameters.h"

namespace slamscope::bags {

/// An opened bag, with the topics that the user, a recipe or their names choose.
struct BagChoices {
  BagChoices(const LogFiles& files, const Assignments& import, const Progress& progress);

  /// Throws an InputError if there is none.
  [[nodiscard]] const Topic& topic_of(const recipes::Section& section) const;

  Parameters parameters;
  std::optional<recipes::Recipe> recipe;
  Recording recording;
  Assignments topic_wishes;
  Assignments clock_wishes;
  Robots robots;
  Transforms transforms;
  std::vector<Candidate> candidates;
  ChosenTopics chosen;
};

/// A topic's messages for a recipe to read: the time, then the fields.
[[nodiscard]] Table table_of_topic(Recording& recording, const Topic& topic, Clocks& clocks);

/// What a section's columns give.
[[nodiscard]] std::set<Role> roles_of(const recipes::Section& section);

}  // namespace slamscope::bags
