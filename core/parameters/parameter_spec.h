#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "core/log/log_traits.h"

namespace slamscope {

class Parameters;

enum class Task { slam, localization, mapping, odometry };

enum class ParameterType {
  number,
  integer,
  flag,    ///< "true" or "false"
  choice,  ///< one of `choices`
  text,    ///< a list, in the syntax that its help gives
  path,    ///< a file, relative to the scenario file that names it
};

enum class Scale { linear, log };

struct Range {
  double low = 0;
  double high = 0;
};

/// What a parameter is for. Tuning, the mistakes and the window go by this, never by its name.
enum class Role {
  setting,
  motion_noise,
  sensor_noise,  ///< of sightings
  aid_noise,     ///< of GPS, compass or gyro
  start,
  start_noise,
  geometry,  ///< of the vehicle
  mounting,
  clock,
  calibration,
  true_noise,  ///< the simulator's
  simulator,
  import,
  debug,
};

using Applies = bool (*)(const Parameters&, const LogTraits&);
/// Why a choice cannot be used with this log and these parameters; empty if it can.
using WhyNot = std::string (*)(std::string_view choice, const Parameters&, const LogTraits&);

/// One row of the parameter table, from which flags, scenario files, sliders, tooltips and docs all come.
struct ParameterSpec {
  std::string name;   ///< "section.key"
  std::string label;  ///< a few words for a slider
  ParameterType type = ParameterType::number;
  std::string unit = {};  ///< SI. A unit that starts with "rad" accepts "deg" and is shown in degrees.
  std::string default_value = {};
  Range valid = {};   ///< anything outside is refused
  Range slider = {};  ///< the useful part of `valid`
  Scale scale = Scale::linear;
  std::vector<std::string> choices = {};
  std::string help = {};
  Applies applies = nullptr;  ///< null: always
  WhyNot why_not = nullptr;
  /// A second condition, which the table adds: that the row's model is chosen, or its twin is in use.
  std::function<bool(const Parameters&, const LogTraits&)> only_if = nullptr;
  std::string why_not_zero = {};  ///< if there is a reason, 0 is refused with it
  std::string group = {};         ///< the heading that the window folds it under, if not its section
  Role role = Role::setting;
  Range fit = {};            ///< of noise: the bounds of a fit
  bool is_variance = false;  ///< of noise: else it is a standard deviation
  bool per_stream = false;   ///< "section.key" is the first stream's, and "section.NAME.key" another's
  std::string stream = {};   ///< that NAME

  [[nodiscard]] bool is_fitted_noise() const {
    return role == Role::motion_noise || role == Role::sensor_noise || role == Role::aid_noise;
  }

  [[nodiscard]] std::string_view section() const { return std::string_view(name).substr(0, name.find('.')); }
  [[nodiscard]] bool is_angle() const { return unit.starts_with("rad"); }
};

/// Every parameter, in the order of the window's panel. Registering a model appends to it, and moves no row.
[[nodiscard]] const std::vector<ParameterSpec>& parameter_table();

/// Null if there is no such parameter. It knows "sensor.NAME.KEY" for any NAME.
[[nodiscard]] const ParameterSpec* find_parameter(std::string_view name);

/// Throws an InputError that names the nearest real parameter.
[[nodiscard]] const ParameterSpec& parameter(std::string_view name);

}  // namespace slamscope
