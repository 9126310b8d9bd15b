#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/io/text/table.h"

namespace slamscope {

/// What readers have taken from some tables and what they have not, as sentences.
struct TableUse {
  std::vector<std::string> used;
  std::vector<std::string> unused;           ///< rows, columns and single values
  std::vector<std::string> remarks;          ///< titles and comments
  std::vector<std::filesystem::path> files;  ///< of which anything was taken
};

/// Many files that differ only by a number in their names count as one.
[[nodiscard]] TableUse use_of(std::span<const Table> tables);

/// "a, b, c", and of a long list only the first and how many more there are.
[[nodiscard]] std::string some_of(std::span<const std::string> names);

/// "1 row", "2 rows"
[[nodiscard]] std::string counted(std::size_t count, const std::string& thing);

}  // namespace slamscope
