#pragma once

#include "core/io/recipes/joining.h"
#include "core/io/recipes/plan.h"
#include "core/io/tables/table_log_reader.h"
#include "core/parameters/parameters.h"

namespace slamscope::recipes {

/// `import.wheels` counts where the recipe does not say.
[[nodiscard]] Log read_by_plan(const Plan& plan, FileCache& cache, const Parameters& import,
                               const Progress& progress);

/// For a table that is no file, and has a column called "time".
void read_section_of_table(const Recipe& recipe, Section section, const Table& table, SectionJoiner& joiner,
                           TableLogReader& reader, const Progress& progress);

/// For the one file that a built-in recipe's own function is given, read already.
[[nodiscard]] Log read_by_builtin(std::string_view recipe, const std::filesystem::path& file,
                                  FileCache& cache,
                                  const std::optional<std::filesystem::path>& map = std::nullopt);

}  // namespace slamscope::recipes
