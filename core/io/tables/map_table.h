#pragma once

#include "core/io/text/records.h"
#include "core/log/log.h"

namespace slamscope {

/// Reads ids. Where a log names its landmarks instead of numbering them, each name gets a number.
class IdReader {
 public:
  IdReader() = default;
  /// Goes on from the names that a log has.
  explicit IdReader(const LandmarkNames& names);

  /// no_id for an empty cell.
  [[nodiscard]] int read(const Records& records, std::size_t row, Column column);
  void report(std::vector<std::string>& notices, Ledger& ledger = no_ledger()) const;
  [[nodiscard]] LandmarkNames names() const;

 private:
  std::map<std::string, int, std::less<>> numbers_;
  bool numbered_ = false;
  bool has_words_ = false;
};

/// Every column that a row of the true map can use, but its id.
[[nodiscard]] const std::vector<Column>& map_columns();
[[nodiscard]] bool has_map_columns(const Records& records);

/// Adds the row's landmark to the true map, if it has one.
void read_map_row(Records& records, std::size_t row, IdReader& ids, Log& log);

/// A table that holds only a map: with a header, or as rows of "id x y" or "x y".
/// Names are matched with those that the log has.
void read_map_table(Table table, Log& log);

}  // namespace slamscope
