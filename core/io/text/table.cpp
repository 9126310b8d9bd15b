#include "core/io/text/table.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <limits>

#include "core/io/arrays/array_table.h"
#include "core/io/files/input_file.h"
#include "core/io/ledger.h"
#include "core/io/limits.h"
#include "core/io/text/cell_splitter.h"
#include "core/io/text/columns.h"
#include "core/io/text/encoding.h"
#include "core/io/text/numbers.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

bool is_hash_id(std::string_view text) {
  return text.size() > 1 && text[0] == '#' && std::isalnum(static_cast<unsigned char>(text[1])) != 0;
}

/// Where the first column holds ids, "#1" is one, unless other rows show that ids are plain numbers.
bool hashes_begin_ids(std::string_view text, char delimiter) {
  bool below_header = false;
  for (const std::string_view whole : split(text.substr(0, head_bytes), "\n")) {
    std::vector<std::string_view> cells;
    if (std::string_view line = whole;
        comment_mark(line) > 0 || !split_row(line, delimiter, cells) || cells.empty())
      continue;
    if (is_datum(cells[0]) && cells[0].find_first_of("deDE") == std::string_view::npos) return false;
    const std::optional<Heading> heading = parse_heading(cells[0]);
    below_header |= heading && (heading->column == Column::id || heading->column == Column::true_id);
  }
  return below_header;
}

bool is_npy(std::string_view bytes) { return bytes.starts_with("\x93NUMPY"); }

}  // namespace

Table::Table(std::string text, std::filesystem::path path, const Progress& progress) {
  content_->path = std::move(path);
  content_->text = std::move(text);
  constexpr std::size_t most_remarks = 50;
  const std::string file = name();
  std::string_view rest = content_->text;
  content_->delimiter = find_delimiter(rest);
  const bool hashes_are_ids = hashes_begin_ids(rest, content_->delimiter);
  std::vector<std::string_view> cells;
  for (std::size_t line = 1; !rest.empty(); ++line) {
    if (line % 16384 == 0)
      progress.report(1 - static_cast<double>(rest.size()) / static_cast<double>(content_->text.size()));
    std::string_view first_line = rest.substr(0, rest.find('\n'));
    const auto check_length = [&](std::size_t length) {
      if (length > limits::line_bytes)
        limits::check_bytes(length, limits::line_bytes, file + ", line " + std::to_string(line), "the line");
    };
    check_length(first_line.size());
    cells.clear();
    if (const std::size_t mark = comment_mark(first_line);
        mark > 0 && !(hashes_are_ids && is_hash_id(first_line))) {
      content_->comment_lines.push_back(line);
      rest.remove_prefix(std::min(first_line.size() + 1, rest.size()));
      first_line.remove_prefix(mark);
      if (rows() < most_remarks && content_->remarks.size() < most_remarks &&
          split_row(first_line, content_->delimiter, cells)) {
        content_->remarks.emplace_back(cells.begin(), cells.end());
      }
      continue;
    }
    // A quote that is never closed is searched for over one longest line only.
    const std::string_view window = rest.substr(0, limits::line_bytes + 2);
    std::string_view after = window;
    if (!split_row(after, content_->delimiter, cells)) {
      throw InputError(file + ", line " + std::to_string(line) + ": a quote is never closed");
    }
    const std::string_view row = window.substr(0, window.size() - after.size());
    check_length(row.size() - 1);
    rest.remove_prefix(row.size());
    add_row(cells, line, hashes_are_ids);
    if (row.size() > first_line.size() + 1) line += std::count(row.begin(), row.end() - 1, '\n');
    if (rows() > limits::rows) limits::check_count(rows(), limits::rows, file, "rows");
    if (content_->cells.size() > limits::cells)
      limits::check_count(content_->cells.size(), limits::cells, file, "cells");
  }
  find_decimal_mark();
}

void Table::add_row(const std::vector<std::string_view>& cells, std::size_t line, bool hashes_are_ids) {
  if (std::all_of(cells.begin(), cells.end(), [](std::string_view cell) { return cell.empty(); })) return;
  if (comment_mark(cells[0]) > 0 && cells[0].size() > 1 && !(hashes_are_ids && is_hash_id(cells[0])))
    return content_->comment_lines.push_back(line);  // a comment that a spreadsheet has quoted
  for (const std::string_view cell : cells) {
    content_->cells.push_back(
        {static_cast<std::uint32_t>(cell.empty() ? 0 : cell.data() - content_->text.data()),
         static_cast<std::uint32_t>(cell.size())});
  }
  const std::string_view last = cells.back();
  if (cells[0].starts_with('$') && last.size() >= 3 && last[last.size() - 3] == '*')
    content_->cells.back().size -= 3;  // NMEA's checksum
  content_->starts.push_back(content_->cells.size());
  content_->lines.push_back(line);
}

void Table::find_decimal_mark() {
  if (content_->text.find(content_->delimiter == ',' ? '"' : ',') == std::string::npos) return;
  // Only a cell that cannot be a group of thousands is evidence.
  constexpr int decisive = 200;
  int lead_of_comma = 0;
  bool any_point = false;
  for (const Cell& place : content_->cells) {
    const std::string_view cell(content_->text.data() + place.offset, place.size);
    const std::size_t mark = cell.find_first_of(",.");
    if (mark == std::string_view::npos || !parse_cell(cell)) continue;
    any_point |= cell[mark] == '.';
    if (!could_group_thousands(cell, cell[mark])) lead_of_comma += cell[mark] == ',' ? 1 : -1;
    if (std::abs(lead_of_comma) > decisive) break;
  }
  if (lead_of_comma > 0 || (lead_of_comma == 0 && !any_point && content_->delimiter != ','))
    content_->foreign_mark = '.';
}

Table Table::read(const std::filesystem::path& path, const Progress& progress, Ledger& ledger) {
  std::string bytes = read_file(path);
  Table table = is_npy(bytes) ? table_of_npy(bytes, path, ledger)
                              : Table(decode_text(std::move(bytes), name_of(path)), path, progress);
  table.enter_in(ledger);
  return table;
}

void Table::enter_in(Ledger& ledger) const {
  content_->ledger = &ledger;
  ledger.enter(*this);
}

Table Table::blank(std::filesystem::path path, bool has_lines, Ledger& ledger) {
  Table table("", std::move(path));
  table.content_->has_lines = has_lines;
  table.content_->ledger = &ledger;
  return table;
}

void Table::take_row(std::size_t row) const {
  for (std::size_t column = 0; column < width(row); ++column) take(row, column);
}

void Table::describe(const std::vector<std::string>& column_names, std::size_t first_row) const {
  content_->column_names = column_names;
  content_->first_row = first_row;
}

Table Table::peek(const std::filesystem::path& path) {
  std::string head = read_head(path);
  if (is_npy(head)) {
    try {
      return table_of_npy(read_file(path), path);
    } catch (const InputError&) {
      return {"", path};
    }
  }
  head = decode_head(std::move(head));
  // The head may end inside a quoted cell.
  if (std::count(head.begin(), head.end(), '"') % 2 == 1) head += '"';
  try {
    return {std::move(head), path};
  } catch (const InputError&) {
    return {"", path};
  }
}

std::size_t Table::used_width(std::size_t row) const {
  std::size_t used = width(row);
  while (used > 0 && at(row, used - 1).size == 0) --used;
  return used;
}

std::vector<std::string> Table::cells(std::size_t row) const {
  std::vector<std::string> texts;
  texts.reserve(width(row));
  for (std::size_t column = 0; column < width(row); ++column) texts.emplace_back(cell(row, column));
  return texts;
}

bool Table::spaced() const { return content_->delimiter == blank_delimiter; }

std::size_t Table::first_data_row() const {
  for (std::size_t row = 0; row < rows(); ++row) {
    std::size_t data = 0;
    std::size_t words = 0;
    for (std::size_t column = 0; column < width(row); ++column) {
      const std::string_view text = cell(row, column);
      data += is_datum(text) ? 1 : 0;
      words += is_datum(text) || parse_cell(text) ? 0 : 1;
    }
    if (data >= 2 && data > words) return row;
  }
  return rows();
}

double Table::number(std::size_t row, std::size_t column, std::string_view label) const {
  take(row, column);
  if (const Cell found = at(row, column); found.type() == CellType::number)
    return content_->numbers[found.offset];
  const std::string_view text = cell(row, column);
  const std::optional<double> value = parse_cell(text);
  if (!value) {
    const bool grouped = text.find_first_of(",.") != text.find_last_of(",.");
    refuse_cell(row, column, label, grouped ? "a number without thousands separators" : "a number");
  }
  if (could_group_thousands(text, content_->foreign_mark)) {
    refuse_cell(row, column, label,
                std::string("a number with a decimal ") +
                    (content_->foreign_mark == ',' ? "point" : "comma") +
                    " and no thousands separator, like the others; this one could be read either way");
  }
  return *value;
}

double Table::required(std::size_t row, std::size_t column, std::string_view label) const {
  const double value = number(row, column, label);
  if (!std::isfinite(value)) refuse_cell(row, column, label, "a number");
  if (std::abs(value) > limits::magnitude) refuse_cell(row, column, label, "a number within ±1e12");
  return value;
}

int Table::integer(std::size_t row, std::size_t column, std::string_view label) const {
  const double value = number(row, column, label);
  if (value != std::floor(value) || std::abs(value) > 2e9)
    refuse_cell(row, column, label, "a whole number up to 2e9");
  return static_cast<int>(value);
}

std::string Table::where(std::size_t row) const {
  return name() + (content_->has_lines ? ", line " : ", row ") + std::to_string(line(row));
}

void Table::refuse(std::size_t row, const std::string& cause) const {
  throw InputError(where(row) + ": " + cause);
}

void Table::refuse_cell(std::size_t row, std::size_t column, std::string_view label,
                        const std::string& expected) const {
  const std::string_view text = cell(row, column);
  const bool cut = row + 1 == rows() && ends_mid_line() && column + 1 >= width(row);
  refuse(row, in_quotes(label) + " is " + (text.empty() ? "missing" : in_quotes(text)) + "; expected " +
                  expected + (cut ? " (is the file truncated?)" : ""));
}

}  // namespace slamscope
