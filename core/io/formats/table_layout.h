#pragma once

#include "core/io/text/records.h"

namespace slamscope {

/// The streams that a table of a table log holds.
struct TableLayout {
  const ControlColumns* control = nullptr;
  bool points = false;
  bool tags = false;
  bool scans = false;
  bool gps = false;
  bool compass = false;
  bool truth = false;
  bool map = false;
  std::vector<Column> used;

  [[nodiscard]] bool senses() const { return points || tags || scans; }
  /// Enough for a run by itself.
  [[nodiscard]] bool complete() const { return control != nullptr && senses(); }
  [[nodiscard]] bool timed() const { return control != nullptr || senses() || gps || compass || truth; }
  [[nodiscard]] bool overlaps(const TableLayout& other) const;
};

/// Settles what the vaguer names mean here, from the other columns and the file's name.
[[nodiscard]] TableLayout lay_out(Records& records);

/// Why a table has no control, as far as its columns tell.
[[nodiscard]] std::string missing_control(const Records& records);

}  // namespace slamscope
