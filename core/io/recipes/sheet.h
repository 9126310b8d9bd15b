#pragma once

#include "core/io/recipes/recipe.h"
#include "core/io/text/table.h"

namespace slamscope::recipes {

/// A table as one section of a recipe sees it: which rows are the section's, and where its columns are.
class Sheet {
 public:
  Sheet(Table table, const Section& section);

  [[nodiscard]] const Table& table() const { return table_; }
  /// A name that the section uses and the table's header lacks; empty if there is none.
  [[nodiscard]] const std::string& missing_name() const { return missing_name_; }
  /// Takes their tags.
  [[nodiscard]] std::vector<std::size_t> rows() const;

  /// Without an index in front, or NaN to pad it.
  [[nodiscard]] std::size_t cells_in(std::size_t row) const;

  /// The columns that a value has in this row: one, or those of a list, of which there are `count` if given.
  /// Throws an InputError if the row is too short.
  void find_columns(const Value& value, std::size_t row, std::optional<std::size_t> count,
                    std::vector<std::size_t>& columns) const;
  /// For a place that is not among the section's names. Empty if the header lacks it.
  [[nodiscard]] std::optional<std::size_t> optional_column(const Place& place, std::size_t row) const;
  /// Empty without a header.
  [[nodiscard]] std::string_view name_of_column(std::size_t column) const {
    return column < header_.size() ? std::string_view(header_[column]) : "";
  }

 private:
  bool adopt_header(const std::vector<std::string>& cells);
  void find_header_row();
  [[nodiscard]] bool holds_data(std::size_t row) const;
  [[nodiscard]] std::size_t index_columns(std::size_t row) const;
  [[nodiscard]] std::size_t column_at(const Place& place, std::size_t row) const;
  [[nodiscard]] bool has_tag(std::size_t row) const;

  Table table_;
  const Section& section_;
  std::vector<std::string> header_;
  std::map<std::string, std::vector<std::size_t>, std::less<>> named_;
  mutable std::map<std::string, std::vector<std::size_t>, std::less<>> optional_;
  std::string missing_name_;
  std::size_t first_row_ = 0;
};

}  // namespace slamscope::recipes
