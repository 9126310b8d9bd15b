#include "core/io/datasets/read_array_log.h"

#include <algorithm>

#include "core/io/datasets/corke.h"
#include "core/io/datasets/victoria_park.h"
#include "core/io/datasets/woods.h"
#include "core/io/recipes/recipe_log.h"
#include "core/io/text/table_use.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {

Log read_array_log(Arrays arrays, const LogFiles& files, const Progress& progress) {
  if (is_woods(arrays)) return read_woods(arrays);
  if (is_corke(arrays)) return read_corke(arrays, files, progress);
  if (is_victoria_park_mat(arrays)) return read_victoria_park_mat(std::move(arrays), files, progress);
  recipes::FileCache cache(files.ledger());
  cache.put(arrays.file, arrays);
  for (const recipes::Recipe& recipe : recipes::builtin_recipes()) {
    const auto is_there = [&](const recipes::Section& section) {
      return section.optional || (!section.variable.empty() && arrays.has(section.variable));
    };
    if (std::ranges::all_of(recipe.sections, is_there))
      return recipes::read_by_builtin(stem_of(recipe.file), arrays.file, cache);
  }
  std::vector<std::string> names;
  for (const auto& entry : arrays.variables) names.push_back(in_quotes(entry.first));
  for (const auto& [name, reason] : arrays.unreadable)
    names.push_back(in_quotes(name) + ", which cannot be used as " + reason);
  throw InputError(arrays.file + ": its variables (" + some_of(names) +
                   ") are not those of a log that Slamscope knows. Save the log as a table, or describe them "
                   "in a recipe (import.recipe)");
}

}  // namespace slamscope
