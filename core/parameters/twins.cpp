#include "core/parameters/twins.h"

#include <algorithm>

#include "core/parameters/keys.h"
#include "core/parameters/robot_rows.h"
#include "core/parameters/stream_parameters.h"

namespace slamscope::table {
namespace {

bool has_receiver(const Parameters& /*p*/, const LogTraits& log) { return log.has_gps; }
bool has_compass(const Parameters& /*p*/, const LogTraits& log) { return log.has_compass; }
bool has_gyro(const Parameters& /*p*/, const LogTraits& log) { return log.has_gyro; }

std::vector<Twin>& all_twins() {
  using namespace key;
  static std::vector<Twin> all = {
      {std::string(motion::noise), std::string(key::sim::noise), noise_link},
      {motion::sigma_distance, key::sim::sigma_distance, noise_link},
      {motion::sigma_turn, key::sim::sigma_turn, noise_link},
      {motion::sigma_v, key::sim::sigma_v, noise_link},
      {motion::sigma_omega, key::sim::sigma_omega, noise_link},
      {motion::sigma_steering, key::sim::sigma_steering, noise_link},
      {motion::k_right, key::sim::k_right, noise_link},
      {motion::k_left, key::sim::k_left, noise_link},
      {motion::sigma_xy, key::sim::sigma_xy, noise_link},
      {motion::sigma_theta, key::sim::sigma_theta, noise_link},
      {motion::sigma_lateral, key::sim::sigma_lateral, noise_link},
      {sensor::sigma_range, key::sim::sigma_range, noise_link},
      {sensor::sigma_bearing, key::sim::sigma_bearing, noise_link},
      {sensor::sigma_tag_xy, key::sim::sigma_tag_xy, noise_link},
      {sensor::sigma_tag_theta, key::sim::sigma_tag_theta, noise_link},
      {gps::sigma, key::sim::sigma_gps, noise_link, has_receiver},
      {compass::sigma, key::sim::sigma_compass, noise_link, has_compass},
      {gyro::sigma, key::sim::sigma_gyro, noise_link, has_gyro},
      {motion::alpha_distance, key::sim::alpha_distance, noise_link},
      {motion::alpha_distance_by_turn, key::sim::alpha_distance_by_turn, noise_link},
      {motion::alpha_turn_by_distance, key::sim::alpha_turn_by_distance, noise_link},
      {motion::alpha_turn, key::sim::alpha_turn, noise_link},
      {sensor::offset, key::sim::sensor_offset, robot_link},
      {sensor::offset_left, key::sim::sensor_offset_left, robot_link},
      {sensor::yaw, key::sim::sensor_yaw, robot_link},
      {sensor::mirrored, key::sim::sensor_mirrored, robot_link},
      {sensor::bearing_scale, key::sim::bearing_scale, robot_link},
      {sensor::delay, key::sim::sensor_delay, robot_link},
      {sensor::range_scale, key::sim::range_scale, robot_link},
      {sensor::range_bias, key::sim::range_bias, robot_link},
      {motion::distance_scale, key::sim::distance_scale, robot_link},
      {motion::speed_bias, key::sim::speed_bias, robot_link},
      {motion::turn_scale, key::sim::turn_scale, robot_link},
      {motion::turn_bias, key::sim::turn_bias, robot_link},
      {motion::drift_angle, key::sim::drift_angle, robot_link},
      {gps::offset, key::sim::gps_offset, robot_link, has_receiver},
      {gps::offset_left, key::sim::gps_offset_left, robot_link, has_receiver},
      {gps::delay, key::sim::gps_delay, robot_link, has_receiver},
      {compass::offset, key::sim::compass_offset, robot_link, has_compass},
      {compass::scale, key::sim::compass_scale, robot_link, has_compass},
      {gyro::bias, key::sim::gyro_bias, robot_link, has_gyro},
      {truth::delay, key::sim::truth_delay, robot_link},
  };
  return all;
}

bool twin_is_in_use(const Twin& twin, const Parameters& p, const LogTraits& log) {
  if (!log.simulated || p.flag(twin.link)) return false;
  if (twin.is_simulated != nullptr) return twin.is_simulated(p, log);
  const ParameterSpec& assumed = parameter(twin.assumed);
  if (twin.link == robot_link) return p.applies(assumed, log);
  if (assumed.per_stream && log.has_scans) return false;
  if (p[key::sim::noise] == p[key::motion::noise]) return p.applies(assumed, log);
  Parameters actual = p;
  actual.set(key::motion::noise, p[key::sim::noise]);
  return actual.applies(assumed, log);
}

}  // namespace

const std::vector<Twin>& twins() { return all_twins(); }

void add_twins(std::span<const Twin> more) {
  all_twins().insert(all_twins().end(), more.begin(), more.end());
}

ParameterSpec twin_row(ParameterSpec assumed, const Twin& twin) {
  ParameterSpec spec = std::move(assumed);
  spec.help = "The simulator's true value, used once it is unlinked from the one that the filter assumes (" +
              twin.link + "=false, " + twin.assumed + ").";
  spec.name = twin.actual;
  if (twin.link == robot_link) {
    spec.group = planted_group;
  } else {
    spec.label = spec.name == key::sim::noise ? "True noise on" : "True " + spec.label;
  }
  spec.role = spec.is_fitted_noise() ? Role::true_noise : Role::simulator;
  spec.applies = nullptr;
  spec.only_if = [twin](const Parameters& p, const LogTraits& log) { return twin_is_in_use(twin, p, log); };
  return spec;
}

Rows twin_rows(std::string_view link) {
  Rows originals;
  for (const Rows& part : {motion_rows(), sensor_rows(), robot_rows()})
    originals.insert(originals.end(), part.begin(), part.end());
  Rows rows;
  for (const Twin& twin : twins()) {
    const auto original = std::find_if(originals.begin(), originals.end(),
                                       [&](const ParameterSpec& row) { return row.name == twin.assumed; });
    if (twin.link == link && original != originals.end()) rows.push_back(twin_row(*original, twin));
  }
  return rows;
}

std::vector<Twin> twins_of_all_streams(const Parameters& parameters) {
  std::vector<Twin> all = twins();
  const std::vector<std::string> names = simulated_stream_names(parameters);
  for (const std::string& stream : std::span(names).subspan(1)) {
    for (const Twin& twin : twins()) {
      if (parameter(twin.assumed).per_stream)
        all.push_back({name_in_stream(twin.assumed, stream), name_in_stream(twin.actual, stream), twin.link});
    }
  }
  return all;
}

Assignments unlink(const Parameters& parameters, std::string_view link) {
  Assignments changes{{std::string(link), "false"}};
  const bool linked = parameters.flag(link);
  for (const Twin& twin : twins_of_all_streams(parameters)) {
    if (twin.link != link) continue;
    // The robot's twins are stated even where they are apart already, for implied_links().
    if (linked || link == robot_link)
      changes[twin.actual] = parameters.text(linked ? twin.assumed : twin.actual);
  }
  return changes;
}

Assignments implied_links(const Parameters& parameters, const Assignments& stated) {
  Assignments implied;
  const bool plants_a_fault = std::ranges::any_of(twins_of_all_streams(parameters), [&](const Twin& twin) {
    return twin.link == robot_link && stated.contains(twin.actual);
  });
  if (stated.contains(robot_link) || (parameters.flag(noise_link) && !plants_a_fault)) return implied;
  implied[robot_link] = "false";
  // Scenarios that name no true offset have always had their sensor where the filter believes it.
  if (!stated.contains(key::sim::sensor_offset))
    implied[key::sim::sensor_offset] = parameters.text(key::sensor::offset);
  return implied;
}

}  // namespace slamscope::table
