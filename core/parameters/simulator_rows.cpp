#include "core/parameters/model_table.h"
#include "core/parameters/robot_rows.h"
#include "core/parameters/rows.h"
#include "core/parameters/twins.h"

namespace slamscope::table {
namespace {

using P = const Parameters&;
using L = const LogTraits&;

bool simulated(P /*p*/, L log) { return log.simulated; }
bool simulates_walls(P p, L log) { return log.simulated && sees_walls(p); }
bool may_scan_trunks(P p, L log) { return log.simulated && sees_points(p); }
bool scans_trunks(P p, L log) { return may_scan_trunks(p, log) && p[key::sim::scans]; }
bool simulates_scans(P p, L log) { return simulates_walls(p, log) || scans_trunks(p, log); }
bool simulates_gps(P p, L log) { return log.simulated && p[key::sim::gps]; }
bool has_driver(P p, L log) { return log.simulated && p[key::sim::controls].empty(); }
bool drives_by(P p, L log, DriverKind driver) { return has_driver(p, log) && p[key::sim::driver] == driver; }
bool kidnaps(P p, L log) { return log.simulated && p[key::sim::kidnap_step] > 0; }

bool lays_out_landmarks(P p, L log) {
  return log.simulated && !simulates_walls(p, log) && p[key::sim::map].empty();
}

bool generates_landmarks(P p, L log) {
  return lays_out_landmarks(p, log) && p[key::sim::world] != WorldLayout::placed;
}

bool seeks_waypoints(P p, L log) {
  return drives_by(p, log, DriverKind::random) || drives_by(p, log, DriverKind::tour) ||
         drives_by(p, log, DriverKind::waypoints);
}

bool drives_a_shape(P p, L log) {
  return has_driver(p, log) && !seeks_waypoints(p, log) && p[key::sim::driver] != DriverKind::keys;
}

constexpr Range any_seed{0, 2147483647};
constexpr Range any_step{0, 500000};
constexpr Range zero_to_one{0, 1};

Rows seed_rows() {
  return {
      integer(key::sim::seed, "Noise seed", "1", any_seed, {1, 100},
              "Another seed gives other random noise. The world and the route have their own seeds.",
              simulated),
      text(key::sim::sensors, "Sensors",
           "Names for the robot's sensors, such as \"lidar, camera\". The first is described by sensor.KEY "
           "and sim.KEY, "
           "and each other by sensor.NAME.KEY and sim.NAME.KEY. Sensors that see the same kind of landmark "
           "share the world of the first of them.",
           [](P p, L log) { return log.simulated && !p[key::sim::sensors].empty(); }),
      flag(key::sim::link, "Noise as assumed", true,
           "The true noise is the noise that the filter assumes. Turn it off to set the two apart.",
           simulated),
  };
}

Rows world_rows() {
  Rows rows = per_stream(Rows{
      choice(key::sim::world, "Landmarks",
             "Where the landmarks stand: at random, on a grid, on a circle, or as listed (sim.landmarks).",
             lays_out_landmarks),
      integer(key::sim::landmark_count, "Count", "20", {0, 10000}, {1, 400}, "How many landmarks there are.",
              generates_landmarks),
      number(key::sim::world_size, "World size", "m", "20", {0.01, 1e6}, {2, 500}, Scale::log,
             "Side of the square, centred on the origin, that holds the landmarks and the random waypoints.",
             [](P p, L log) { return generates_landmarks(p, log) || drives_by(p, log, DriverKind::random); }),
      integer(
          key::sim::map_seed, "Map seed", "5489", any_seed, {1, 10000},
          "Another seed gives other random landmarks. 5489 gives the map of the Robotics Toolbox exercises.",
          [](P p, L log) {
            return generates_landmarks(p, log) && p[key::sim::world] == WorldLayout::random;
          }),
      text(
          key::sim::landmarks, "Placed landmarks",
          "Landmarks as \"id x y\", separated by semicolons. A tag's φ and then a trunk's diameter may "
          "follow.",
          [](P p, L log) { return lays_out_landmarks(p, log) && p[key::sim::world] == WorldLayout::placed; }),
      text(key::sim::walls, "Walls",
           "Chains of walls as \"x1 y1 x2 y2 …\", separated by semicolons. Walls are numbered from 1.",
           simulates_walls),
  });
  rows.push_back(path(key::sim::map, "Map file",
                      "A log or table whose true map replaces the first sensor's landmarks.", simulated));
  return rows;
}

Rows driver_rows() {
  return {
      choice(
          key::sim::robot, "Robot",
          "What the odometry reports: distance and turn, a relative pose, each wheel's travel, or speed and "
          "steering.",
          has_driver),
      choice(key::sim::driver, "Driver",
             "Random waypoints, a nearest-neighbour tour of the landmarks, a list of waypoints, a shape, or "
             "a recorded drive (sim.waypoints, sim.keys).",
             has_driver),
      integer(key::sim::steps, "Steps", "1000", any_step, {10, 5000},
              "The drive ends after this many steps, or sooner if its laps are done.",
              [](P p, L log) { return has_driver(p, log) && p[key::sim::driver] != DriverKind::keys; }),
      integer(key::sim::laps, "Laps", "1", {0, 100000}, {0, 20},
              "How often the route is driven; 0 goes on until the steps run out.",
              [](P p, L log) {
                return has_driver(p, log) && p[key::sim::driver] != DriverKind::keys &&
                       p[key::sim::driver] != DriverKind::random;
              }),
      integer(key::sim::path_seed, "Route seed", "1", any_seed, {1, 100},
              "Another seed gives other random waypoints, or other errors in the tour's rough map.",
              [](P p, L log) {
                return drives_by(p, log, DriverKind::random) || drives_by(p, log, DriverKind::tour);
              }),
      number(key::sim::shape_size, "Shape size", "m", "8", {1e-3, 1e6}, {0.5, 100}, Scale::log,
             "Width of the square, the octagon, the circle or each loop of the eight.", drives_a_shape),
      number(key::sim::reach, "Reach", "m", "1.7", {1e-3, 1e6}, {0.05, 20}, Scale::log,
             "A waypoint counts as reached within this distance.", seeks_waypoints),
      sigma(key::sim::tour_error, "Rough map σ", "m", "0.2", {0.01, 5},
            "Error of the rough map from which the tour is planned.",
            [](P p, L log) { return drives_by(p, log, DriverKind::tour); }),
      number(key::sim::max_step, "Step limit", "m", "0.1", {1e-6, 1e3}, {0.01, 2}, Scale::log,
             "The furthest that the robot moves in one step.", has_driver),
      number(key::sim::max_turn, "Turn limit", "rad", "0.0546", {1e-6, 3}, {0.005, 0.8}, Scale::log,
             "The most that the robot turns in one step.", has_driver),
      number(key::sim::period, "Step time", "s", "0.1", {1e-4, 1e4}, {0.01, 1}, Scale::log,
             "Time between two odometry readings.", has_driver),
      text(key::sim::waypoints, "Waypoints",
           "Each as \"x y\" or as a landmark's id, separated by semicolons.",
           [](P p, L log) { return drives_by(p, log, DriverKind::waypoints); }),
      text(key::sim::keys, "Recorded drive",
           "Stretches as \"steps forward turn\", separated by semicolons; forward and turn are shares of "
           "their "
           "limits, from -1 to 1. A holonomic robot may add a share to the left.",
           [](P p, L log) { return drives_by(p, log, DriverKind::keys); }),
      path(key::sim::controls, "Controls file",
           "A log whose controls are the true path. It replaces the robot, the driver and the step count.",
           simulated),
  };
}

Rows sensing_rows() {
  return {
      per_stream(choice(key::sim::report, "Report",
                        "Whether the sensor reports all landmarks in view, or one of them at random.",
                        [](P p, L log) { return log.simulated && !simulates_scans(p, log); })),
      per_stream(number(
          key::sim::sensor_period, "Sensor period", "s", "0", {0, 1e6}, {0, 2}, Scale::linear,
          "Time between two readings of the sensor, on its own clock; 0 reads after every step.", simulated)),
      per_stream(number(key::sim::miss, "Missed", "share", "0", zero_to_one, zero_to_one, Scale::linear,
                        "The chance that a landmark in view, or one beam of a scan, gives nothing.",
                        simulated)),
      per_stream(
          number(key::sim::clutter, "False positives", "per scan", "0", {0, 100}, {0, 5}, Scale::linear,
                 "The mean number of sightings, or of beams' returns, where there is nothing.", simulated)),
      per_stream(flag(key::sim::hide_ids, "Hide ids", false,
                      "The filter must find its own matches; the true ids are kept to score them.",
                      simulated)),
      per_stream(flag(
          key::sim::scans, "Raw scans", false,
          "Landmarks are tree trunks, and the sensor is a laser scanner in whose scans they must be found.",
          may_scan_trunks)),
      per_stream(integer(key::sim::beams, "Beams", "361", {2, 4096}, {31, 1081},
                         "Beams of a scan, spread over the field of view.", simulates_scans)),
      per_stream(sigma(key::sim::sigma_beam, "σ beam", "m", "0.02", {1e-3, 0.3},
                       "Noise on the range of each beam.", simulates_scans)),
      flag(key::sim::gps, "GPS receiver", false, "The robot gets position fixes.", simulated),
      number(key::sim::gps_period, "GPS period", "s", "1", {0, 1e6}, {0.1, 20}, Scale::log,
             "Time between two fixes, on the receiver's own clock.", simulates_gps),
      number(key::sim::gps_outage, "GPS outage", "share", "0", zero_to_one, zero_to_one, Scale::linear,
             "The share of the time without fixes, at the end of each outage cycle (sim.gps_cycle).",
             simulates_gps),
      number(key::sim::gps_cycle, "Outage every", "s", "60", {1e-3, 1e9}, {5, 600}, Scale::log,
             "Time from one outage to the next.",
             [](P p, L log) { return simulates_gps(p, log) && p[key::sim::gps_outage] > 0; }),
      number(key::sim::gps_outliers, "GPS outliers", "share", "0", zero_to_one, {0, 0.5}, Scale::linear,
             "The chance that a fix has ten times the usual error.", simulates_gps),
      flag(key::sim::gyro, "Gyro", false, "The robot reads its turn rate with each odometry reading.",
           simulated),
      flag(key::sim::compass, "Compass", false,
           "The robot reads its heading with each reading of the first sensor.", simulated),
  };
}

Rows mishap_rows() {
  constexpr Range jump{-1e6, 1e6};
  return {
      per_stream(number(key::sim::outliers, "Wild sightings", "share", "0", zero_to_one, {0, 0.5},
                        Scale::linear, "The chance that a sighting keeps its id but points anywhere in view.",
                        [](P p, L log) { return log.simulated && !simulates_scans(p, log); })),
      integer(key::sim::repeats, "Repeats", "0", {0, 1000}, {0, 10},
              "Each sensor reading and each fix is logged again with this many odometry readings, unless a "
              "new one comes.",
              simulated),
      number(key::sim::bias_distance, "Distance bias", "share", "0", {-1, 10}, {-0.2, 0.2}, Scale::linear,
             "Odometry overstates every distance by this share; the older form of the true distance scale "
             "(sim.distance_scale).",
             [](P p, L log) { return log.simulated && p[key::sim::bias_distance] != 0; }),
      number(key::sim::bias_turn, "Turn per metre", "rad/m", "0", {-10, 10}, {-0.05, 0.05}, Scale::linear,
             "Odometry reports this much extra turn to the left for each metre.", simulated),
      integer(key::sim::slip_step, "Wheel slip at", "0", any_step, {0, 1000},
              "From this step the wheels spin while the robot stays put; 0 for never.", simulated),
      integer(key::sim::slip_length, "Slip lasts", "10", {1, any_step.high}, {1, 100},
              "How many steps the wheel slip lasts.",
              [](P p, L log) { return log.simulated && p[key::sim::slip_step] > 0; }),
      integer(key::sim::kidnap_step, "Kidnap at", "0", any_step, {0, 1000},
              "In this step the robot is carried off, and odometry does not notice; 0 for never.", simulated),
      number(key::sim::kidnap_x, "Carried in x", "m", "3", jump, {-10, 10}, Scale::linear,
             "How far the kidnapping moves the robot along x.", kidnaps),
      number(key::sim::kidnap_y, "Carried in y", "m", "-2", jump, {-10, 10}, Scale::linear,
             "How far the kidnapping moves the robot along y.", kidnaps),
      number(key::sim::kidnap_theta, "Turned by", "rad", "0", {-100, 100}, {-pi, pi}, Scale::linear,
             "How far the kidnapping turns the robot.", kidnaps),
  };
}

Rows fault_rows() {
  Rows rows = {
      flag(robot_link, "Robot as assumed", true,
           "The true mounting, clocks and calibration are those that the filter assumes. Setting a true "
           "value turns this off, and so does giving the simulator its own noise (sim.link=false).",
           simulated)};
  for (const Rows& part : {twin_rows(robot_link), mishap_rows()})
    rows.insert(rows.end(), part.begin(), part.end());
  for (ParameterSpec& spec : rows) spec.group = planted_group;
  return rows;
}

}  // namespace

Rows simulator_rows() {
  Rows rows;
  for (const Rows& part :
       {seed_rows(), twin_rows(noise_link), world_rows(), driver_rows(), sensing_rows(), fault_rows()}) {
    rows.insert(rows.end(), part.begin(), part.end());
  }
  return with_role(Role::simulator, std::move(rows));
}

}  // namespace slamscope::table
