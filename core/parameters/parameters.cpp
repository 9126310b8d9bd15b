#include "core/parameters/parameters.h"

#include <algorithm>
#include <cmath>

#include "core/log/input_error.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

std::size_t table_index(std::string_view name) { return &parameter(name) - parameter_table().data(); }

[[noreturn]] void refuse_value(const ParameterSpec& spec, std::string_view text,
                               const std::string& expected) {
  throw InputError(spec.name + " is " + in_quotes(text) + "; expected " + expected);
}

bool parse_flag_value(const ParameterSpec& spec, std::string_view text) {
  const std::string word = lower_case(text);
  if (word == "true" || word == "on" || word == "yes" || word == "1") return true;
  if (word == "false" || word == "off" || word == "no" || word == "0") return false;
  refuse_value(spec, text, "true or false");
}

double parse_number_value(const ParameterSpec& spec, std::string_view text) {
  const bool whole = spec.type == ParameterType::integer;
  const auto value = spec.is_angle() ? parse_angle(text) : parse_number(text);
  if (!value || (whole && *value != std::floor(*value)) || *value < spec.valid.low ||
      *value > spec.valid.high) {
    const int digits = whole ? 12 : 6;
    refuse_value(spec, text,
                 (whole ? "a whole number from " : "a number from ") + format_number(spec.valid.low, digits) +
                     " to " + format_number(spec.valid.high, digits) + (spec.unit.empty() ? "" : " ") +
                     spec.unit + (spec.is_angle() ? ", or degrees ending in \"deg\"" : ""));
  }
  return *value;
}

}  // namespace

Parameters::Value Parameters::parse(const ParameterSpec& spec, std::string_view text) {
  text = trim(text);
  switch (spec.type) {
    case ParameterType::number:
    case ParameterType::integer: {
      const double value = parse_number_value(spec, text);
      return {value, format_number(value)};
    }
    case ParameterType::flag:
      return parse_flag_value(spec, text) ? Value{1, "true"} : Value{0, "false"};
    case ParameterType::choice: {
      const auto found = std::find(spec.choices.begin(), spec.choices.end(), lower_case(text));
      if (found == spec.choices.end()) refuse_value(spec, text, "one of " + join(spec.choices, ", "));
      return {static_cast<double>(found - spec.choices.begin()), *found};
    }
    case ParameterType::text:
    case ParameterType::path:
      break;
  }
  return {0, std::string(text)};
}

Parameters::Parameters() {
  static const std::vector<Value> defaults = [] {
    std::vector<Value> values;
    for (const ParameterSpec& spec : parameter_table()) values.push_back(parse(spec, spec.default_value));
    return values;
  }();
  values_ = defaults;
}

void Parameters::set(std::string_view name, std::string_view value) {
  values_[table_index(name)] = parse(parameter(name), value);
}

void Parameters::set_number(std::string_view name, double value) { set(name, format_number(value)); }

void Parameters::apply(const Assignments& assignments) {
  for (const auto& [name, value] : assignments) set(name, value);
}

double Parameters::number(std::string_view name) const { return values_[table_index(name)].number; }

const std::string& Parameters::text(std::string_view name) const { return values_[table_index(name)].text; }

Assignments Parameters::differences_from(const Parameters& base) const {
  Assignments differences;
  for (std::size_t i = 0; i < values_.size(); ++i) {
    if (values_[i] != base.values_[i]) differences[parameter_table()[i].name] = values_[i].text;
  }
  return differences;
}

Assignments overlay(Assignments lower, const Assignments& upper) {
  for (const auto& [name, value] : upper) lower[name] = value;
  return lower;
}

}  // namespace slamscope
