#include "core/io/text/cell_splitter.h"

#include <algorithm>
#include <array>
#include <set>

#include "core/io/text/numbers.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }

constexpr int deepest_list = 3;  // also keeps a line of open brackets from being searched again and again

/// Walks along one row.
struct RowCursor {
  const char* at;
  const char* end;
  char delimiter;

  [[nodiscard]] bool at_row_end() const { return at == end || *at == '\n'; }
  [[nodiscard]] bool at_cell_end() const {
    return at_row_end() || *at == delimiter || (delimiter == blank_delimiter && *at == '\t');
  }

  void skip_blanks() {
    while (at != end && is_blank(*at) && (*at != delimiter || delimiter == blank_delimiter)) ++at;
  }

  /// Leaves `at` after the closing quote; false if there is none.
  bool take_quoted(std::string_view& cell) {
    const char* const first = ++at;
    for (; at != end; ++at) {
      if (*at != '"') continue;
      if (++at != end && *at == '"') continue;
      cell = trim({first, at - 1});
      return true;
    }
    return false;
  }

  /// A list of numbers in square brackets, as Python prints it, is one cell.
  void skip_list() {
    if (at == end || *at != '[') return;
    int depth = 0;
    for (const char* next = at; next != end && std::string_view("[](),; \t0123456789+-.eEnaif").find(*next) !=
                                                   std::string_view::npos;
         ++next) {
      depth += *next == '[' ? 1 : *next == ']' ? -1 : 0;
      if (depth > deepest_list) return;
      if (depth > 0) continue;
      at = next;
      return;
    }
  }

  std::string_view take_plain() {
    const char* const first = at;
    skip_list();
    while (!at_cell_end()) ++at;
    const char* last = at;
    while (last != first && is_blank(last[-1])) --last;
    return {first, last};
  }
};

/// Blanks also stand inside "range [m]" and "2024-05-01 12:00:00".
bool continues_cell(std::string_view before, std::string_view cell) {
  if (cell.empty() || before.empty()) return false;
  if (cell[0] == '[' && (is_datum(before) || before.starts_with('[')) &&
      cell.find_first_of("0123456789]") < 3)
    return false;  // a list
  return cell[0] == '[' || cell[0] == '(' || (cell.size() >= 8 && cell[2] == ':' && before.size() == 10);
}

/// Where a remark after the last number begins, as in "1,2 # turning".
std::size_t remark_in(std::string_view cell, bool after_blank) {
  const std::size_t mark = cell.find('#');
  if (mark == std::string_view::npos || (mark == 0 ? !after_blank : !is_blank(cell[mark - 1])))
    return std::string_view::npos;
  if (mark == 0) return cell.size() == 1 || is_blank(cell[1]) ? 0 : std::string_view::npos;
  return is_datum(trim(cell.substr(0, mark))) ? mark : std::string_view::npos;
}

struct DelimiterFit {
  std::size_t data = 0;
  std::size_t words = 0;
  std::size_t gaps = 0;  ///< empty cells between full ones
  std::set<std::size_t> widths;
};

DelimiterFit fit_of(const std::vector<std::string_view>& lines, char delimiter) {
  DelimiterFit fit;
  std::vector<std::string_view> cells;
  for (std::string_view line : lines) {
    cells.clear();
    split_row(line, delimiter, cells);
    fit.widths.insert(cells.size());
    if (cells.size() == 1 && cells[0].find(',') != std::string_view::npos) {
      ++fit.words;  // "1,2" alone is two numbers sooner than one
      continue;
    }
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    for (const std::string_view cell : cells)
      ++(cell.empty() ? fit.gaps : is_datum(cell) ? fit.data : fit.words);
  }
  return fit;
}

/// With blanks for a delimiter, the words of a note could pass for cells; a true delimiter is on every line.
bool is_on_every_line(const std::vector<std::string_view>& lines, const DelimiterFit& fit) {
  return fit.widths.size() == 1 && *fit.widths.begin() > 2 && fit.data >= lines.size() &&
         fit.data > fit.words;
}

/// Where each filled cell of a line begins on screen, and which cell it is.
struct TabPlaces {
  std::vector<std::size_t> screen;
  std::vector<std::size_t> cells;
};

TabPlaces places_between_tabs(std::string_view line, std::size_t tab_width) {
  TabPlaces places;
  std::size_t at = 0;
  for (std::size_t cell = 0; !line.empty(); ++cell) {
    const std::string_view text = line.substr(0, line.find('\t'));
    if (!trim(text).empty()) {
      places.screen.push_back(at);
      places.cells.push_back(cell);
    }
    at = ((at + text.size()) / tab_width + 1) * tab_width;
    line.remove_prefix(std::min(line.size(), text.size() + 1));
  }
  return places;
}

/// Tabs that only line columns up leave each column in one place on screen, or nearly so.
bool tabs_mark_empty_cells(const std::vector<std::string_view>& lines, bool as_many_on_each_line) {
  constexpr std::size_t two_stops = 16;
  bool differ = false;
  bool far_apart = false;
  std::array<bool, 2> lined_up = {true, true};
  const TabPlaces wide = places_between_tabs(lines.back(), 8);
  const TabPlaces narrow = places_between_tabs(lines.back(), 4);
  for (const std::string_view line : lines) {
    const TabPlaces own = places_between_tabs(line, 8);
    differ |= own.cells != wide.cells;
    lined_up[0] &= own.screen == wide.screen;
    lined_up[1] &= places_between_tabs(line, 4).screen == narrow.screen;
    for (std::size_t i = 0; i < std::min(own.cells.size(), wide.cells.size()); ++i) {
      const auto [near, far] = std::minmax(own.screen[i], wide.screen[i]);
      far_apart |= far - near >= two_stops &&
                   (own.cells[i] > wide.cells[i]) == (own.screen[i] > wide.screen[i]) &&
                   own.cells[i] != wide.cells[i];
    }
  }
  return differ && !lined_up[0] && !lined_up[1] && (as_many_on_each_line || far_apart);
}

}  // namespace

bool split_row(std::string_view& text, char delimiter, std::vector<std::string_view>& cells) {
  RowCursor row{text.data(), text.data() + text.size(), delimiter};
  const std::size_t first_cell = cells.size();
  const bool spaced = delimiter == blank_delimiter;
  for (bool more = true; more;) {
    const char* const start = row.at;
    row.skip_blanks();
    if (spaced && row.at_row_end()) break;
    std::string_view cell;
    const bool after_blank = row.at != start;
    const bool quoted = !row.at_row_end() && *row.at == '"';
    const char* const opening = row.at;
    if (quoted && !row.take_quoted(cell)) return false;
    const std::string_view rest = row.take_plain();
    if (!quoted || !rest.empty()) cell = {opening, rest.data() + rest.size()};

    if (const std::size_t remark = quoted ? std::string_view::npos : remark_in(cell, after_blank);
        remark != std::string_view::npos) {
      cell = trim(cell.substr(0, remark));
      while (!row.at_row_end()) ++row.at;
      if (spaced) break;
    }
    if (spaced && cells.size() > first_cell && continues_cell(cells.back(), cell)) {
      cells.back() = {cells.back().data(), cell.data() + cell.size()};
    } else {
      cells.push_back(cell);
    }
    more = !row.at_row_end();
    if (more && !spaced) ++row.at;
  }
  text = {row.at == row.end ? row.end : row.at + 1, row.end};
  return true;
}

std::size_t comment_mark(std::string_view line) {
  std::size_t start = 0;
  while (start < line.size() && line[start] == ' ') ++start;
  line.remove_prefix(start);
  if (line.empty() || (line[0] != '#' && line[0] != '%' && !line.starts_with("//"))) return 0;
  // A spreadsheet's error value is a cell, and deserves its message.
  for (const std::string_view error : {"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?"}) {
    if (line.starts_with(error)) return 0;
  }
  return start + std::min(line.find_first_not_of("#%/"), line.size());
}

char find_delimiter(std::string_view text) {
  constexpr std::size_t sample_lines = 100;
  constexpr std::size_t sample_line_bytes = 1000;
  std::vector<std::string_view> lines;
  while (!text.empty() && lines.size() < sample_lines) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (!trim(line).empty() && comment_mark(line) == 0) lines.push_back(line.substr(0, sample_line_bytes));
  }
  char best = '\t';
  DelimiterFit best_fit = fit_of(lines, best);
  for (const char delimiter : {';', ',', blank_delimiter}) {
    DelimiterFit fit = fit_of(lines, delimiter);
    bool better = fit.data > best_fit.data ||
                  (fit.data == best_fit.data && fit.widths.size() <= best_fit.widths.size() &&
                   fit.words < best_fit.words);
    if (fit.data == 0 && best_fit.data == 0) better = fit.words > best_fit.words;  // a header alone
    if (delimiter == blank_delimiter) {
      // Several tabs in a row can line columns up, and then stand for no empty cell.
      const bool lined_up = best == '\t' && best_fit.gaps > 0 && fit.widths.size() == 1 &&
                            !tabs_mark_empty_cells(lines, best_fit.widths.size() == 1);
      better = lined_up || (fit.data > best_fit.data && !(best != '\t' && is_on_every_line(lines, best_fit)));
    }
    if (!better) continue;
    best = delimiter;
    best_fit = std::move(fit);
  }
  return best;
}

}  // namespace slamscope
