#include "core/io/tables/map_table.h"

#include <algorithm>
#include <cmath>

#include "core/io/ledger.h"
#include "core/io/limits.h"
#include "core/io/text/numbers.h"
#include "core/io/text/table_use.h"
#include "core/io/text/text_cells.h"
#include "core/parameters/text.h"

namespace slamscope {

namespace {

/// Far above the ids of a log that numbers most of its landmarks.
constexpr int first_name_among_numbers = 1'900'000'000;
constexpr double exact_integers = 9e15;  // a double holds every whole number below this

/// "0E47" is a number too, but no program writes one so.
bool is_spelled_as_a_number(std::string_view text) {
  return parse_cell(text) && (text.find_first_of("deDE") == std::string_view::npos ||
                              text.find_first_of(".,+") != std::string_view::npos);
}

}  // namespace

IdReader::IdReader(const LandmarkNames& names) {
  for (const auto& [id, name] : names.by_id) numbers_[name] = id;
  numbered_ = !names.by_id.empty() && names.by_id.begin()->first >= first_name_among_numbers;
}

int IdReader::read(const Records& records, std::size_t row, Column column) {
  if (!records.holds(row, column)) return no_id;
  const bool is_typed = !records.table().is_text(row, records.place_of(column));
  // The first id decides: a number among words is a name, and a word among numbers is a mistake unless it is
  // a code such as "A7".
  const bool is_number = is_typed || is_spelled_as_a_number(records.text(row, column));
  numbered_ |= is_number && numbers_.empty();
  const double number = is_number ? records.table().value(row, records.place_of(column)).value_or(0) : 0;
  // A serial number or an address is too long to be a landmark's number, and is its name.
  const bool is_long =
      number >= first_name_among_numbers && std::isfinite(number) && number == std::floor(number);
  if (numbered_ && !is_long &&
      (is_number || records.text(row, column).find_first_of("0123456789") == std::string_view::npos)) {
    const int id = records.integer(row, column);
    return id >= 0 || (id == clutter_id && column == Column::true_id) ? id : no_id;
  }
  has_words_ |= !is_long;
  if (numbers_.size() > limits::landmarks)
    limits::check_count(numbers_.size(), limits::landmarks, records.table().name(), "landmarks");
  records.take(row, column);
  return numbers_
      .emplace(is_long && number < exact_integers ? std::to_string(static_cast<std::int64_t>(number))
                                                  : text_from_cell(records.text(row, column)),
               static_cast<int>(numbers_.size()) + (numbered_ ? first_name_among_numbers : 1))
      .first->second;
}

void IdReader::report(std::vector<std::string>& notices, Ledger& ledger) const {
  if (numbers_.empty()) return;
  std::map<std::string, std::string> by_letters;
  for (const auto& entry : numbers_) {
    const auto [other, is_new] = by_letters.emplace(lower_case(entry.first), entry.first);
    if (is_new) continue;
    notices.push_back("The ids " + in_quotes(other->second) + " and " + in_quotes(entry.first) +
                      " differ only in case, and are read as two landmarks.");
    break;
  }
  if (numbered_ && has_words_)
    notices.push_back("Most landmarks have numbers, but some ids are read as names, such as " +
                      in_quotes(numbers_.begin()->first) + ".");
  std::vector<std::string> numbering;
  const LandmarkNames all = names();
  for (const auto& [id, name] : all.by_id) numbering.push_back(in_quotes(name) + " is " + std::to_string(id));
  ledger.assumed("In parameters, named landmarks go by number: " + some_of(numbering) + ".");
}

LandmarkNames IdReader::names() const {
  LandmarkNames names;
  for (const auto& [name, id] : numbers_) names.by_id[id] = name;
  return names;
}

const std::vector<Column>& map_columns() {
  using C = Column;
  static const std::vector<Column> all = {
      C::landmark_x, C::landmark_y, C::landmark_theta, C::landmark_diameter, C::wall_r,
      C::wall_alpha, C::wall_x1,    C::wall_y1,        C::wall_x2,           C::wall_y2};
  return all;
}

bool has_map_columns(const Records& records) {
  return (records.has(Column::landmark_x) && records.has(Column::landmark_y)) ||
         (records.has(Column::wall_r) && records.has(Column::wall_alpha));
}

void read_map_row(Records& records, std::size_t row, IdReader& ids, Log& log) {
  using C = Column;
  const bool is_wall = !std::isnan(records.number(row, C::wall_r));
  if (!is_wall && std::isnan(records.number(row, C::landmark_x)) &&
      std::isnan(records.number(row, C::landmark_y)))
    return;
  const auto optional = [&](Column column) {
    return std::isnan(records.number(row, column)) ? 0 : records.required(row, column);
  };
  TrueLandmark landmark;
  landmark.value = {records.required(row, is_wall ? C::wall_r : C::landmark_x),
                    records.required(row, is_wall ? C::wall_alpha : C::landmark_y),
                    optional(C::landmark_theta)};
  landmark.diameter = optional(C::landmark_diameter);
  if (is_wall && !std::isnan(records.number(row, C::wall_x1))) {
    landmark.extent = Segment{{records.required(row, C::wall_x1), records.required(row, C::wall_y1)},
                              {records.required(row, C::wall_x2), records.required(row, C::wall_y2)}};
  }
  landmark.id = ids.read(records, row, records.has(C::id) ? C::id : C::true_id);
  if (landmark.id < 0) landmark.id = static_cast<int>(log.landmarks.size()) + 1;
  const bool is_oriented = records.holds(row, C::landmark_theta);
  landmark.kind = is_wall ? LandmarkKind::wall : is_oriented ? LandmarkKind::tag : LandmarkKind::point;
  if (is_wall) log.sighting_kind = SightingKind::wall;
  if (is_oriented) log.sighting_kind = SightingKind::tag;

  // A table joined with its map repeats a landmark's place beside each of its sightings.
  const auto known = std::find_if(log.landmarks.begin(), log.landmarks.end(), [&](const auto& l) {
    return l.id == landmark.id && (l.kind == landmark.kind || l.value == landmark.value);
  });
  if (known == log.landmarks.end()) {
    log.landmarks.push_back(landmark);
    limits::check_count(log.landmarks.size(), limits::landmarks, records.table().name(), "landmarks");
  } else if (known->value != landmark.value) {
    records.table().refuse(
        row, "landmark " + ids.names().of(landmark.id) + " is already on the map, in another place");
  }
}

void read_map_table(Table table, Log& log) {
  std::optional<Header> header = find_header(table);
  if (header && header->cells.size() > 3 && header->cells[3] == "cov_r_r") {  // our own export of walls
    header->headings[1] = Heading{Column::wall_r};
    header->headings[2] = Heading{Column::wall_alpha};
  }
  if (!header ||
      !(header->names(Column::x) || header->names(Column::landmark_x) || header->names(Column::wall_r))) {
    const std::size_t first = table.first_data_row();
    std::vector<Column> columns = {Column::x, Column::y};
    if (first < table.rows() && table.used_width(first) > 2) columns.insert(columns.begin(), Column::id);
    header = fixed_header(table, columns);
    table.ledger().assumed(table.name() + " has no header with known names, so its columns are read as " +
                           join(header->cells, ", ") + ".");
  }
  Records records(std::move(table), std::move(*header));
  if (!has_map_columns(records)) {
    records.reinterpret(Column::x, Column::landmark_x);
    records.reinterpret(Column::y, Column::landmark_y);
    records.reinterpret(Column::theta, Column::landmark_theta);
  }
  records.check(map_columns());
  IdReader ids(log.names);
  for (const std::size_t row : records.rows()) read_map_row(records, row, ids, log);
  if (!records.has(Column::id) && !records.has(Column::true_id))
    records.table().ledger().assumed(records.table().name() +
                                     " has no ids, so its landmarks are numbered from 1.");
  log.names = ids.names();
}

}  // namespace slamscope
