#include "core/io/recipes/choosing.h"

#include <algorithm>

#include "core/io/files/input_file.h"
#include "core/io/ledger.h"
#include "core/io/tables/table_layout.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::recipes {
namespace {

std::string stated(const Assignments& import, std::string_view name) {
  const auto found = import.find(name);
  return found == import.end() ? "" : std::string(trim(found->second));
}

Plan plan_by_file(const std::filesystem::path& recipe, const LogFiles& files, FileCache& cache) {
  Plan plan = plan_for(read_recipe(recipe), files, cache);
  files.ledger().used(name_of(recipe) + ": the recipe that says how the log is read.",
                      std::filesystem::weakly_canonical(recipe));
  return plan;
}

/// A broken one is an error only if the user opened its whole folder.
std::optional<Plan> plan_by_recipe_beside(const LogFiles& files, FileCache& cache) {
  const std::vector<std::filesystem::path> recipes = files.with_extension({".recipe"});
  if (files.is_folder() && recipes.size() == 1) return plan_by_file(recipes[0], files, cache);
  for (const auto& file : recipes) {
    try {
      const Recipe recipe = read_recipe(file);
      // A table with no header and no tags cannot be recognised, so the only recipe beside it is used.
      const bool is_for_bare_tables = recipes.size() == 1 &&
                                      std::ranges::all_of(recipe.sections, &Section::is_bare) &&
                                      !find_header(cache.head(files.opened()));
      const std::optional<Plan> plan =
          is_for_bare_tables ? plan_for(recipe, files, cache) : recognise(recipe, files, cache);
      if (plan && (files.is_folder() || plan->reads(files.opened()))) return plan_by_file(file, files, cache);
    } catch (const InputError& error) {
      if (files.is_folder()) throw;
      files.ledger().ignored(std::string("A recipe beside the log is not used: ") + error.what() + ".", file);
    }
  }
  return std::nullopt;
}

/// A table log in the same folder is what the user more likely means.
bool has_another_drive(const LogFiles& files, const Plan& plan, FileCache& cache) {
  return std::ranges::any_of(files.text_files(), [&](const std::filesystem::path& file) {
    std::optional<Header> header = plan.reads(file) ? std::nullopt : find_header(cache.head(file));
    if (!header) return false;
    Records records(cache.head(file), std::move(*header));
    const TableLayout layout = lay_out(records);
    return layout.control != nullptr && !layout.vague_poses && !layout.wheel_speeds;
  });
}

}  // namespace

std::optional<Plan> users_plan(const LogFiles& files, const Assignments& import, FileCache& cache) {
  if (const std::string file = stated(import, key::import::recipe); !file.empty())
    return plan_by_file(file, files, cache);
  if (const std::string text = stated(import, key::import::recipe_text); !text.empty())
    return plan_for(parse_recipe(text + "\n", "the recipe"), files, cache);
  if (!files.is_folder() && is_recipe_file(files.opened())) return plan_by_file(files.opened(), files, cache);
  return stated(import, key::import::columns).empty() ? plan_by_recipe_beside(files, cache) : std::nullopt;
}

std::optional<Plan> builtin_plan(const LogFiles& files, FileCache& cache) {
  for (const Recipe& recipe : builtin_recipes()) {
    if (!recipe.sections.front().variable.empty()) continue;
    std::optional<Plan> plan = recognise(recipe, files, cache);
    if (plan && !(files.is_folder() && !plan->map && has_another_drive(files, *plan, cache))) return plan;
  }
  return std::nullopt;
}

}  // namespace slamscope::recipes
