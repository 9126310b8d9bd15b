#pragma once

#include "core/io/arrays/arrays.h"
#include "core/io/recipes/recipe.h"
#include "core/io/text/table.h"

namespace slamscope::recipes {

/// The files that recipes are tried on and read from, each opened once.
class FileCache {
 public:
  explicit FileCache(Ledger& ledger, Progress progress = {})
      : ledger_(ledger), progress_(std::move(progress)) {}

  [[nodiscard]] Ledger& ledger() const { return ledger_; }

  /// For a caller that has read the file already.
  void put(const std::filesystem::path& file, Table table);
  void put(const std::filesystem::path& file, Arrays arrays);

  [[nodiscard]] bool holds_arrays(const std::filesystem::path& file);
  [[nodiscard]] const Arrays& arrays(const std::filesystem::path& file);
  [[nodiscard]] const Table& head(const std::filesystem::path& file);

  /// What a section reads of a file: its text, a matrix, each cell of a variable, or variables side by side.
  [[nodiscard]] std::vector<Table> tables(const std::filesystem::path& file, const Section& section);

 private:
  [[nodiscard]] std::vector<Table> tables_of_variable(const std::filesystem::path& file,
                                                      const Section& section);

  Ledger& ledger_;
  Progress progress_;
  std::map<std::filesystem::path, bool> is_array_file_;
  std::map<std::filesystem::path, Table> heads_;
  std::map<std::filesystem::path, Arrays> arrays_;
  std::map<std::pair<std::filesystem::path, std::string>, std::vector<Table>>
      tables_;  ///< by file and variable
};

}  // namespace slamscope::recipes
