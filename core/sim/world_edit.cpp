#include "core/sim/world_edit.h"

#include <algorithm>
#include <cmath>

#include "core/parameters/keys.h"
#include "core/parameters/model_table.h"
#include "core/parameters/text.h"
#include "core/sim/robot.h"
#include "core/sim/world.h"

namespace slamscope::sim {

using NumberRows = std::vector<std::vector<double>>;

bool is_driven_by(const Parameters& parameters, DriverKind driver) {
  return parameters[key::sim::driver] == driver && parameters[key::sim::controls].empty();
}

bool is_driven_by(const Parameters& parameters, std::string_view driver) {
  return parameters.text(key::sim::driver) == driver && parameters[key::sim::controls].empty();
}

Assignments with_landmarks(const Parameters& parameters, const std::vector<TrueLandmark>& landmarks) {
  const bool tags = table::sighted(parameters) == SightingKind::tag;
  NumberRows rows;
  for (const TrueLandmark& landmark : landmarks) {
    const Vector3& value = landmark.value;
    const TrueLandmark plain = landmark_at(landmark.id, value.head<2>());
    const bool own_diameter = landmark.diameter > 0 && landmark.diameter != plain.diameter;
    rows.push_back({static_cast<double>(landmark.id), value.x(), value.y()});
    if (tags || own_diameter || value.z() != plain.value.z()) rows.back().push_back(value.z());
    if (own_diameter) rows.back().push_back(landmark.diameter);
  }
  return {assign(key::sim::world, WorldLayout::placed),
          {key::sim::landmarks, format_rows(rows)},
          {key::sim::map, ""}};
}

Assignments with_waypoints(const Parameters& parameters, const std::vector<Point>& waypoints) {
  const Robot robot(parameters, nullptr);
  const double full_turn =
      std::max(2 * pi / robot.max_turn(), 2 * pi * robot.turning_radius() / robot.max_step());
  NumberRows rows;
  double steps = 0;
  Point here(parameters[key::start::x], parameters[key::start::y]);
  for (const Point& waypoint : waypoints) {
    rows.push_back({waypoint.x(), waypoint.y()});
    steps += (waypoint - here).norm() / robot.max_step() + full_turn;
    here = waypoint;
  }
  Assignments changes{{key::sim::waypoints, format_rows(rows)}};
  if (!is_driven_by(parameters, DriverKind::waypoints)) {
    changes.insert({assign(key::sim::driver, DriverKind::waypoints),
                    {key::sim::controls, ""},
                    assign(key::sim::laps, 1)});
    // A clicked point is meant more exactly than a landmark to pass by.
    const double reach = std::max({3 * robot.max_step(), robot.turning_radius() / 2, 1e-3});
    if (reach < parameters[key::sim::reach]) changes[key::sim::reach] = format_number(reach, 3);
  }
  if (steps > parameters.number(key::sim::steps)) {
    changes[key::sim::steps] =
        format_number(std::min(std::ceil(steps), parameter(key::sim::steps).valid.high));
  }
  return changes;
}

Assignments with_walls(const Parameters& parameters, const std::vector<Segment>& walls) {
  NumberRows chains;
  for (const Segment& wall : walls) {
    const bool continues =
        !chains.empty() && chains.back().size() < 1000 && Point(&chains.back().back() - 1) == wall.from;
    if (!continues) chains.push_back({wall.from.x(), wall.from.y()});
    chains.back().insert(chains.back().end(), {wall.to.x(), wall.to.y()});
  }
  // An empty list would mean the default room.
  Assignments changes{{key::sim::walls, walls.empty() ? "0 0 0 0" : format_rows(chains)},
                      {key::sim::map, ""}};
  if (!table::sees_walls(parameters)) {
    changes.insert({assign(key::sensor::kind, SightingKind::wall),
                    assign(key::filter::kind, FilterKind::ekf),
                    {key::map::prior, ""}});
  }
  return changes;
}

Assignments with_new_drive() {
  return {assign(key::sim::driver, DriverKind::keys), {key::sim::keys, ""}, {key::sim::controls, ""}};
}

Assignments with_drive_step(const Parameters& parameters, Keys keys) {
  NumberRows rows;
  if (is_driven_by(parameters, DriverKind::keys))
    rows = parse_rows(key::sim::keys, parameters[key::sim::keys], 3, 4);
  std::vector<double> step{1, static_cast<double>(keys.forward), static_cast<double>(keys.turn)};
  if (keys.left != 0) step.push_back(keys.left);
  if (!rows.empty() && std::equal(step.begin() + 1, step.end(), rows.back().begin() + 1, rows.back().end())) {
    ++rows.back()[0];
  } else {
    rows.push_back(step);
  }
  return overlay(with_new_drive(), {{key::sim::keys, format_rows(rows)}});
}

}  // namespace slamscope::sim
