#include "core/io/formats/map_table.h"

#include <algorithm>
#include <cmath>

#include "core/io/limits.h"
#include "core/io/text/numbers.h"

namespace slamscope {

int IdReader::read(const Records& records, std::size_t row, Column column) {
  const std::string_view text = records.text(row, column);
  const std::optional<double> number = parse_cell(text);
  if (number && std::isnan(*number)) return no_id;
  // The first id decides: a word among numbers is a mistake, and a number among words is a name.
  numbered_ |= number && numbers_.empty();
  if (numbered_) {
    const int id = records.integer(row, column);
    return id >= 0 || (id == clutter_id && column == Column::true_id) ? id : no_id;
  }
  if (numbers_.size() > limits::landmarks)
    limits::check_count(numbers_.size(), limits::landmarks, records.table().name(), "landmarks");
  return numbers_.emplace(text, static_cast<int>(numbers_.size()) + 1).first->second;
}

void IdReader::report(std::vector<std::string>& notices) const {
  if (!numbers_.empty())
    notices.emplace_back(
        "The landmarks have names, which are numbered from 1 in the order in which they appear.");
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
  if (is_wall) log.sighting_kind = SightingKind::wall;
  if (!std::isnan(records.number(row, C::landmark_theta))) log.sighting_kind = SightingKind::tag;

  // A table joined with its map repeats a landmark's place beside each of its sightings.
  const auto known = std::find_if(log.landmarks.begin(), log.landmarks.end(),
                                  [&](const auto& l) { return l.id == landmark.id; });
  if (known == log.landmarks.end()) {
    log.landmarks.push_back(landmark);
    limits::check_count(log.landmarks.size(), limits::landmarks, records.table().name(), "landmarks");
  } else if (known->value != landmark.value) {
    records.table().refuse(
        row, "landmark " + std::to_string(landmark.id) + " is already on the map, in another place");
  }
}

void read_map_table(Table table, Log& log) {
  std::optional<Header> header = find_header(table);
  if (!header ||
      !(header->names(Column::x) || header->names(Column::landmark_x) || header->names(Column::wall_r))) {
    const std::size_t first = table.first_data_row();
    std::vector<Column> columns = {Column::x, Column::y};
    if (first < table.rows() && table.used_width(first) > 2) columns.insert(columns.begin(), Column::id);
    header = fixed_header(table, columns);
  }
  Records records(std::move(table), std::move(*header));
  if (!has_map_columns(records)) {
    records.reinterpret(Column::x, Column::landmark_x);
    records.reinterpret(Column::y, Column::landmark_y);
    records.reinterpret(Column::theta, Column::landmark_theta);
  }
  records.check(map_columns());
  IdReader ids;
  for (const std::size_t row : records.rows()) read_map_row(records, row, ids, log);
}

}  // namespace slamscope
