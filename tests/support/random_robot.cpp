#include "tests/support/random_robot.h"

#include <algorithm>
#include <array>
#include <map>

#include "core/math/pose.h"
#include "core/parameters/text.h"
#include "core/sim/random.h"

namespace slamscope::test {
namespace {

enum class Drive { velocities, increments, wheels, holonomic, car };
enum class Eyes { points, tags, bearings, ranges, none };

constexpr double track_width = 0.3;  // [m]
constexpr double wheelbase = 1.2;    // [m]

class Dice {
 public:
  Dice(unsigned seed, std::uint64_t purpose) : random_(static_cast<int>(seed), sim::Stream::route, purpose) {}

  double between(double low, double high) { return random_.uniform(low, high); }
  double by_ratio(double low, double high) { return std::exp(between(std::log(low), std::log(high))); }
  double either_way(double low, double high) {
    const double size = by_ratio(low, high);
    return chance(0.5) ? size : -size;
  }
  double normal(double sigma) { return sigma * random_.normal(); }
  bool chance(double probability) { return between(0, 1) < probability; }
  int below(std::size_t count) { return static_cast<int>(between(0, static_cast<double>(count))); }

 private:
  sim::Random random_;
};

struct Design {
  explicit Design(Dice dice)
      : drive(static_cast<Drive>(dice.below(5))),
        eyes(std::array{Eyes::points, Eyes::points, Eyes::points, Eyes::points, Eyes::points, Eyes::tags,
                        Eyes::bearings, Eyes::ranges, Eyes::none, Eyes::none}[dice.below(10)]),
        sees_halves(eyes == Eyes::bearings || eyes == Eyes::ranges),
        has_gps(eyes == Eyes::none || dice.chance(0.1)),
        has_compass(dice.chance(has_gps ? 0.6 : 0.05)),
        has_map(eyes != Eyes::none && dice.chance(sees_halves ? 0.8 : 0.45)),
        has_ids(sees_halves || dice.chance(0.6)),
        localizes(has_map && dice.chance(0.6)),
        drives_arcs(dice.chance(0.5)),
        period(std::array{0.05, 0.1, 0.1, 0.2}[dice.below(4)]),
        seconds(dice.between(100, 180)),
        steps_per_look(std::max(1, static_cast<int>(dice.between(0.2, 0.65) / period))),
        world(dice.between(8, 14)),
        speed(dice.between(0.5, 1.2)),
        speed_swing(dice.chance(0.25) ? 0 : dice.between(0.2, 0.7)),
        reach(dice.between(5, 9)),
        view(dice.chance(0.5) ? 2 * pi : pi),
        sigma_v(dice.by_ratio(0.02, 0.08)),
        sigma_omega(dice.by_ratio(0.01, 0.05)),
        sigma_range(dice.by_ratio(0.02, 0.12)),
        sigma_angle(dice.by_ratio(0.005, 0.03)),
        sigma_gps(dice.by_ratio(0.02, 0.6)),
        sigma_compass(dice.by_ratio(0.01, 0.06)) {}

  Drive drive;
  Eyes eyes;
  bool sees_halves;
  bool has_gps;
  bool has_compass;
  bool has_map;
  bool has_ids;
  bool localizes;
  bool drives_arcs;  ///< else each step moves and then turns
  double period;
  double seconds;
  int steps_per_look;
  double world;  ///< half its side [m]
  double speed;
  double speed_swing;
  double reach;
  double view;
  double sigma_v;
  double sigma_omega;
  double sigma_range;
  double sigma_angle;
  double sigma_gps;
  double sigma_compass;
};

/// Every fault's size, by the name of its parameter or, where there is none, of its cause.
class Faults {
 public:
  Faults(const Design& design, Dice dice, int count) {
    const bool sees = design.eyes != Eyes::none;
    const bool angles = sees && design.eyes != Eyes::ranges;
    const bool ranges = sees && design.eyes != Eyes::bearings;
    using Sizes = std::map<std::string, double>;
    const auto one = [](const char* name, double value) { return Sizes{{name, value}}; };
    const auto lever = [&](const std::string& section, double low, double high) {
      const double length = dice.by_ratio(low, high);
      const Point arm = length * direction(dice.between(-pi, pi));
      return Sizes{{section + ".offset", arm.x()}, {section + ".offset_left", arm.y()}};
    };
    const auto scale = [&](double low, double high, double unit) {
      return dice.chance(0.15) ? unit : std::exp(dice.either_way(low, high));
    };
    const auto delay = [&](double least) {
      return dice.chance(0.3) ? dice.either_way(1, 5)
                              : dice.either_way(std::max(least, 1.5 * design.period), 0.9);
    };
    const auto angle = [&](double least) {
      return dice.chance(0.4) ? wrap((1 + dice.below(3)) * pi / 2) : dice.either_way(least, 0.6);
    };
    const double turn_unit = dice.chance(0.5) || design.drive == Drive::wheels ? -1 : degrees(1);
    struct Kind {
      const char* cause;
      bool applies;
      Sizes sizes;
    };
    std::vector<Kind> kinds = {
        {"mirrored_bearing", angles, one("sensor.mirrored", 1)},
        {"sensor_yaw", angles, one("sensor.yaw", angle(0.06))},
        {"sensor_position", sees, lever("sensor", 0.2, 0.6)},
        {"sensor_delay", sees, one("sensor.delay", delay(0.2))},
        {"range_scale", ranges, one("sensor.range_scale", scale(0.04, 0.25, 1000))},
        {"range_bias", ranges, one("sensor.range_bias", dice.either_way(0.1, 0.4))},
        {"distance_scale", true, one("motion.distance_scale", scale(0.05, 0.3, 1000))},
        {"speed_bias", true, one("motion.speed_bias", dice.either_way(0.05, 0.2))},
        {"turn_scale", true, one("motion.turn_scale", scale(0.06, 0.3, turn_unit))},
        {"turn_bias", design.drive != Drive::car, one("motion.turn_bias", dice.either_way(0.01, 0.06))},
        {"drift_angle", true, one("motion.drift_angle", dice.either_way(0.06, 0.25))},
        {"gps_position", design.has_gps, lever("gps", 0.3 + design.sigma_gps, 1.5)},
        {"gps_delay", design.has_gps, one("gps.delay", delay(0.3 + design.sigma_gps / 2))},
        {"compass_offset", design.has_compass, one("compass.offset", angle(0.1))},
        {"outliers", true, one("outliers", dice.between(0.04, 0.1))},
        {"repeated_readings", design.steps_per_look > 1, one("repeated_readings", 1)},
        {"jump", true, one("jump", dice.between(0.2, 0.8) * design.seconds)},
        {"gap", true, one("gap", dice.between(0.2, 0.8) * design.seconds)},
        {"swapped_ids", design.has_map && design.has_ids && !design.sees_halves, one("swapped_ids", 1)}};
    std::erase_if(kinds, [](const Kind& kind) { return !kind.applies; });
    for (int i = 0; i < count; ++i) {
      const auto kind = kinds.begin() + dice.below(kinds.size());
      planted.push_back({kind->cause, {}});
      for (const auto& [name, size] : kind->sizes) {
        sizes_[name] = size;
        if (name.find('.') != std::string::npos) planted.back().values[name] = format_number(size);
      }
      kinds.erase(kind);
    }
  }

  double operator()(const std::string& name) const {
    return sizes_.contains(name) ? sizes_.at(name) : name.ends_with("_scale") ? 1 : 0;
  }

  std::vector<PlantedFault> planted;

 private:
  std::map<std::string, double> sizes_;
};

class TableWriter {
 public:
  using Cells = std::vector<std::pair<std::string, double>>;

  void add(const Cells& cells) {
    for (const auto& cell : cells) {
      if (std::find(columns_.begin(), columns_.end(), cell.first) == columns_.end())
        columns_.push_back(cell.first);
    }
    rows_.emplace_back(cells.begin(), cells.end());
  }

  [[nodiscard]] std::string text() {
    const auto time_of = [](const auto& row) { return row.contains("time") ? row.at("time") : 1e9; };
    std::stable_sort(rows_.begin(), rows_.end(),
                     [&](const auto& a, const auto& b) { return time_of(a) < time_of(b); });
    std::string text = join(columns_, ",") + '\n';
    for (const auto& row : rows_) {
      for (const std::string& column : columns_)
        text += (row.contains(column) ? format_number(row.at(column), 8) : "") + ',';
      text.back() = '\n';
    }
    return text;
  }

 private:
  std::vector<std::string> columns_;
  std::vector<std::map<std::string, double>> rows_;
};

class Journey {
 public:
  Journey(const Design& design, const Faults& faults, unsigned seed)
      : design_(design), fault_(faults), route_(seed, 2), noise_(seed, 3) {
    const auto count = static_cast<std::size_t>(design.world * design.world * route_.between(0.15, 0.3));
    while (design.eyes != Eyes::none && landmarks_.size() < count) {
      const Point spot = anywhere(1.15);
      const Vector3 place(spot.x(), spot.y(), route_.between(-pi, pi));
      if (std::none_of(landmarks_.begin(), landmarks_.end(),
                       [&](const Vector3& other) { return (other - place).head<2>().norm() < 1.2; }))
        landmarks_.push_back(place);
    }
    sightings_of_.resize(landmarks_.size());
    // With fixes and a map in one frame, the first fixes give the start; with a map alone, only localization
    // finds it.
    if (design.has_gps || design.localizes) {
      pose_.head<2>() = anywhere(0.5);
      pose_.z() = route_.between(-pi, pi);
    }
    goal_ = anywhere(1);
  }

  std::string table() {
    log_odometry(0, Vector3::Zero());
    for (int step = 1; step * design_.period < design_.seconds; ++step) {
      const double time = step * design_.period;
      const Vector3 rates = steer(time);
      move(rates, time);
      const double into_gap = time - fault_("gap");
      if (fault_("gap") == 0 || into_gap < 0 || into_gap > 6) log_odometry(time, rates);
      if (step % design_.steps_per_look == 0) look();
      if (step % design_.steps_per_look == 0 || fault_("repeated_readings") != 0) log_readings(time);
    }
    if (design_.has_map) log_map();
    return writer_.text();
  }

 private:
  Point anywhere(double share) {
    const double x = route_.between(-1, 1);
    return share * design_.world * Point(x, route_.between(-1, 1));
  }

  /// Forward, left and turn, per second.
  Vector3 steer(double time) {
    if ((goal_ - pose_.head<2>()).norm() < 3) goal_ = anywhere(1);
    const Point ahead = to_local(pose_, goal_);
    const double speed = design_.speed * (1 + design_.speed_swing * std::sin(time / 4));
    const double tightest = design_.drive == Drive::car ? speed / 2 : 0.6;
    turn_rate_ += std::min(1.0, 2 * design_.period) *
                  (std::clamp(std::atan2(ahead.y(), ahead.x()), -tightest, tightest) - turn_rate_);
    return {speed, design_.drive == Drive::holonomic ? 0.3 * design_.speed * std::sin(time / 3) : 0,
            turn_rate_};
  }

  void move(const Vector3& rates, double time) {
    const Vector3 step = design_.period * rates;
    const bool by_arc = design_.drives_arcs || design_.drive == Drive::wheels;
    pose_.head<2>() +=
        rotation(pose_.z() + fault_("motion.drift_angle") + (by_arc ? step.z() / 2 : 0)) * step.head<2>();
    pose_.z() += step.z();
    if (const double since = time - fault_("jump");
        fault_("jump") != 0 && since >= 0 && since < design_.period) {
      pose_.head<2>() += (1 + 6 * design_.sigma_gps * (design_.eyes == Eyes::none ? 1 : 0)) *
                         direction(route_.between(-pi, pi));
      pose_.z() += route_.between(-0.4, 0.4);
    }
  }

  void log_odometry(double time, const Vector3& rates) {
    const double dt = time == 0 ? 0 : design_.period;
    const double v = fault_("motion.distance_scale") * (rates.x() + noise_.normal(design_.sigma_v)) +
                     fault_("motion.speed_bias");
    const double left = fault_("motion.distance_scale") * (rates.y() + noise_.normal(design_.sigma_v));
    const double omega = fault_("motion.turn_scale") * (rates.z() + noise_.normal(design_.sigma_omega)) +
                         fault_("motion.turn_bias");
    const double steering = fault_("motion.turn_scale") * (std::atan2(wheelbase * rates.z(), rates.x()) +
                                                           noise_.normal(design_.sigma_omega));
    const std::array<TableWriter::Cells, 5> cells = {
        {{{"v", v}, {"omega", omega}},
         {{"distance", v * dt}, {"turn", omega * dt}},
         {{"s_right", (v + omega * track_width / 2) * dt}, {"s_left", (v - omega * track_width / 2) * dt}},
         {{"vx", v}, {"vy", left}, {"omega", omega}},
         {{"speed", v}, {"steering", steering}}}};
    add_row(time, cells[static_cast<int>(design_.drive)]);
  }

  void look() {
    sightings_.clear();
    const Pose sensor =
        compose(pose_, {fault_("sensor.offset"), fault_("sensor.offset_left"), fault_("sensor.yaw")});
    for (std::size_t i = 0; i < landmarks_.size(); ++i) {
      const Pose local = slamscope::between(sensor, landmarks_[i]);
      const double range = local.head<2>().norm();
      if (range < 0.6 || range > design_.reach ||
          std::abs(std::atan2(local.y(), local.x())) > design_.view / 2)
        continue;
      sightings_.push_back(sight(local));
      if (design_.has_ids) sightings_.back().emplace_back("id", i + 1);
      ++sightings_of_[i];
    }
    const double sigma = design_.sigma_gps * (noise_.chance(fault_("outliers")) ? noise_.between(15, 40) : 1);
    const double x = noise_.normal(sigma);
    fix_ =
        to_world(pose_, {fault_("gps.offset"), fault_("gps.offset_left")}) + Point(x, noise_.normal(sigma));
    heading_ = wrap(pose_.z() + fault_("compass.offset") + noise_.normal(design_.sigma_compass));
  }

  TableWriter::Cells sight(Pose local) {
    const double wild_range = noise_.between(0.6, design_.reach);
    if (noise_.chance(fault_("outliers")))
      local.head<2>() = wild_range * direction(design_.view * noise_.between(-0.5, 0.5));
    const double side = fault_("sensor.mirrored") != 0 ? -1 : 1;
    const auto as_read = [&](double range) {
      return fault_("sensor.range_scale") * range + fault_("sensor.range_bias");
    };
    if (design_.eyes == Eyes::tags) {
      for (int i = 0; i < 2; ++i) local[i] += noise_.normal(design_.sigma_range / 2);
      const Point place = as_read(local.head<2>().norm()) * local.head<2>().normalized();
      return {{"tag_x", place.x()},
              {"tag_y", side * place.y()},
              {"tag_theta", side * wrap(local.z() + noise_.normal(3 * design_.sigma_angle))}};
    }
    TableWriter::Cells cells;
    if (design_.eyes != Eyes::bearings)
      cells.emplace_back(
          "range", std::max(0.01, as_read(local.head<2>().norm() + noise_.normal(design_.sigma_range))));
    if (design_.eyes != Eyes::ranges)
      cells.emplace_back("bearing",
                         side * wrap(std::atan2(local.y(), local.x()) + noise_.normal(design_.sigma_angle)));
    return cells;
  }

  void log_readings(double time) {
    if (!fix_) return;
    for (const TableWriter::Cells& cells : sightings_) add_row(time + fault_("sensor.delay"), cells);
    if (design_.has_gps) add_row(time + fault_("gps.delay"), {{"gps_x", fix_->x()}, {"gps_y", fix_->y()}});
    if (design_.has_compass) add_row(time, {{"compass", heading_}});
  }

  void log_map() {
    if (fault_("swapped_ids") != 0) {
      std::vector<std::size_t> seen;
      for (std::size_t i = 0; i < landmarks_.size(); ++i) {
        if (sightings_of_[i] > 5) seen.push_back(i);
      }
      if (seen.size() > 1)
        std::swap(landmarks_[seen.front()], landmarks_[seen[1 + route_.below(seen.size() - 1)]]);
    }
    for (std::size_t i = 0; i < landmarks_.size(); ++i) {
      TableWriter::Cells cells = {
          {"id", i + 1}, {"landmark_x", landmarks_[i].x()}, {"landmark_y", landmarks_[i].y()}};
      if (design_.eyes == Eyes::tags) cells.emplace_back("landmark_theta", landmarks_[i].z());
      writer_.add(cells);
    }
  }

  void add_row(double time, TableWriter::Cells cells) {
    cells.insert(cells.begin(), {"time", 10 + std::round(time * 1e4) / 1e4});
    writer_.add(cells);
  }

  const Design& design_;
  const Faults& fault_;
  Dice route_;
  Dice noise_;
  std::vector<Vector3> landmarks_;
  std::vector<int> sightings_of_;
  Pose pose_ = Pose::Zero();
  Point goal_;
  double turn_rate_ = 0;
  std::vector<TableWriter::Cells> sightings_;
  std::optional<Point> fix_;
  double heading_ = 0;
  TableWriter writer_;
};

}  // namespace

RandomRobot random_robot(unsigned seed, int fault_count) {
  const Design design(Dice(seed, 0));
  const Faults faults(design, Dice(seed, 1), fault_count);
  RandomRobot robot{Journey(design, faults, seed).table(), {}, {}, faults.planted};
  if (design.drive == Drive::car)
    robot.flags = {{"motion.wheelbase", format_number(wheelbase)},
                   {"motion.encoder_offset", "0"},
                   {"motion.laser_ahead", "0"},
                   {"motion.laser_left", "0"}};
  if (design.drive == Drive::wheels) robot.flags["import.wheels"] = "increments";
  if (design.localizes) robot.flags["filter.task"] = "localization";
  robot.description =
      std::string(std::array{"velocities", "increments", "wheels", "holonomic",
                             "car"}[static_cast<int>(design.drive)]) +
      std::array{" points", " tags", " bearings", " ranges", ""}[static_cast<int>(design.eyes)] +
      (design.eyes != Eyes::none && !design.has_ids ? " no-ids" : "") + (design.has_map ? " map" : "") +
      (design.has_gps ? " gps" : "") + (design.has_compass ? " compass" : "");
  return robot;
}

}  // namespace slamscope::test
