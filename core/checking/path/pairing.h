#pragma once

#include <string>
#include <vector>

#include "core/io/estimates/estimate_table.h"
#include "core/log/log.h"

namespace slamscope::checking {

struct PairedRow {
  std::size_t row = 0;
  std::size_t frame = 0;
  bool is_measured = false;  ///< something was measured since the row before

  bool operator==(const PairedRow&) const = default;
};

/// One way in which an estimate's rows may stand for a log's frames.
struct Pairing {
  std::vector<PairedRow> rows;  ///< in order of frame, and never empty
  std::string words;            ///< empty for the rows' own times

  /// Whether predict alone leads to this row from the one before, be they saved before their updates or
  /// after.
  [[nodiscard]] bool is_quiet(std::size_t index) const {
    return index >= 2 && !rows[index].is_measured && !rows[index - 1].is_measured;
  }
};

/// The likeliest first. Throws an InputError if there is none.
[[nodiscard]] std::vector<Pairing> pair_rows(const Log& log, const EstimateTable& estimate);

}  // namespace slamscope::checking
