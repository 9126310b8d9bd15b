#pragma once

#include "core/io/files/log_files.h"
#include "core/io/recipes/file_cache.h"

namespace slamscope::recipes {

/// A recipe with the files that it is to read.
struct Plan {
  Recipe recipe;
  std::vector<std::vector<std::filesystem::path>> files = {};  ///< for each section; none for an optional one
  std::optional<std::filesystem::path> map = std::nullopt;
  std::optional<std::filesystem::path> truth = std::nullopt;
  bool has_rivals = false;  ///< the folder holds another log of this kind

  [[nodiscard]] bool reads(const std::filesystem::path& file) const;
};

/// For a recipe that the user named. Throws an InputError that says what is not there.
[[nodiscard]] Plan plan_for(const Recipe& recipe, const LogFiles& files, FileCache& cache);

/// For a recipe that is only on offer: a plan if the content of what was opened is plainly of its kind.
[[nodiscard]] std::optional<Plan> recognise(const Recipe& recipe, const LogFiles& files, FileCache& cache);

}  // namespace slamscope::recipes
