#include "core/io/recipes/value_text.h"

#include <charconv>
#include <cmath>

#include "core/io/limits.h"
#include "core/math/angle.h"
#include "core/parameters/text.h"

namespace slamscope::recipes {
namespace {

class ValueParser {
 public:
  ValueParser(std::string_view text, Column column) : rest_(trim(text)), value_{column} {}

  Value parse() {
    if (rest_.empty()) throw InputError("expected a column, such as $2 or its name");
    take_items();
    take_source();
    if (value_.constant && rest_.starts_with(',')) value_.constants = {*value_.constant};
    while (!value_.constants.empty() && skip(",")) value_.constants.push_back(take_number());
    while (!value_.goes_on && !value_.places.empty() && skip(",")) {
      value_.goes_on = skip("...") || skip("…");
      if (!value_.goes_on) value_.places.push_back(take_place());
    }
    while (!rest_.empty() && !rest_.starts_with('[')) take_operation();
    if (!rest_.empty()) take_unit();
    check();
    return value_;
  }

 private:
  bool skip(std::string_view word) {
    if (!rest_.starts_with(word)) return false;
    rest_ = trim(rest_.substr(word.size()));
    return true;
  }

  std::string_view take_word(std::string_view stops) {
    const std::string_view word = rest_.substr(0, rest_.find_first_of(stops));
    skip(word);
    return word;
  }

  Place take_place() {
    if (skip("\"")) {
      if (rest_.find('"') == std::string_view::npos) throw InputError("a quote is never closed");
      Place place{std::string(trim(take_word("\"")))};
      skip("\"");
      if (place.name.empty()) throw InputError("a column's name is empty");
      return place;
    }
    if (!skip("$")) {
      const std::string_view name = take_word(" \t,[");
      if (name.empty() || parse_number(name))
        throw InputError("expected a column, such as $2 or its name, before " + in_quotes(rest_));
      return {std::string(name)};
    }
    int number = 0;
    const char* const end = std::from_chars(rest_.data(), rest_.data() + rest_.size(), number).ptr;
    if (number == 0 || number < -1'000'000 || number > 1'000'000)
      throw InputError("columns count from $1, or back from $-1");
    skip({rest_.data(), end});
    return {{}, number};
  }

  /// "items of", or "item 2 of 3 in", before a column whose cell holds a list.
  void take_items() {
    if (skip("items of ")) value_.item_stride = 1;
    if (value_.item_stride > 0 || !rest_.starts_with("item ") || rest_.find(" in ") == std::string_view::npos)
      return;
    skip("item");
    const double first = take_number();
    const double stride = skip("of") ? take_number() : 0;
    if (!skip("in") || first < 1 || first > stride || stride > 100 || first != std::floor(first) ||
        stride != std::floor(stride))
      throw InputError("expected something like \"item 2 of 3 in $4\"");
    value_.first_item = static_cast<std::size_t>(first) - 1;
    value_.item_stride = static_cast<std::size_t>(stride);
  }

  void take_source() {
    const std::string_view word = rest_.substr(0, rest_.find_first_of(" \t[,"));
    const bool is_angle = spec_of(value_.column).dimension == Dimension::angle;
    value_.constant = is_angle ? parse_angle(word) : parse_number(word);
    value_.is_item_number = word == "place";
    if (value_.constant || value_.is_item_number) {
      skip(word);
    } else {
      value_.places.push_back(take_place());
    }
  }

  double take_number() {
    const double sign = skip("-") ? -1 : 1;
    if (skip("pi")) return sign * pi;
    double number = 0;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), number);
    if (error != std::errc() || !std::isfinite(number))
      throw InputError("expected a number, not " + in_quotes(rest_));
    skip({rest_.data(), end});
    return sign * number;
  }

  void take_operation() {
    const char sign = rest_[0];
    if (std::string_view("*/+-").find(sign) == std::string_view::npos)
      throw InputError(in_quotes(rest_) +
                       " is not understood; after a column come * / + - and a number, and then a [unit]. A "
                       "name with spaces needs quotes");
    skip({&sign, 1});
    const double number = take_number();
    if (sign == '+' || sign == '-') {
      value_.offset += sign == '+' ? number : -number;
      return;
    }
    if (number == 0) throw InputError("a scale of 0 would lose the value");
    if (value_.offset != 0) throw InputError("write * and / before + and -");
    value_.scale = sign == '*' ? value_.scale * number : value_.scale / number;
  }

  void take_unit() {
    const Dimension dimension = spec_of(value_.column).dimension;
    const bool is_degrees = value_.column == Column::latitude || value_.column == Column::longitude;
    value_.is_sexagesimal =
        !value_.is_scaled() &&
        (value_.column == Column::time ? rest_ == "[hhmmss]" : is_degrees && rest_ == "[ddmm]");
    if (value_.is_sexagesimal) return;
    value_.unit = rest_.ends_with(']') ? find_unit(rest_, dimension) : nullptr;
    if (value_.unit != nullptr) return;
    std::vector<std::string> units;
    for (const Unit& unit : all_units()) {
      if (unit.dimension == dimension) units.emplace_back(unit.name);
    }
    throw InputError(units.empty() ? "this has no unit"
                                   : "the unit " + in_quotes(rest_) + " is none of " + join(units, ", "));
  }

  void check() const {
    if (!(std::abs(value_.scale) < 1e18 && std::abs(value_.scale) > 1e-18 && std::abs(value_.offset) < 1e19))
      throw InputError("the scale or the offset is absurd");
    const std::vector<Place>& places = value_.places;
    if (value_.item_stride > 0 &&
        (places.size() != 1 || value_.goes_on || places[0].is_pattern() || value_.is_sexagesimal))
      throw InputError("a list in a cell is in one column");
    for (const Place& place : places) {
      if (place.is_pattern() && (places.size() > 1 || value_.goes_on))
        throw InputError("a name with * is a list by itself");
    }
    if (value_.goes_on && (places.back().number <= 0 ||
                           (places.size() > 1 && (places.end()[-2].number <= 0 ||
                                                  places.end()[-2].number >= places.back().number))))
      throw InputError("\"...\" follows rising places, as in \"$4, $7, ...\"");
  }

  std::string_view rest_;
  Value value_;
};

}  // namespace

Value parse_value(std::string_view text, Column column) { return ValueParser(text, column).parse(); }

}  // namespace slamscope::recipes
