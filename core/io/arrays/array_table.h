#pragma once

#include "core/io/arrays/arrays.h"
#include "core/io/text/table.h"

// Arrays as tables, so that whatever reads a table reads them too.
namespace slamscope {

/// `path` is for messages.
[[nodiscard]] Table table_of_matrix(const Array& matrix, const std::filesystem::path& path);

/// The variables side by side, under a header of their names. The columns of a matrix `r` are `r1`, `r2`, …
/// Each must have as many rows, or columns, as the first vector among them has numbers.
[[nodiscard]] Table table_of_variables(const Arrays& arrays, const std::vector<std::string>& names,
                                       const std::filesystem::path& path);

/// The same where some are cells: a table for each cell. A variable with one number a cell is on each of its
/// rows.
[[nodiscard]] std::vector<Table> tables_of_cells(const Arrays& arrays, const std::vector<std::string>& names,
                                                 const std::string& label);

/// A .npy file: a matrix, or a structured array with its fields as columns.
[[nodiscard]] Table table_of_npy(std::string_view bytes, const std::filesystem::path& path,
                                 Ledger& ledger = no_ledger());

}  // namespace slamscope
