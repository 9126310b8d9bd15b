#include "core/io/text/header.h"

#include <algorithm>

#include "core/io/text/numbers.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

constexpr std::size_t most_title_rows = 100;
constexpr std::size_t most_header_cells = 2000;

Header header_from(std::vector<std::string> cells, std::size_t first_row) {
  Header header{std::move(cells), {}, first_row};
  header.headings.resize(header.cells.size());
  for (std::size_t i = 0; i < std::min(header.cells.size(), most_header_cells); ++i) {
    header.headings[i] = parse_heading(header.cells[i]);
  }
  return header;
}

std::size_t known_columns(const Header& header) {
  return std::count_if(header.headings.begin(), header.headings.end(),
                       [](const auto& h) { return h.has_value(); });
}

/// A row such as "s, m/s, deg" under the names.
void take_unit_row(const Table& table, Header& header) {
  const std::size_t row = header.first_row;
  if (row >= table.rows()) return;
  Header with_units = header;
  for (std::size_t i = 0; i < header.cells.size(); ++i) {
    const std::string_view cell = table.cell(row, i);
    std::optional<Heading>& heading = with_units.headings[i];
    if (is_datum(cell)) return;
    if (!heading || cell.empty() || spec_of(heading->column).dimension == Dimension::none) continue;
    with_units.first_row = row + 1;
    if (cell.find_first_not_of("-[]()") == std::string_view::npos) continue;
    heading->unit = find_unit(cell, spec_of(heading->column).dimension);
    if (heading->unit == nullptr) return;
  }
  if (with_units.first_row > row) table.take_row(row);
  header = std::move(with_units);
}

/// Prose has a number here and there; a table has one in every few cells.
bool is_mostly_table(const Table& table, std::size_t first_row) {
  std::size_t data = 0;
  std::size_t cells = 0;
  for (std::size_t row = first_row; row < std::min(table.rows(), first_row + most_title_rows); ++row) {
    for (std::size_t i = 0; i < table.width(row); ++i) {
      data += is_datum(table.cell(row, i)) ? 1 : 0;
      cells += is_missing(table.cell(row, i)) ? 0 : 1;
    }
  }
  return 4 * data > cells;
}

/// A meaning that comes without a unit keeps the one that the file gives. Returns whether any did.
bool take_written_units(const Table& table, Header& header) {
  const std::vector<std::string> written = written_names(table, header.first_row);
  bool any = false;
  for (std::size_t i = 0; i < std::min(written.size(), header.headings.size()); ++i) {
    std::optional<Heading>& heading = header.headings[i];
    if (!heading || heading->unit != nullptr) continue;
    heading->unit = unit_in_heading(written[i], spec_of(heading->column).dimension);
    any |= heading->unit != nullptr;
  }
  return any;
}

/// The words that begin the rows, where most begin with one of a few.
std::vector<std::string> row_tags(const Table& table) {
  constexpr std::size_t most_tags = 12;
  std::vector<std::string> tags;
  const std::size_t rows = std::min(table.rows(), most_title_rows);
  std::size_t tagged = 0;
  for (std::size_t row = 0; row < rows; ++row) {
    const std::string_view first = table.cell(row, 0);
    if (is_datum(first) || is_missing(first) || std::ranges::none_of(table.cells(row), is_datum)) continue;
    ++tagged;
    if (std::ranges::count(tags, in_quotes(first)) == 0) tags.push_back(in_quotes(first));
  }
  if (2 * tagged <= rows || tags.size() > most_tags || tags.size() == tagged) tags.clear();
  return tags;
}

void prepend_index(Header& header) {
  header.cells.emplace(header.cells.begin());
  header.headings.emplace(header.headings.begin());
}

}  // namespace

bool Header::names(Column column) const {
  return std::any_of(headings.begin(), headings.end(),
                     [&](const auto& heading) { return heading && heading->column == column; });
}

bool has_row_index(const Table& table, std::size_t first_row) {
  if (first_row >= table.rows()) return false;
  const double start = table.cell(first_row, 0) == "0" ? 0 : 1;
  for (std::size_t row = first_row; row < table.rows(); ++row) {
    if (table.value(row, 0) != start + static_cast<double>(row - first_row)) return false;
  }
  return true;
}

std::optional<Header> find_header(const Table& table) {
  const std::size_t data = table.first_data_row();
  Header best;
  for (std::size_t row = 0; row < std::min(data, most_title_rows); ++row) {
    Header header = header_from(table.cells(row), row + 1);
    if (known_columns(header) > known_columns(best)) best = std::move(header);
  }
  if (known_columns(best) < 2 && data < table.rows()) {
    for (const auto& remark : table.remarks()) {
      if (remark.size() != table.width(data)) continue;
      Header header = header_from(remark, 0);
      if (known_columns(header) >= known_columns(best)) best = std::move(header);
    }
    // Rows with a single number, such as a time alone, are data too.
    while (best.first_row < data && !is_datum(table.cell(best.first_row, 0))) ++best.first_row;
  }
  if (known_columns(best) < 2) return std::nullopt;
  take_unit_row(table, best);
  // R leaves the index out of the header altogether.
  if (best.first_row < table.rows() && table.width(best.first_row) == best.cells.size() + 1 &&
      has_row_index(table, best.first_row) &&
      (table.used_width(best.first_row) > best.cells.size() ||
       (best.headings[0] && table.used_width(table.rows() - 1) > best.cells.size()))) {
    prepend_index(best);
  }
  return best;
}

Header given_header(const Table& table, const std::vector<std::string>& meanings) {
  Header header = header_from(meanings, 0);
  header.written = false;
  // Above the data, no named column holds a number, or one holds a word and the row is not mostly numbers.
  const auto is_data = [&](std::size_t row) {
    bool any = false;
    for (std::size_t i = 0; i < meanings.size(); ++i) {
      if (!header.headings[i]) continue;
      const std::string_view cell = table.cell(row, i);
      any |= is_datum(cell);
      if (!is_datum(cell) && !parse_cell(cell) && header.headings[i]->column != Column::id &&
          header.headings[i]->column != Column::sensor)
        return false;
    }
    return any;
  };
  const std::size_t data = table.first_data_row();
  while (header.first_row < data && !is_data(header.first_row)) ++header.first_row;
  take_written_units(table, header);
  return header;
}

std::vector<std::string> written_names(const Table& table, std::size_t first_row) {
  if (first_row >= table.rows()) return {};
  const std::size_t width = table.used_width(first_row);
  std::vector<std::string> names;
  for (const auto& remark : table.remarks()) {
    if (remark.size() == table.width(first_row)) names = remark;
  }
  // The names may have a row of units under them.
  for (std::size_t row = first_row - std::min<std::size_t>(first_row, 2); row < first_row; ++row) {
    if (table.used_width(row) < width) continue;
    if (row == 0 || row + 2 == first_row || table.used_width(row - 1) < width) {
      names = table.cells(row);
    } else {
      for (std::size_t i = 0; i < names.size(); ++i) names[i].append(" ").append(table.cell(row, i));
    }
  }
  return names;
}

Header fixed_header(const Table& table, const std::vector<Column>& columns) {
  Header header{{}, {}, table.first_data_row(), false};
  for (const Column column : columns) {
    header.cells.emplace_back(spec_of(column).name);
    header.headings.emplace_back(Heading{.column = column, .canonical = true});
  }
  // Ids often count up by themselves, so there only a header with an empty first cell shows an index.
  const std::size_t data = header.first_row;
  const bool unnamed = data > 0 && data < table.rows() && table.cell(data - 1, 0).empty();
  if (has_row_index(table, data) && table.used_width(data) > columns.size() &&
      (columns[0] != Column::id || unnamed)) {
    prepend_index(header);
  }
  if (take_written_units(table, header) && data > 0) table.take_row(data - 1);
  return header;
}

std::string recipe_advice(const Table& table) {
  const std::vector<std::string> tags = row_tags(table);
  return tags.empty()
             ? ""
             : "its rows begin with tags (" + join(tags, ", ") +
                   "), so it needs a recipe with a section for each; see \"Recipes\" in docs/formats.md";
}

TablePreview preview_of(const Table& table, const std::vector<std::string>& assigned) {
  constexpr std::size_t shown_rows = 30;
  constexpr std::size_t shown_columns = 100;
  const std::optional<Header> header = find_header(table);
  const std::size_t first = header ? header->first_row : table.first_data_row();
  if (!is_mostly_table(table, first)) {
    const std::string advice = recipe_advice(table);
    throw InputError(
        table.name() + ": " +
        (advice.empty() ? "there is no table of numbers in this file, so it is not a log that Slamscope knows"
                        : advice));
  }
  TablePreview preview{table.path(), {}, assigned, {}};
  preview.header = header ? header->cells : written_names(table, first);
  std::size_t width = header ? preview.header.size() : 0;
  for (std::size_t row = first; row < std::min(table.rows(), first + shown_rows); ++row) {
    preview.rows.push_back(table.cells(row));
    width = std::max(width, table.used_width(row));
  }
  width = std::min(width, shown_columns);
  for (auto& row : preview.rows) row.resize(width);
  if (!preview.header.empty()) preview.header.resize(width);
  preview.meanings.resize(width);
  for (std::size_t i = 0; assigned.empty() && i < preview.header.size(); ++i) {
    const auto heading =
        header && i < header->headings.size() ? header->headings[i] : parse_heading(preview.header[i]);
    if (heading) preview.meanings[i] = format_heading(*heading);
  }
  return preview;
}

}  // namespace slamscope
