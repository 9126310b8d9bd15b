#pragma once

#include "core/io/import_choices.h"
#include "core/log/log.h"
#include "core/log/progress.h"

namespace slamscope::recipes {

/// The simplest kind of recipe, which a user makes by giving each column of some tables a meaning.
struct Draft {
  std::vector<TablePreview> tables;
  bool totals = false;
  bool hold = false;

  /// Columns with the same meaning become a list.
  [[nodiscard]] std::string text() const;

  /// Takes the choices of a recipe. False, with nothing changed, if it says more than a draft can.
  bool adopt(const std::string& recipe);
};

/// The tables of a file or folder, with the meanings that their headers or `import` give them. Empty if none
/// is a table of numbers.
[[nodiscard]] Draft draft_for(const std::filesystem::path& path, const Assignments& import,
                              const Progress& progress);

}  // namespace slamscope::recipes
