#include "core/parameters/table.h"

#include <unordered_map>

#include "core/log/streams.h"
#include "core/parameters/keys.h"
#include "core/parameters/model_table.h"
#include "core/parameters/robot_rows.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace table {
namespace {

ParameterSpec row(ParameterType type, Text name, Text label, Text default_value, Text help, Applies applies) {
  return {.name = name,
          .label = label,
          .type = type,
          .default_value = default_value,
          .help = help,
          .applies = applies};
}

}  // namespace

ParameterSpec number(Text name, Text label, Text unit, Text default_value, Range valid, Range slider,
                     Scale scale, Text help, Applies applies) {
  ParameterSpec spec = row(ParameterType::number, name, label, default_value, help, applies);
  spec.unit = unit;
  spec.valid = valid;
  spec.slider = slider;
  spec.scale = scale;
  return spec;
}

ParameterSpec sigma(Text name, Text label, Text unit, Text default_value, Range slider, Text help,
                    Applies applies) {
  return number(name, label, unit, default_value, {0, 1e6}, slider, Scale::log, help, applies);
}

ParameterSpec integer(Text name, Text label, Text default_value, Range valid, Range slider, Text help,
                      Applies applies) {
  ParameterSpec spec = number(name, label, "", default_value, valid, slider, Scale::linear, help, applies);
  spec.type = ParameterType::integer;
  return spec;
}

ParameterSpec flag(Text name, Text label, bool default_value, Text help, Applies applies) {
  return row(ParameterType::flag, name, label, default_value ? "true" : "false", help, applies);
}

ParameterSpec choice(Text name, Text label, Choices choices, Text help, Applies applies, WhyNot why_not) {
  ParameterSpec spec = row(ParameterType::choice, name, label, *choices.begin(), help, applies);
  spec.choices.assign(choices.begin(), choices.end());
  spec.why_not = why_not;
  return spec;
}

ParameterSpec text(Text name, Text label, Text help, Applies applies) {
  return row(ParameterType::text, name, label, "", help, applies);
}

ParameterSpec path(Text name, Text label, Text help, Applies applies) {
  return row(ParameterType::path, name, label, "", help, applies);
}

bool uses_sightings(const Parameters& parameters, const LogTraits& log) {
  return log.has_sightings && parameters[key::filter::task] != Task::odometry;
}

bool builds_map(const Parameters& parameters, const LogTraits& log) {
  return uses_sightings(parameters, log) && parameters[key::filter::task] != Task::localization;
}

bool sees_points(const Parameters& parameters) {
  return sighted(parameters) != SightingKind::tag && !sees_walls(parameters);
}

namespace {

struct WholeTable {
  /// Room is made once, so that a row stays where it is when a model is registered.
  static constexpr std::size_t capacity = 1024;

  Rows rows;
  std::unordered_map<std::string_view, ParameterSpec*> by_name;

  WholeTable() {
    rows.reserve(capacity);
    for (const auto part : {filter_rows, motion_rows, sensor_rows, association_rows, feature_rows, robot_rows,
                            simulator_rows, start_rows, import_rows, debug_rows}) {
      append(part());
    }
  }

  void append(Rows more) {
    if (rows.size() + more.size() > capacity)
      throw InputError("there is room for " + std::to_string(capacity) + " parameters in all");
    for (ParameterSpec& spec : more) {
      ParameterSpec& added = rows.emplace_back(std::move(spec));
      by_name[added.name] = &added;
    }
  }
};

WholeTable& whole_table() {
  static WholeTable table;
  return table;
}

}  // namespace

void extend_table(Rows rows, std::string_view choice_name, const std::string& value) {
  whole_table().append(std::move(rows));
  whole_table().by_name.at(choice_name)->choices.push_back(value);
}

}  // namespace table

const std::vector<ParameterSpec>& parameter_table() { return table::whole_table().rows; }

const ParameterSpec* find_parameter(std::string_view name) {
  const auto& by_name = table::whole_table().by_name;
  const auto found = by_name.find(name);
  return found == by_name.end() ? find_stream_row(name) : found->second;
}

const ParameterSpec& parameter(std::string_view name) {
  if (const ParameterSpec* spec = find_parameter(name)) return *spec;
  std::vector<std::string> names;
  const std::vector<std::string_view> parts = split(name, ".");
  const bool names_a_stream = parts.size() == 3;
  for (const ParameterSpec& spec : parameter_table()) {
    names.push_back(spec.name);
    if (names_a_stream && spec.per_stream)
      names.push_back(name_in_stream(spec.name, stream_name_for(parts[1], {})));
  }
  throw InputError("there is no parameter " + in_quotes(name) + "; did you mean " +
                   nearest_word(name, names) + "?");
}

}  // namespace slamscope
