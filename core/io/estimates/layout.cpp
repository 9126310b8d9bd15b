#include "core/io/estimates/layout.h"

#include <algorithm>
#include <cmath>

#include "core/io/arrays/arrays.h"
#include "core/io/estimates/variables.h"
#include "core/io/files/input_file.h"
#include "core/io/text/numbers.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope::estimates {
namespace {

bool lies_on_its_side(const Table& table) {
  constexpr std::size_t widest_usual_row = 13;  // time, pose and its whole covariance
  const std::size_t first = table.first_data_row();
  if (first + 3 > table.rows()) return false;
  const bool names_rows = parse_heading(table.cell(first, 0)) && parse_heading(table.cell(first + 1, 0));
  return names_rows ||
         (!find_header(table) && table.used_width(first) > std::max(table.rows() - first, widest_usual_row));
}

Table turned_upright(const Table& table) {
  const std::size_t first = table.first_data_row();
  for (std::size_t row = first; row < table.rows(); ++row) {
    if (table.used_width(row) != table.used_width(first)) {
      table.refuse(row, "this row has " + std::to_string(table.used_width(row)) +
                            " cells where the first has " + std::to_string(table.used_width(first)));
    }
    for (std::size_t column = 1; column < table.used_width(row); ++column)
      std::ignore = table.number(row, column, "column " + std::to_string(column + 1));
  }
  Table upright = Table::blank(table.path(), false);
  std::vector<std::string> cells;
  for (std::size_t column = 0, width = table.used_width(first); column < width; ++column) {
    cells.clear();
    for (std::size_t row = first; row < table.rows(); ++row)
      cells.push_back(parse_cell(table.cell(row, column)) ? plain_spelling(table.cell(row, column))
                                                          : std::string(table.cell(row, column)));
    upright.append_row(cells, column + 1);
  }
  return upright;
}

/// What the numbers of a table without a header say about its columns.
class Unnamed {
 public:
  explicit Unnamed(const Table& table)
      : table_(table), first_(table.first_data_row()), width_(table.used_width(first_)) {}

  [[nodiscard]] std::vector<std::string> names() const {
    if (width_ == 3 && table_.rows() > first_ + 4 && rises_evenly(0))
      refuse_estimate(table_.name(), "the first of three columns looks like the time, so one is missing");
    if (width_ == 8 && is_unit_quaternion(4)) return {"time", "x", "y", "z", "qx", "qy", "qz", "qw"};
    if (width_ == 4 && !rises(0) && rises(3)) return {"x", "y", "theta", "time"};
    std::vector<std::string> names;
    if (width_ > 4 && has_row_index(table_, first_) && rises_evenly(1)) names.emplace_back("index");
    if (width_ == 4 || (width_ > 4 && rises(names.size()))) names.emplace_back("time");
    names.insert(names.end(), {"x", "y", "theta"});
    const std::size_t at = names.size();
    if (width_ == at + 9 && is_covariance(at, {0, 4, 8})) {
      names.insert(names.end(), {"p00", "p01", "p02", "p10", "p11", "p12", "p20", "p21", "p22"});
    } else if (width_ == at + 6 && is_covariance(at, {0, 3, 5})) {
      names.insert(names.end(), {"p00", "p01", "p02", "p11", "p12", "p22"});
    }
    return names;
  }

 private:
  [[nodiscard]] double at(std::size_t row, std::size_t column) const {
    return parse_cell(table_.cell(row, column)).value_or(std::nan(""));
  }

  /// Rows that are no numbers pass.
  template <typename Fails>
  [[nodiscard]] bool no_row(const Fails& fails) const {
    for (std::size_t row = first_; row < table_.rows(); ++row) {
      if (fails(row)) return false;
    }
    return true;
  }

  [[nodiscard]] bool rises(std::size_t column) const {
    return no_row([&](std::size_t row) { return row > first_ && at(row, column) < at(row - 1, column); }) &&
           !(at(table_.rows() - 1, column) == at(first_, column));
  }

  [[nodiscard]] bool rises_evenly(std::size_t column) const {
    if (first_ + 1 >= table_.rows()) return false;
    const double step = at(first_ + 1, column) - at(first_, column);
    return step > 0 && no_row([&](std::size_t row) {
             return row > first_ && std::abs(at(row, column) - at(row - 1, column) - step) > 0.01 * step;
           });
  }

  [[nodiscard]] bool is_unit_quaternion(std::size_t column) const {
    return no_row([&](std::size_t row) {
      return std::abs(std::hypot(std::hypot(at(row, column), at(row, column + 1)),
                                 std::hypot(at(row, column + 2), at(row, column + 3))) -
                      1) > 0.02;
    });
  }

  /// In the opening rows only, as a broken filter's P need not stay positive.
  [[nodiscard]] bool is_covariance(std::size_t column, const std::array<int, 3>& diagonal) const {
    return no_row([&](std::size_t row) {
      const auto entry = [&](int i) { return at(row, column + i); };
      return row < first_ + 5 &&
             (std::min({entry(diagonal[0]), entry(diagonal[1]), entry(diagonal[2])}) < 0 ||
              entry(1) * entry(1) > 1.01 * entry(diagonal[0]) * entry(diagonal[1]));
    });
  }

  const Table& table_;
  std::size_t first_;
  std::size_t width_;
};

Header header_by_guess(const Table& table, std::vector<std::string>& notes) {
  const std::size_t first = table.first_data_row();
  if (first >= table.rows()) refuse_estimate(table.name(), "there are no rows of numbers");
  const std::size_t width = table.used_width(first);
  if (width < 3) refuse_estimate(table.name(), "there are only " + std::to_string(width) + " columns");
  Header header{Unnamed(table).names(), {}, first, false};
  notes.push_back("The columns have no known names, and are taken as " + join(header.cells, ", ") + ".");
  while (header.cells.size() < width)
    header.cells.push_back("column " + std::to_string(header.cells.size() + 1));
  for (const std::string& name : header.cells) header.headings.push_back(parse_heading(name));
  return header;
}

}  // namespace

void refuse_estimate(const std::string& file, const std::string& cause) {
  throw InputError(file + ": " + cause + "; an estimate has the columns time, x, y and theta");
}

Records open_estimate(const std::filesystem::path& path, std::vector<std::string>& notes) {
  Table table =
      is_array_file(read_head(path)) ? table_of_estimate(read_arrays(path), path, notes) : Table::read(path);
  if (lies_on_its_side(table)) {
    table = turned_upright(table);
    notes.emplace_back("The table is read transposed, with a column for each step.");
  }
  std::optional<Header> header = find_header(table);
  if (!header) header = header_by_guess(table, notes);
  return {std::move(table), std::move(*header)};
}

}  // namespace slamscope::estimates
