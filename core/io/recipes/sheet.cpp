#include "core/io/recipes/sheet.h"

#include <algorithm>

#include "core/io/recipes/patterns.h"
#include "core/io/text/header.h"
#include "core/io/text/numbers.h"
#include "core/parameters/text.h"

namespace slamscope::recipes {
namespace {

constexpr std::size_t beyond_any_row = -1;

/// By its whole text, or else without a unit in brackets.
std::vector<std::size_t> columns_called(const std::string& name, const std::vector<std::string>& cells) {
  std::vector<std::size_t> columns;
  for (const bool whole : {true, false}) {
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const std::string_view cell = cells[i];
      if (matches(name, whole ? cell : trim(cell.substr(0, cell.find_first_of("[("))))) columns.push_back(i);
    }
    if (!columns.empty()) break;
  }
  return columns;
}

bool is_the_word(std::string_view cell, const std::string& word) {
  if (cell.size() == word.size() && lower_case(cell) == lower_case(word)) return true;
  const std::optional<double> number = parse_number(word);
  return number && parse_cell(cell) == number;
}

}  // namespace

Sheet::Sheet(Table table, const Section& section) : table_(std::move(table)), section_(section) {
  if (!section_.column_names().empty()) find_header_row();
  if (!missing_name_.empty() || (header_.empty() && !section_.tag.empty())) return;
  while (first_row_ < table_.rows() && !holds_data(first_row_)) ++first_row_;
  if (header_.empty()) header_ = written_names(table_, first_row_);
  for (std::size_t row = 0; row < first_row_ && !header_.empty(); ++row) {
    if (table_.cell(row, 0) == header_[0] || header_[0].starts_with(std::string(table_.cell(row, 0)) + " "))
      table_.take_row(row);
  }
  table_.describe(header_, first_row_);
}

bool Sheet::adopt_header(const std::vector<std::string>& cells) {
  decltype(named_) named;
  for (const std::string& name : section_.column_names()) {
    if (!(named[name] = columns_called(name, cells)).empty()) continue;
    if (named.size() > named_.size() || missing_name_.empty()) {  // the error names the best candidate
      missing_name_ = name;
      named_ = std::move(named);
    }
    return false;
  }
  missing_name_.clear();
  named_ = std::move(named);
  header_ = cells;
  return true;
}

void Sheet::find_header_row() {
  constexpr std::size_t most_title_rows = 100;
  for (std::size_t row = 0; row < std::min({table_.rows(), most_title_rows, table_.first_data_row() + 1});
       ++row) {
    if (!adopt_header(table_.cells(row))) continue;
    first_row_ = row + 1;
    return;
  }
  if (!std::ranges::any_of(table_.remarks(), [&](const auto& remark) { return adopt_header(remark); }) &&
      missing_name_.empty())
    missing_name_ = section_.column_names().front();
}

/// Mostly numbers; or numbers wherever the section wants one.
bool Sheet::holds_data(std::size_t row) const {
  std::size_t data = 0;
  std::size_t words = 0;
  for (std::size_t column = 0; column < table_.width(row); ++column) {
    const std::string_view cell = table_.cell(row, column);
    if (!is_missing(cell)) ++(is_datum(cell) ? data : words);
  }
  if (data > words || (data > 0 && !named_.empty())) return true;
  const auto is_number_here = [&](const Value& value) {
    return value.places.empty() || value.column == Column::id || value.column == Column::true_id ||
           value.column == Column::sensor || value.item_stride > 0 ||
           is_datum(table_.cell(row, column_at(value.places[0], row)));
  };
  return data > 0 && section_.rows == 1 && std::ranges::all_of(section_.values, is_number_here);
}

/// A data frame puts each row's number before its tag.
std::size_t Sheet::index_columns(std::size_t row) const {
  const bool begins_with_a_word =
      !section_.tag.empty() && section_.tag_place.number == 1 && !parse_number(section_.tag[0]);
  return begins_with_a_word && header_.empty() && table_.value(row, 0) ? 1 : 0;
}

std::size_t Sheet::column_at(const Place& place, std::size_t row) const {
  if (!place.name.empty()) return named_.at(place.name).front();
  if (place.number > 0) return index_columns(row) + place.number - 1;
  const std::size_t back = -place.number;
  return back <= table_.used_width(row) ? table_.used_width(row) - back : beyond_any_row;
}

std::size_t Sheet::cells_in(std::size_t row) const {
  std::size_t end = table_.used_width(row);
  while (end > section_.cells + index_columns(row) && !table_.holds(row, end - 1)) --end;
  return end - std::min(end, index_columns(row));
}

bool Sheet::has_tag(std::size_t row) const {
  if (section_.tag.empty()) return true;
  const std::size_t first = column_at(section_.tag_place, row);
  for (std::size_t i = 0; i < section_.tag.size(); ++i) {
    if (first == beyond_any_row || !is_the_word(table_.cell(row, first + i), section_.tag[i])) return false;
  }
  return true;
}

std::vector<std::size_t> Sheet::rows() const {
  std::vector<std::size_t> rows;
  if (!missing_name_.empty()) return rows;
  std::size_t count = 0;
  for (std::size_t row = first_row_; row < table_.rows(); ++row) {
    if (!header_.empty() && table_.is_text(row, 0) && table_.cell(row, 0) == header_[0] &&
        table_.cells(row) == header_) {
      table_.take_row(row);  // files that were joined end to end repeat their header
      continue;
    }
    if (!has_tag(row)) continue;
    // A title may begin with the tag, but has no number.
    const auto cells = rows.empty() && !section_.tag.empty() ? table_.cells(row) : std::vector<std::string>();
    if (!cells.empty() && std::ranges::none_of(cells, is_datum)) continue;
    if (static_cast<int>(count++ % section_.rows) + 1 != section_.row) continue;
    for (std::size_t i = 0; i < section_.tag.size(); ++i)
      table_.take(row, column_at(section_.tag_place, row) + i);
    rows.push_back(row);
  }
  return rows;
}

std::optional<std::size_t> Sheet::optional_column(const Place& place, std::size_t row) const {
  if (place.name.empty()) return column_at(place, row);
  const auto [entry, is_new] = optional_.try_emplace(place.name);
  if (is_new) entry->second = columns_called(place.name, header_);
  return entry->second.empty() ? std::nullopt : std::optional(entry->second[0]);
}

void Sheet::find_columns(const Value& value, std::size_t row, std::optional<std::size_t> count,
                         std::vector<std::size_t>& columns) const {
  columns.clear();
  for (const Place& place : value.places) {
    if (place.is_pattern()) {
      columns = named_.at(place.name);
    } else {
      columns.push_back(column_at(place, row));
    }
  }
  if (!value.is_list() || value.item_stride > 0) count.reset();
  if (value.goes_on) {
    const std::size_t stride = columns.size() > 1 ? columns.back() - columns.end()[-2] : 1;
    const std::size_t width = table_.used_width(row);
    while (count ? columns.size() < *count && columns.back() < width : columns.back() < width)
      columns.push_back(columns.back() + stride);
    while (!count && !columns.empty() && columns.back() >= width) columns.pop_back();
  }
  if (count && columns.size() > *count) columns.resize(*count);
  const bool is_cut = row + 1 == table_.rows() && table_.ends_mid_line();
  const bool is_short =
      std::ranges::any_of(columns, [&](std::size_t column) { return column >= table_.width(row); });
  if (count ? columns.size() == *count && !is_short
            : !is_short || !(table_.spaced() || is_cut || named_.empty()))
    return;
  table_.refuse(row, "this row has " + std::to_string(table_.used_width(row)) + " cells, too few for " +
                         (count ? std::to_string(*count) + " of " : "") +
                         in_quotes(spec_of(value.column).name) + " in [" + section_.name + "]" +
                         (row + 1 == table_.rows() ? " (is the file truncated?)" : ""));
}

}  // namespace slamscope::recipes
