#include "core/parameters/parameters.h"

#include <algorithm>
#include <cmath>
#include <mutex>

#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

std::size_t table_index(const ParameterSpec& spec) { return &plain_row(spec) - parameter_table().data(); }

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
  if (value == 0 && !spec.why_not_zero.empty())
    throw InputError(spec.name + " cannot be 0: " + spec.why_not_zero);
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

void Parameters::check(const ParameterSpec& spec, std::string_view value) { (void)parse(spec, value); }

const std::vector<Parameters::Value>& Parameters::defaults() {
  static std::mutex mutex;
  static std::vector<Value> values;
  const std::vector<ParameterSpec>& table = parameter_table();
  const std::lock_guard lock(mutex);
  values.reserve(table.capacity());  // text() hands out references
  for (std::size_t i = values.size(); i < table.size(); ++i)
    values.push_back(parse(table[i], table[i].default_value));
  return values;
}

Parameters::Parameters() : values_(defaults()) {}

const Parameters::Value& Parameters::value_at(std::size_t index) const {
  return index < values_.size() ? values_[index] : defaults()[index];
}

const Parameters::Value& Parameters::value_of(std::string_view name) const {
  const ParameterSpec& spec = parameter(name);
  if (spec.stream.empty()) return value_at(table_index(spec));
  const auto found = of_streams_.find(name);
  return found == of_streams_.end() ? defaults()[table_index(spec)] : found->second;
}

void Parameters::store(std::size_t index, Value value) {
  while (values_.size() <= index) values_.push_back(defaults()[values_.size()]);
  values_[index] = std::move(value);
}

void Parameters::set(std::string_view name, std::string_view value) {
  const ParameterSpec& spec = parameter(name);
  Value parsed = parse(spec, value);
  if (spec.stream.empty()) {
    store(table_index(spec), std::move(parsed));
  } else if (parsed == defaults()[table_index(spec)]) {
    of_streams_.erase(spec.name);
  } else {
    of_streams_[spec.name] = std::move(parsed);
  }
}

bool Parameters::applies(const ParameterSpec& spec, const LogTraits& traits) const {
  if (spec.per_stream && spec.stream.empty() && !(*this)[key::sensor::enabled] &&
      spec.name != key::sensor::enabled)
    return false;
  return (spec.applies == nullptr || spec.applies(*this, traits)) &&
         (!spec.only_if || spec.only_if(*this, traits));
}

Parameters Parameters::of_stream(std::string_view name) const {
  Parameters own = *this;
  own.of_streams_.clear();
  const std::vector<Value>& unset = defaults();
  for (std::size_t i = 0; i < values_.size(); ++i) {
    if (parameter_table()[i].per_stream) own.values_[i] = unset[i];
  }
  for (const auto& [full_name, value] : of_streams_) {
    if (const ParameterSpec& spec = parameter(full_name); spec.stream == name)
      own.store(table_index(spec), value);
  }
  return own;
}

void Parameters::set_number(std::string_view name, double value) { set(name, format_number(value)); }

void Parameters::apply(const Assignments& assignments) {
  for (const auto& [name, value] : assignments) set(name, value);
}

double Parameters::number(std::string_view name) const { return value_of(name).number; }

const std::string& Parameters::text(std::string_view name) const { return value_of(name).text; }

Assignments Parameters::differences_from(const Parameters& base) const {
  Assignments differences;
  for (std::size_t i = 0; i < std::max(values_.size(), base.values_.size()); ++i) {
    if (value_at(i) != base.value_at(i)) differences[parameter_table()[i].name] = value_at(i).text;
  }
  for (const Parameters* either : {this, &base}) {
    for (const auto& [name, value] : either->of_streams_) {
      if (value_of(name) != base.value_of(name)) differences[name] = text(name);
    }
  }
  return differences;
}

bool Parameters::operator==(const Parameters& other) const { return differences_from(other).empty(); }

Assignments overlay(Assignments lower, const Assignments& upper) {
  for (const auto& [name, value] : upper) lower[name] = value;
  return lower;
}

}  // namespace slamscope
