#include "core/io/bags/fields.h"

#include <algorithm>

#include "core/io/bags/transforms.h"
#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

std::size_t length_of(const Value& list) { return std::max(list.items.size(), list.numbers.size()); }

std::optional<Column> meaning_of_field(std::string_view word) {
  if (word == "frame_id" || word == "child_frame_id") return std::nullopt;
  std::optional<Heading> heading = parse_heading(word);
  if (!heading && word.ends_with('s')) heading = parse_heading(word.substr(0, word.size() - 1));
  if (heading && heading->column != Column::sensor)
    return heading->column == Column::distance ? Column::range : heading->column;
  return word.ends_with("_id") || word.ends_with("_ids") ? std::optional(Column::id) : std::nullopt;
}

}  // namespace

std::string_view last_word_of(std::string_view name) { return name.substr(name.rfind('.') + 1); }

Fields::Fields(const Type& type) { add_columns(type, "", {}); }

void Fields::add_columns(const Type& type, const std::string& prefix, std::vector<Step> path) {
  constexpr std::size_t most_fields = 400;
  constexpr std::size_t longest_spread = 4;  // a longer fixed list is a covariance, or the like
  const bool is_in_list = std::ranges::count(path, by_row, &Step::item) > 0;
  path.emplace_back();
  for (std::size_t i = 0; i < type.fields.size() && ++visited_ < most_fields; ++i) {
    const Type::Field& field = type.fields[i];
    if (field.name == "stamp" && is_in_list) stamped_.emplace_back(path.begin(), path.end() - 1);
    if (field.name == "stamp" || field.name == "seq" || field.count > longest_spread) continue;
    for (int item = 0; item < std::max(1, static_cast<int>(field.count)); ++item) {
      path.back() = {i, !field.is_list ? whole : field.count > 0 || is_in_list ? item : by_row};
      const std::string name = prefix + field.name + (field.count > 0 ? "." + std::to_string(item) : "");
      if (field.type->kind == Type::Kind::structure) {
        add_columns(*field.type, name + ".", path);
      } else {
        names_.push_back(name);
        paths_.push_back(path);
      }
    }
  }
}

bool Fields::is_listed(std::size_t column) const {
  return std::ranges::count(paths_[column], by_row, &Step::item) > 0;
}

std::size_t Fields::rows_in(const Value& message) const {
  std::size_t rows = 1;
  for (const std::vector<Step>& path : paths_) {
    const Value* value = &message;
    for (const Step& step : path) {
      value = &value->items[step.field];
      if (step.item == by_row) rows = std::max(rows, length_of(*value));
      if (step.item != whole) break;
    }
  }
  return rows;
}

Fields::Cell Fields::cell(const Value& message, std::size_t row, std::size_t column) const {
  const Value* value = &message;
  for (const Step& step : paths_[column]) {
    value = &value->items[step.field];
    if (step.item == whole) continue;
    const std::size_t item = step.item == by_row ? row : step.item;
    if (item >= length_of(*value)) return {};
    if (value->type->is_number()) return {value->numbers[item]};
    value = &value->items[item];
  }
  return {value->number, value->text};
}

Nanoseconds Fields::stamp(const Value& message, std::size_t row) const {
  for (const std::vector<Step>& path : stamped_) {
    const Value* value = &message;
    for (auto step = path.begin(); step != path.end() && value != nullptr; ++step) {
      value = &value->items[step->field];
      const std::size_t item = step->item == by_row ? row : step->item;
      if (step->item != whole) value = item < value->items.size() ? &value->items[item] : nullptr;
    }
    if (const Nanoseconds stamp = value == nullptr ? Nanoseconds() : stamp_of(*value); stamp != Nanoseconds())
      return stamp;
  }
  return {};
}

double Fields::number(const Value& message, std::size_t row, std::size_t column) const {
  return cell(message, row, column).number;
}

std::string Fields::text(const Value& message, std::size_t row, std::size_t column) const {
  constexpr std::size_t longest = 200;  // of any name
  return std::string(cell(message, row, column).text.substr(0, longest));
}

CellValue Fields::value(const Value& message, std::size_t row, std::size_t column) const {
  const double found = number(message, row, column);
  return std::isnan(found) ? CellValue(text(message, row, column)) : found;
}

Vector3 SightingFields::position(const Fields& fields, const Value& message, std::size_t row) const {
  const auto at = [&](std::size_t column) { return fields.number(message, row, column); };
  Vector3 place(at(*x), at(*y), z ? at(*z) : 0);
  if (box && !(place.norm() > 0)) place = {at(*box), at(*box + 1), at(*box + 2)};
  return place;
}

SightingFields::SightingFields(const Fields& fields, const Topic& topic) {
  // In vision_msgs a result names a class, which many objects share. Only detectors of markers put an id
  // there.
  const bool results_are_classes =
      topic.type.starts_with("vision_msgs/") && !mentions(topic.name, "tag aruco fiducial marker");
  const auto is_class = [&](const std::string& name) {
    return topic.type.starts_with("vision_msgs/") ? results_are_classes && mentions(name, "results.")
                                                  : mentions(last_word_of(name), "class category label");
  };
  const std::vector<std::string>& names = fields.names();
  const auto sibling = [&](const std::string& name, char axis) -> std::optional<std::size_t> {
    const auto found = std::ranges::find(names, name.substr(0, name.size() - 1) + axis);
    return found == names.end() ? std::nullopt : std::optional<std::size_t>(found - names.begin());
  };
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string_view word = last_word_of(names[i]);
    const std::optional<Column> meaning = meaning_of_field(word);
    // An id in the list beats one of the whole message, such as the camera's.
    if (meaning == Column::id && !is_class(names[i]) &&
        (!id || (fields.is_listed(i) && !fields.is_listed(*id))))
      id = i;
    if (meaning == Column::range && !range && word != "r") range = i;
    if (meaning == Column::bearing && !bearing && word != "b") bearing = i;
    if (word == "frame_id") frames.push_back(i);
    if (names[i].ends_with("center.position.x") && sibling(names[i], 'z') == i + 2) box = i;
    const bool is_place =
        word == "x" &&
        !mentions(names[i], "orientation rotation corner cent scale size pixel linear angular mask keypoint");
    if (!is_place || x) continue;
    x = i;
    y = sibling(names[i], 'y');
    z = sibling(names[i], 'z');
  }
}

}  // namespace slamscope::bags
