#pragma once

#include <map>
#include <span>

#include "core/io/estimates/estimate_table.h"
#include "core/io/text/records.h"

namespace slamscope::estimates {

/// The columns of the pose's covariance and of the landmarks, found by their names.
class ExtraColumns {
 public:
  explicit ExtraColumns(const Header& header);

  [[nodiscard]] bool uses(std::size_t column) const;
  /// Fills in `extras` and `landmark_ids`, if there are such columns.
  void read(const Table& table, std::span<const std::size_t> rows, EstimateTable& estimate) const;

 private:
  struct Entry {
    std::size_t column;
    int row_of_p;
    int column_of_p;
    bool is_sigma;
  };

  const Header& header_;
  std::vector<Entry> covariance_;
  std::map<int, std::array<std::optional<std::size_t>, 2>> landmarks_;  ///< the columns of x and y, by id
};

}  // namespace slamscope::estimates
