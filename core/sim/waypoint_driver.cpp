#include <algorithm>
#include <cmath>
#include <utility>

#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "core/sim/driver.h"
#include "core/sim/random.h"
#include "core/sim/world.h"

namespace slamscope::sim {
namespace {

/// One step towards a goal given in the robot's frame.
Command steer(const Robot& robot, const Point& goal) {
  const double distance = goal.norm();
  const double bearing = std::atan2(goal.y(), goal.x());
  const double step = std::min(robot.max_step(), distance);
  const double turn = std::clamp(bearing, -robot.max_turn(), robot.max_turn());
  if (robot.kind() == ControlKind::relative_pose) {
    return {step * std::cos(bearing), turn, step * std::sin(bearing)};
  }
  // A goal inside the turning circle would be orbited for ever: drive clear of it first, or slow down.
  if (robot.turning_radius() > 0) {
    const double radius = std::max(robot.turning_radius(), robot.max_step() / robot.max_turn());
    const Point centre = Point(0, std::copysign(radius, bearing)) - robot.lever();
    if ((goal - centre).norm() < centre.norm()) return {step, 0};
    // Turning also swings the pose sideways, which takes up part of the bearing.
    const double needed = bearing * distance / (distance + robot.lever().norm());
    return {step, std::clamp(needed, -robot.max_turn(), robot.max_turn())};
  }
  const double radius_to_goal = distance / std::max(2 * std::abs(std::sin(bearing)), 1e-9);
  return {std::min(step, radius_to_goal * robot.max_turn()), turn};
}

class RandomDriver final : public Driver {
 public:
  RandomDriver(const Parameters& parameters, const Robot& robot)
      : robot_(robot),
        random_(parameters[key::sim::path_seed], Stream::route),
        half_width_(0.45 * parameters[key::sim::world_size]),
        reach_(parameters[key::sim::reach]) {}

  std::optional<Command> next(const Pose& pose) override {
    if (goals_.empty() || (goals_.back() - pose.head<2>()).norm() <= reach_) {
      const double x = random_.uniform(-half_width_, half_width_);
      goals_.emplace_back(x, random_.uniform(-half_width_, half_width_));
    }
    return steer(robot_, to_local(pose, goals_.back()));
  }

  [[nodiscard]] std::vector<Point> waypoints() const override { return goals_; }

 private:
  Robot robot_;
  Random random_;
  double half_width_;
  double reach_;
  std::vector<Point> goals_;
};

class RouteDriver final : public Driver {
 public:
  RouteDriver(const Parameters& parameters, const Robot& robot, std::vector<Point> route)
      : robot_(robot),
        route_(std::move(route)),
        laps_(parameters[key::sim::laps]),
        reach_(parameters[key::sim::reach]) {}

  std::optional<Command> next(const Pose& pose) override {
    for (std::size_t tried = 0; tried < route_.size(); ++tried, ++reached_) {
      if (laps_ > 0 && reached_ >= laps_ * route_.size()) break;
      const Point goal = to_local(pose, route_[reached_ % route_.size()]);
      if (goal.norm() > reach_) return steer(robot_, goal);
    }
    return std::nullopt;
  }

  [[nodiscard]] std::vector<Point> waypoints() const override { return route_; }

 private:
  Robot robot_;
  std::vector<Point> route_;
  std::size_t laps_;
  double reach_;
  std::size_t reached_ = 0;
};

/// Always on to the nearest landmark not yet visited, as a rough map has them.
std::vector<Point> plan_tour(const Parameters& parameters, const std::vector<TrueLandmark>& landmarks) {
  const int seed = parameters[key::sim::path_seed];
  const double error = parameters[key::sim::tour_error];
  std::vector<Point> tour;
  for (const TrueLandmark& landmark : landmarks) {
    Random random(seed, Stream::route, landmark.id);
    const double x = random.normal();
    tour.emplace_back(position_of(landmark) + error * Point(x, random.normal()));
  }
  Point here(parameters[key::start::x], parameters[key::start::y]);
  for (auto stop = tour.begin(); stop != tour.end(); here = *stop++) {
    std::iter_swap(stop, std::min_element(stop, tour.end(), [&](const Point& a, const Point& b) {
                     return (a - here).squaredNorm() < (b - here).squaredNorm();
                   }));
  }
  return tour;
}

}  // namespace

std::vector<Point> listed_route(const Parameters& parameters, const std::vector<TrueLandmark>& landmarks,
                                std::vector<std::string>& notices) {
  std::vector<Point> route;
  for (const auto& row : parse_rows(key::sim::waypoints, parameters[key::sim::waypoints], 1, 2)) {
    if (row.size() == 2) {
      route.emplace_back(row[0], row[1]);
      if (route.back().norm() > 1e9) throw InputError("sim.waypoints: one lies over 1e9 m from the origin");
      continue;
    }
    const auto named = std::find_if(landmarks.begin(), landmarks.end(),
                                    [&](const TrueLandmark& landmark) { return landmark.id == row[0]; });
    if (named != landmarks.end()) {
      route.push_back(position_of(*named));
    } else {
      notices.push_back("The route leaves out landmark " + format_number(row[0]) +
                        ", which this world does not have.");
    }
  }
  return route;
}

std::unique_ptr<Driver> make_waypoint_driver(const Parameters& parameters, const Robot& robot, Log& log) {
  if (parameters[key::sim::driver] == DriverKind::random)
    return std::make_unique<RandomDriver>(parameters, robot);
  std::vector<Point> route = parameters[key::sim::driver] == DriverKind::tour
                                 ? plan_tour(parameters, log.landmarks)
                                 : listed_route(parameters, log.landmarks, log.notices);
  if (route.empty()) log.notices.emplace_back("The route has no waypoints, so the robot stays where it is.");
  return std::make_unique<RouteDriver>(parameters, robot, std::move(route));
}

}  // namespace slamscope::sim
