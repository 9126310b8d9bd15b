#pragma once

#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "core/parameters/parameters.h"
#include "core/parameters/text.h"

namespace slamscope {

/// A parameter's name, with the type of its value.
template <typename Value>
struct Key : std::string_view {
  consteval explicit Key(const char* name) : std::string_view(name) {}

  /// For Assignments. A choice has none, so that its value can only come through assign().
  operator std::string() const requires(!std::is_enum_v<Value>) { return {data(), size()}; }
};

/// The values of a choice, as users write them.
template <typename Enum>
[[nodiscard]] std::vector<std::string> choice_names() {
  std::vector<std::string> names;
  for (const std::string_view name : split(spellings(Enum{}), ","))
    names.emplace_back(name.substr(0, name.find_last_not_of('_') + 1));
  return names;
}

/// A parameter's value as users write it.
template <typename Value>
[[nodiscard]] std::string value_text(const Value& value) {
  if constexpr (std::is_enum_v<Value>) {
    return choice_names<Value>().at(static_cast<std::size_t>(value));
  } else if constexpr (std::is_same_v<Value, bool>) {
    return value ? "true" : "false";
  } else if constexpr (std::is_arithmetic_v<Value>) {
    return format_number(value);
  } else {
    return value;
  }
}

/// One entry of Assignments.
template <typename Value>
[[nodiscard]] Assignments::value_type assign(Key<Value> key, const std::type_identity_t<Value>& value) {
  return {std::string(key.data(), key.size()), value_text(value)};
}
template <typename Value>
void assign(Assignments& assignments, Key<Value> key, const std::type_identity_t<Value>& value) {
  assignments.insert_or_assign(std::string(key.data(), key.size()), value_text(value));
}

/// Whether these give the parameter this value.
template <typename Enum>
[[nodiscard]] bool states(const Assignments& assignments, Key<Enum> key, Enum value) {
  const auto found = assignments.find(key);
  return found != assignments.end() && lower_case(trim(found->second)) == value_text(value);
}

template <typename Type>
void Parameters::set(Key<Type> key, const std::type_identity_t<Type>& value) {
  set(std::string_view(key), value_text(value));
}

}  // namespace slamscope
