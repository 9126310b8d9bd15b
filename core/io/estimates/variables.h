#pragma once

#include "core/io/arrays/arrays.h"
#include "core/io/text/table.h"

namespace slamscope::estimates {

/// The estimate among the variables of a .mat or .npz file: vectors named as its columns are, or one matrix,
/// with a vector of times and a matrix of covariances beside it.
[[nodiscard]] Table table_of_estimate(const Arrays& arrays, const std::filesystem::path& path,
                                      std::vector<std::string>& notes);

}  // namespace slamscope::estimates
