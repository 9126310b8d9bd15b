#include "core/parameters/twins.h"

#include <algorithm>

#include "core/parameters/robot_rows.h"
#include "core/parameters/simulator_twins.h"

namespace slamscope::table {
namespace {

/// "sensor.yaw" has the twin "sim.sensor_yaw"; a key that needs no section, "motion.turn_bias", has
/// "sim.turn_bias".
std::string planted_name(const ParameterSpec& spec) {
  const std::string key = spec.name.substr(spec.section().size() + 1);
  const bool stands_alone =
      spec.section() == "motion" || key.starts_with("range_") || key.starts_with("bearing_");
  return "sim." + (stands_alone ? key : std::string(spec.section()) + "_" + key);
}

std::vector<Twin>& all_twins() {
  static std::vector<Twin> all = [] {
    std::vector<Twin> builtin;
    builtin.reserve(std::size(simulator_twins));
    for (const SimulatorTwin& twin : simulator_twins)
      builtin.push_back({twin.assumed, twin.actual, noise_link});
    for (const std::string key :
         {"alpha_distance", "alpha_distance_by_turn", "alpha_turn_by_distance", "alpha_turn"})
      builtin.push_back({"motion." + key, "sim." + key, noise_link});
    for (const ParameterSpec& spec : robot_rows())
      builtin.push_back({spec.name, planted_name(spec), robot_link});
    return builtin;
  }();
  return all;
}

bool twin_is_in_use(const Twin& twin, const Parameters& p, const LogTraits& log) {
  if (!log.simulated || p.flag(twin.link)) return false;
  const ParameterSpec& assumed = parameter(twin.assumed);
  // A receiver or a compass is simulated whether or not the filter uses it.
  if (assumed.section() == "gps") return log.has_gps;
  if (assumed.section() == "compass") return log.has_compass;
  if (twin.link == robot_link) return p.applies(assumed, log);
  if (assumed.section() == "sensor" && log.has_scans) return false;
  if (p.text("sim.noise") == p.text("motion.noise")) return p.applies(assumed, log);
  Parameters actual = p;
  actual.set("motion.noise", p.text("sim.noise"));
  return actual.applies(assumed, log);
}

}  // namespace

const std::vector<Twin>& twins() { return all_twins(); }

void add_twins(std::span<const Twin> more) {
  all_twins().insert(all_twins().end(), more.begin(), more.end());
}

ParameterSpec twin_row(ParameterSpec assumed, const Twin& twin) {
  ParameterSpec spec = std::move(assumed);
  spec.help = "What the simulator uses in place of " + twin.assumed + " while " + twin.link + " is off.";
  spec.name = twin.actual;
  if (twin.link == robot_link) {
    spec.group = planted_group;
  } else {
    spec.label = spec.name == "sim.noise" ? "True noise on" : "True " + spec.label;
  }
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

Assignments unlink(const Parameters& parameters, std::string_view link) {
  Assignments changes{{std::string(link), "false"}};
  const bool linked = parameters.flag(link);
  for (const Twin& twin : twins()) {
    if (twin.link != link) continue;
    // The robot's twins are stated even where they are apart already, for implied_links().
    if (linked || link == robot_link)
      changes[twin.actual] = parameters.text(linked ? twin.assumed : twin.actual);
  }
  return changes;
}

Assignments implied_links(const Parameters& parameters, const Assignments& stated) {
  Assignments implied;
  const bool plants_a_fault = std::any_of(twins().begin(), twins().end(), [&](const Twin& twin) {
    return twin.link == robot_link && stated.contains(twin.actual);
  });
  if (stated.contains(robot_link) || (parameters.flag(noise_link) && !plants_a_fault)) return implied;
  implied[robot_link] = "false";
  // Scenarios that name no true offset have always had their sensor where the filter believes it.
  if (!stated.contains("sim.sensor_offset")) implied["sim.sensor_offset"] = parameters.text("sensor.offset");
  return implied;
}

}  // namespace slamscope::table
