#include "core/experiment/robot_description.h"

#include <algorithm>

#include "core/io/files/input_file.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

bool is_any_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::count(names, name) > 0;
}

bool describes_the_robot(const std::string& name) {
  const ParameterSpec& spec = plain_row(parameter(name));
  if (belongs_to_one_log(name)) return false;
  return spec.is_fitted_noise() || spec.role == Role::geometry || spec.role == Role::mounting ||
         spec.role == Role::clock || spec.role == Role::calibration || spec.role == Role::import ||
         is_any_of(spec.name, {key::motion::noise, key::sensor::mask, key::sensor::min_range,
                               key::sensor::sweep, key::association::robust, key::filter::drop_repeats});
}

}  // namespace

bool belongs_to_one_log(const std::string& name) {
  return is_any_of(parameter(name).section(), {"start", "debug", "sim"}) ||
         is_any_of(name, {key::import::truth, key::import::estimate, key::motion::jumps, key::motion::ignore,
                          key::gps::ignore});
}

Source open_source_like(const std::string& name, const std::filesystem::path& description,
                        const Assignments& flags, const Progress& progress) {
  Assignments robot = with_implied_values(read_scenario(description)).parameters;
  std::erase_if(robot, [](const auto& entry) { return !describes_the_robot(entry.first); });
  Source source = open_source(name, overlay(robot, flags), progress);
  if (!source.recorded) throw InputError(name + " is simulated, and so has a robot of its own");
  auto log = std::make_shared<Log>(*source.recorded);
  log->files.push_back(description);
  log->account.assumed.push_back(log->notices.emplace_back(
      "The robot's geometry, mounting, clocks, calibration and noise are those of " + name_of(description) +
      "."));
  source.recorded = std::move(log);
  return source;
}

}  // namespace slamscope
