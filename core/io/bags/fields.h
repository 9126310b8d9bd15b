#pragma once

#include "core/io/bags/recording.h"
#include "core/io/text/columns.h"
#include "core/io/text/table.h"
#include "core/math/types.h"

namespace slamscope::bags {

/// A message type as the columns of a table, such as "landmarks.range". A message gives a row for each item
/// of its lists, which run side by side.
class Fields {
 public:
  explicit Fields(const Type& type);

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] std::size_t rows_in(const Value& message) const;
  [[nodiscard]] bool is_listed(std::size_t column) const;
  /// NaN, or empty, where the message has nothing.
  [[nodiscard]] double number(const Value& message, std::size_t row, std::size_t column) const;
  [[nodiscard]] std::string text(const Value& message, std::size_t row, std::size_t column) const;
  /// Whichever of the two it has.
  [[nodiscard]] CellValue value(const Value& message, std::size_t row, std::size_t column) const;

  /// The stamp that a row's own item has; 0 if it has none.
  [[nodiscard]] Nanoseconds stamp(const Value& message, std::size_t row) const;

 private:
  static constexpr int whole = -1;
  static constexpr int by_row = -2;
  struct Step {
    std::size_t field = 0;
    int item = whole;
  };
  struct Cell {
    double number = std::nan("");
    std::string_view text = {};
  };

  void add_columns(const Type& type, const std::string& prefix, std::vector<Step> path);
  [[nodiscard]] Cell cell(const Value& message, std::size_t row, std::size_t column) const;

  std::vector<std::string> names_;
  std::vector<std::vector<Step>> paths_;
  std::vector<std::vector<Step>> stamped_;  ///< the paths to those parts of an item that have a stamp
  std::size_t visited_ = 0;
};

/// The columns that make a sighting, as their names tell.
struct SightingFields {
  std::optional<std::size_t> id;
  std::optional<std::size_t> range;
  std::optional<std::size_t> bearing;
  std::optional<std::size_t> x;
  std::optional<std::size_t> y;
  std::optional<std::size_t> z;
  std::vector<std::size_t> frames;

  std::optional<std::size_t> box;  ///< x of a bounding box's centre in space, with y and z after it

  SightingFields(const Fields& fields, const Topic& topic);

  /// Its z is 0 if there is no such field.
  [[nodiscard]] Vector3 position(const Fields& fields, const Value& message, std::size_t row) const;
  [[nodiscard]] bool is_polar() const {
    return (range && bearing) || (id && !has_position() && (range || bearing));
  }
  [[nodiscard]] bool has_position() const { return x && y; }
};

/// "range" of "landmarks.range".
[[nodiscard]] std::string_view last_word_of(std::string_view name);

}  // namespace slamscope::bags
