#pragma once

#include <string>
#include <vector>

namespace slamscope {

/// What a choice of columns would give, before any row is read.
struct ColumnReview {
  std::string text;  ///< what will be read, or what is still lacking
  bool usable = false;
  bool nothing_named = false;
  bool has_wheels = false;
};

[[nodiscard]] ColumnReview review_columns(const std::vector<std::string>& meanings);

}  // namespace slamscope
