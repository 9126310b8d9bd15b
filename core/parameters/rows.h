#pragma once

#include "core/parameters/keys.h"
#include "core/parameters/table.h"

// The shorthand for a row of the table, by typed key: a row of the wrong type fails to compile.
namespace slamscope::table {

[[nodiscard]] inline ParameterSpec number(Key<double> key, Text label, Text unit, Text default_value,
                                          Range valid, Range slider, Scale scale, Text help,
                                          Applies applies = nullptr) {
  return number(key.data(), label, unit, default_value, valid, slider, scale, help, applies);
}
[[nodiscard]] inline ParameterSpec sigma(Key<double> key, Text label, Text unit, Text default_value,
                                         Range slider, Text help, Applies applies = nullptr) {
  return sigma(key.data(), label, unit, default_value, slider, help, applies);
}
[[nodiscard]] inline ParameterSpec integer(Key<int> key, Text label, Text default_value, Range valid,
                                           Range slider, Text help, Applies applies = nullptr) {
  return integer(key.data(), label, default_value, valid, slider, help, applies);
}
[[nodiscard]] inline ParameterSpec flag(Key<bool> key, Text label, bool default_value, Text help,
                                        Applies applies = nullptr) {
  return flag(key.data(), label, default_value, help, applies);
}
[[nodiscard]] inline ParameterSpec text(Key<std::string> key, Text label, Text help,
                                        Applies applies = nullptr) {
  return text(key.data(), label, help, applies);
}
[[nodiscard]] inline ParameterSpec path(Key<std::string> key, Text label, Text help,
                                        Applies applies = nullptr) {
  return path(key.data(), label, help, applies);
}
template <typename Enum>
[[nodiscard]] ParameterSpec choice(Key<Enum> key, Text label, Text help, Applies applies = nullptr,
                                   WhyNot why_not = nullptr) {
  const std::vector<std::string> names = choice_names<Enum>();
  ParameterSpec spec = choice(key.data(), label, {names.front().c_str()}, help, applies, why_not);
  spec.choices = names;
  return spec;
}

[[nodiscard]] inline ParameterSpec with_role(Role role, ParameterSpec spec) {
  spec.role = role;
  return spec;
}
/// For those that have none yet.
[[nodiscard]] inline Rows with_role(Role role, Rows rows) {
  for (ParameterSpec& spec : rows) {
    if (spec.role == Role::setting) spec.role = role;
  }
  return rows;
}

/// Noise that tuning may fit, within `bounds`: wide enough for any robot, and narrow enough for the algebra.
[[nodiscard]] inline ParameterSpec fitted(Role role, Range bounds, ParameterSpec spec) {
  spec.role = role;
  spec.fit = bounds;
  return spec;
}
[[nodiscard]] inline ParameterSpec variance(ParameterSpec spec) {
  spec.is_variance = true;
  return spec;
}

[[nodiscard]] inline ParameterSpec per_stream(ParameterSpec spec) {
  spec.per_stream = true;
  return spec;
}
[[nodiscard]] inline Rows per_stream(Rows rows) {
  for (ParameterSpec& spec : rows) spec.per_stream = true;
  return rows;
}

// Bounds of a fit, by what the noise is of.
inline constexpr Range length_noise{1e-6, 100};    // [m], or [m/s]
inline constexpr Range position_noise{1e-4, 1e4};  // [m]
inline constexpr Range angle_noise{1e-6, 20};      // [rad], or [rad/s]
inline constexpr Range noise_ratio{1e-9, 1e3};     // a variance for each unit of motion

}  // namespace slamscope::table
