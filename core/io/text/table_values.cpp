// The cells of a table that is filled with values, rather than cut out of a text.
#include <cmath>

#include "core/io/limits.h"
#include "core/io/text/numbers.h"
#include "core/io/text/table.h"
#include "core/parameters/text.h"

namespace slamscope {

void Table::append_text(std::string_view text) {
  content_->cells.push_back(
      {static_cast<std::uint32_t>(content_->text.size()), static_cast<std::uint32_t>(text.size())});
  content_->text += text;
}

void Table::append_row(const std::vector<std::string>& cells, std::size_t line) {
  for (const std::string& cell : cells) append_text(cell);
  end_row(line);
}

void Table::append_values(const std::vector<CellValue>& cells, std::size_t line) {
  std::vector<double>& numbers = content_->numbers;
  const auto append = [&](CellType type, std::size_t offset, std::size_t size) {
    content_->cells.push_back({static_cast<std::uint32_t>(offset), static_cast<std::uint32_t>(size),
                               static_cast<std::uint32_t>(type)});
  };
  for (const CellValue& cell : cells) {
    if (const auto* number = std::get_if<double>(&cell)) {
      append(CellType::number, numbers.size(), 1);
      numbers.push_back(*number);
    } else if (const auto* time = std::get_if<Timestamp>(&cell)) {
      append(CellType::time, content_->times.size(), 1);
      content_->times.push_back(*time);
    } else if (const auto* list = std::get_if<std::vector<double>>(&cell)) {
      append(list->size() == 1 ? CellType::number : CellType::list, numbers.size(), list->size());
      numbers.insert(numbers.end(), list->begin(), list->end());
    } else {
      append_text(std::get<std::string>(cell));
    }
  }
  end_row(line);
}

void Table::end_row(std::size_t line) {
  content_->text += '\n';
  content_->starts.push_back(content_->cells.size());
  content_->lines.push_back(line);
  const std::size_t bytes = content_->text.size() + content_->numbers.size() * sizeof(double);
  if (rows() <= limits::rows && content_->cells.size() <= limits::cells && bytes <= limits::unpacked_bytes)
    return;
  limits::check_count(rows(), limits::rows, name(), "rows");
  limits::check_count(content_->cells.size(), limits::cells, name(), "cells");
  limits::check_bytes(bytes, limits::unpacked_bytes, name(), "the data");
}

std::string_view Table::spelled(const Cell& cell) const {
  const auto [entry, is_new] = content_->spellings.try_emplace(&cell - content_->cells.data());
  std::string& text = entry->second;
  if (!is_new) return text;
  if (cell.type() == CellType::time) return text = format_time(content_->times[cell.offset]);
  for (const double number : std::span(content_->numbers).subspan(cell.offset, cell.size))
    text.append(text.empty() ? "" : "|").append(std::isnan(number) ? "NaN" : format_number(number));
  return text;
}

std::optional<double> Table::value(std::size_t row, std::size_t column) const {
  const Cell found = at(row, column);
  if (found.type() == CellType::number) return content_->numbers[found.offset];
  if (found.type() == CellType::time) return content_->times[found.offset].seconds();
  if (found.type() == CellType::list && found.size > 0) return std::nullopt;
  return parse_cell(cell(row, column));
}

bool Table::holds(std::size_t row, std::size_t column) const {
  return !std::isnan(value(row, column).value_or(0));
}

std::span<const double> Table::numbers(std::size_t row, std::size_t column) const {
  const Cell found = at(row, column);
  if (found.type() != CellType::number && found.type() != CellType::list) return {};
  return std::span(content_->numbers).subspan(found.offset, found.size);
}

std::optional<Timestamp> Table::time(std::size_t row, std::size_t column) const {
  const Cell found = at(row, column);
  return found.type() == CellType::time ? std::optional(content_->times[found.offset]) : std::nullopt;
}

CellValue Table::copy_of(std::size_t row, std::size_t column) const {
  if (is_text(row, column)) return std::string(cell(row, column));
  if (const std::optional<Timestamp> stamp = time(row, column)) return *stamp;
  const std::span<const double> list = numbers(row, column);
  if (list.size() == 1) return list[0];
  return std::vector(list.begin(), list.end());
}

}  // namespace slamscope
