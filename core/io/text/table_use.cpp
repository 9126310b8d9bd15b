#include "core/io/text/table_use.h"

#include <algorithm>
#include <map>

#include "core/io/text/numbers.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

/// How often something occurs, and where first.
struct Occurrences {
  std::size_t count = 0;
  std::string first;

  void add(const Table& table, std::size_t row) {
    if (count++ == 0) first = (table.has_lines() ? "line " : "row ") + std::to_string(table.line(row));
  }
};

struct ColumnTally {
  std::size_t taken = 0;
  Occurrences left;
};

/// The rows that begin with one word, or those that begin with none.
struct RowTally {
  std::size_t taken = 0;
  Occurrences left;
  std::vector<ColumnTally> columns;
};

struct FileTally {
  std::size_t files = 0;
  std::vector<std::string> column_names;
  std::map<std::string, RowTally, std::less<>> by_tag;
  Occurrences titles;
  std::size_t comments = 0;
  std::size_t first_comment = 0;
};

bool has_taken_cell(const Table& table, std::size_t row) {
  for (std::size_t column = 0; column < table.width(row); ++column) {
    if (table.is_taken(row, column)) return true;
  }
  return false;
}

RowTally& tally_for(const Table& table, std::size_t row, FileTally& tally) {
  constexpr std::size_t most_tags = 30;
  std::string_view tag = table.is_text(row, 0) ? table.cell(row, 0) : "";
  if (!table.column_names().empty() || is_datum(tag) || is_missing(tag)) tag = {};
  if (const auto known = tally.by_tag.find(tag); known != tally.by_tag.end()) return known->second;
  return tally.by_tag[std::string(tally.by_tag.size() < most_tags ? tag : "")];
}

/// False if nothing at all was taken.
bool add_to_tally(const Table& table, FileTally& tally) {
  std::size_t first_taken = 0;
  while (first_taken < table.rows() && !has_taken_cell(table, first_taken)) ++first_taken;
  if (first_taken == table.rows()) return false;
  ++tally.files;
  tally.column_names = table.column_names();
  if (tally.comments == 0 && !table.comment_lines().empty())
    tally.first_comment = table.comment_lines().front();
  tally.comments += table.comment_lines().size();
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const bool is_taken = has_taken_cell(table, row);
    if (row < table.described_first_row()) {
      if (!is_taken) tally.titles.add(table, row);
      continue;
    }
    RowTally& rows = tally_for(table, row, tally);
    if (!is_taken) {
      rows.left.add(table, row);
      continue;
    }
    ++rows.taken;
    rows.columns.resize(std::max(rows.columns.size(), table.width(row)));
    for (std::size_t column = 0; column < table.width(row); ++column) {
      if (table.is_taken(row, column)) {
        ++rows.columns[column].taken;
      } else if (!table.is_excused(column) && table.holds(row, column)) {
        rows.columns[column].left.add(table, row);
      }
    }
  }
  return true;
}

/// By name, or by place with runs as in "4 to 663".
std::vector<std::string> column_list(const std::vector<std::size_t>& columns,
                                     const std::vector<std::string>& names) {
  const auto is_named = [&](std::size_t column) { return column < names.size() && !names[column].empty(); };
  std::vector<std::string> list;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const std::size_t first = columns[i];
    while (!is_named(first) && i + 1 < columns.size() && columns[i + 1] == columns[i] + 1 &&
           !is_named(columns[i + 1]))
      ++i;
    list.push_back(is_named(first) ? in_quotes(names[first])
                   : first == columns[i]
                       ? std::to_string(first + 1)
                       : std::to_string(first + 1) + " to " + std::to_string(columns[i] + 1));
  }
  return list;
}

void tell_rows(const std::string& file, const std::string& tag, const RowTally& rows,
               const std::vector<std::string>& names, TableUse& use) {
  const std::string of_tag = tag.empty() ? "" : " of " + in_quotes(tag);
  if (rows.left.count > 0) {
    use.unused.push_back(file + " has " + counted(rows.left.count, "row") + of_tag +
                         " that no part of its layout reads; the first is " + rows.left.first + ".");
  }
  std::vector<std::size_t> taken;
  std::vector<std::size_t> never;
  std::vector<std::size_t> partly;
  std::size_t stray_values = 0;
  for (std::size_t i = 0; i < rows.columns.size(); ++i) {
    const ColumnTally& column = rows.columns[i];
    if (column.taken > 0) taken.push_back(i);
    if (column.left.count > 0) (column.taken > 0 ? partly : never).push_back(i);
    stray_values += column.taken > 0 ? column.left.count : 0;
  }
  if (rows.taken > 0)
    use.used.push_back(file + ": " + counted(rows.taken, "row") + of_tag + ", columns " +
                       some_of(column_list(taken, names)) + ".");
  if (!never.empty()) {
    use.unused.push_back(
        file + " has columns" + of_tag +
        " that are not used, as their meaning is unknown: " + some_of(column_list(never, names)) + ".");
  }
  if (!partly.empty()) {
    use.unused.push_back(file + " has " + counted(stray_values, "value") +
                         " beside no whole reading, in the columns " + some_of(column_list(partly, names)) +
                         "; one is on " + rows.columns[partly[0]].left.first + ".");
  }
}

std::string without_numbers(const std::string& name) {
  std::string pattern;
  for (const char letter : name) {
    const bool is_digit = letter >= '0' && letter <= '9';
    if (!is_digit || !pattern.ends_with('*')) pattern += is_digit ? '*' : letter;
  }
  return pattern;
}

}  // namespace

std::string some_of(std::span<const std::string> names) {
  constexpr std::size_t most = 24;
  if (names.size() <= most) return join(names, ", ");
  return join(names.first(most - 1), ", ") + " and " + std::to_string(names.size() - most + 1) + " more";
}

std::string counted(std::size_t count, const std::string& thing) {
  return std::to_string(count) + " " + thing + (count == 1 ? "" : "s");
}

TableUse use_of(std::span<const Table> tables) {
  constexpr std::size_t many = 8;
  std::map<std::string, std::size_t> alike;
  for (const Table& table : tables) ++alike[without_numbers(table.name())];
  TableUse use;
  std::map<std::string, FileTally> tallies;
  for (const Table& table : tables) {
    const std::string pattern = without_numbers(table.name());
    if (add_to_tally(table, tallies[alike[pattern] > many ? pattern : table.name()]))
      use.files.push_back(table.path());
  }
  for (const auto& [name, tally] : tallies) {
    const std::string file = tally.files > many ? name + " (" + counted(tally.files, "part") + ")" : name;
    for (const auto& [tag, rows] : tally.by_tag) tell_rows(file, tag, rows, tally.column_names, use);
    if (tally.titles.count > 0)
      use.remarks.push_back(file + " has " + counted(tally.titles.count, "line") +
                            " above its data, taken for a title; the first is " + tally.titles.first + ".");
    if (tally.comments > 0)
      use.remarks.push_back(file + " has " + counted(tally.comments, "line") +
                            " of comment; the first is line " + std::to_string(tally.first_comment) + ".");
  }
  return use;
}

}  // namespace slamscope
