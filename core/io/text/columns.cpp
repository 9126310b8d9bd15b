#include "core/io/text/columns.h"

#include <algorithm>
#include <map>

#include "core/math/angle.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

using D = Dimension;

constexpr std::array<ColumnSpec, column_count> column_specs{{
    {"time", D::time, "time", "t timestamp stamp datetime date unixtime epoch seconds zeit headerstamp"},
    {"distance", D::length, "distance driven in this step",
     "dist ds dd deltad deltas deltadistance odomdistance"},
    {"turn", D::angle, "turn in this step", "rotation odomturn"},
    {"v", D::speed, "forward speed", "vel velocity linearvelocity forwardvelocity linearspeed linvel linear"},
    {"vx", D::speed, "forward speed of a holonomic robot", "velx velocityx linearx"},
    {"vy", D::speed, "sideways speed of a holonomic robot", "vely velocityy lineary"},
    {"omega", D::turn_rate, "turn rate",
     "om w ω wz yawrate turnrate angularvelocity angularspeed angvel angular angularz vtheta"},
    {"s_right", D::length, "travel of the right wheel", "sr right rightwheel wheelright dsright dsr"},
    {"s_left", D::length, "travel of the left wheel", "sl left leftwheel wheelleft dsleft dsl"},
    {"speed", D::speed, "encoder speed of a car", ""},
    {"steering", D::angle, "steering angle of a car", "steer steeringangle steerangle"},
    {"dx", D::length, "step forward", "deltax"},
    {"dy", D::length, "step to the left", "deltay"},
    {"dtheta", D::angle, "change of heading", "deltatheta dth dyaw deltayaw dheading dθ"},
    {"rot1", D::angle, "turn before the move", "r1"},
    {"trans", D::length, "move between two turns", "translation"},
    {"rot2", D::angle, "turn after the move", "r2"},
    {"id", D::none, "landmark id", "landmark landmarkid lmid tag tagid marker markerid beacon beaconid"},
    {"true_id", D::none, "landmark id, for scoring only", ""},
    {"range", D::length, "range of a sighting", "r rho rng"},
    {"bearing", D::angle, "bearing of a sighting", "b azimuth brg angle phi"},
    {"tag_x", D::length, "tag: ahead of the robot", ""},
    {"tag_y", D::length, "tag: left of the robot", ""},
    {"tag_theta", D::angle, "tag: orientation", "tagyaw tagphi tagheading"},
    {"gps_x", D::length, "position fix: x", "xgps gnssx fixx easting"},
    {"gps_y", D::length, "position fix: y", "ygps gnssy fixy northing"},
    {"compass", D::angle, "measured heading", ""},
    {"true_x", D::length, "ground truth: x", "xtrue gtx xgt truthx groundtruthx"},
    {"true_y", D::length, "ground truth: y", "ytrue gty ygt truthy groundtruthy"},
    {"true_theta", D::angle, "ground truth: heading",
     "thetatrue thtrue trueth trueyaw yawtrue trueheading gttheta thetagt gtyaw yawgt truththeta truthyaw "
     "groundtruththeta groundtruthyaw trueθ"},
    {"landmark_x", D::length, "true map: x", "lmx lx mapx"},
    {"landmark_y", D::length, "true map: y", "lmy ly mapy"},
    {"landmark_theta", D::angle, "true map: a tag's orientation", "landmarkyaw landmarkphi"},
    {"landmark_diameter", D::length, "true map: a trunk's diameter", ""},
    {"wall_r", D::length, "true map: a wall's distance", ""},
    {"wall_alpha", D::angle, "true map: a wall's normal", ""},
    {"wall_x1", D::length, "true map: a wall's first end, x", ""},
    {"wall_y1", D::length, "true map: a wall's first end, y", ""},
    {"wall_x2", D::length, "true map: a wall's second end, x", ""},
    {"wall_y2", D::length, "true map: a wall's second end, y", ""},
    {"scan_angles", D::angle, "list of beam angles", ""},
    {"scan_ranges", D::length, "list of beam ranges", ""},
    {"scan_partition", D::none, "list of each beam's segment", ""},
    {"scan_labels", D::none, "list of each segment's landmark id", ""},
    {"scan_true_labels", D::none, "the same, for scoring only", ""},
    {"suggestion", D::none, "a parameter, as name=value", ""},
    {"x", D::length, "x", "px tx posx positionx posex xest estx xhat"},
    {"y", D::length, "y", "py ty posy positiony posey yest esty yhat"},
    {"theta", D::angle, "heading",
     "th θ yaw heading psi orientation thetaest esttheta thest thetahat posetheta"},
    {"odom_x", D::length, "odometry's pose: x", "xodom odometryx odox"},
    {"odom_y", D::length, "odometry's pose: y", "yodom odometryy odoy"},
    {"odom_theta", D::angle, "odometry's pose: heading",
     "thetaodom odomyaw yawodom odomth odomheading odometrytheta odometryyaw odotheta odoyaw"},
    {"qx", D::none, "quaternion of that pose or the true one: x", "quatx orientationx odomqx"},
    {"qy", D::none, "quaternion: y", "quaty orientationy odomqy"},
    {"qz", D::none, "quaternion: z", "quatz orientationz odomqz"},
    {"qw", D::none, "quaternion: w", "quatw orientationw odomqw"},
    {"seen_x", D::length, "sighting: ahead of the sensor", "sightingx obsx xobs relx xrel measx localx"},
    {"seen_y", D::length, "sighting: left of the sensor", "sightingy obsy yobs rely yrel measy localy"},
    {"latitude", D::angle, "position fix: latitude", "lat gpslat gpslatitude"},
    {"longitude", D::angle, "position fix: longitude", "lon lng long gpslon gpslng gpslongitude"},
    {"scan_first", D::angle, "angle of a scan's first beam", "anglemin"},
    {"scan_step", D::angle, "angle from one beam to the next", "angleincrement"},
    {"sensor", D::none, "which sensor made the sighting or scan", "sensorname sensorid stream"},
    {"gyro", D::turn_rate, "turn rate that a gyro measures",
     "gyroz gyrz gz gyrorate gyroomega gyroyawrate imuwz imuomega imuyawrate imugyroz"},
    {"gps_sigma", D::length, "position fix: its σ on each axis",
     "sigmagps gpsstd gpsstddev gpsaccuracy gnsssigma fixsigma hacc eph"},
    {"v_right", D::speed, "speed of the right wheel",
     "vr rightspeed speedright rightvelocity velocityright rightvel velright rightwheelspeed"},
    {"v_left", D::speed, "speed of the left wheel",
     "vl leftspeed speedleft leftvelocity velocityleft leftvel velleft leftwheelspeed"},
}};

constexpr std::array<Unit, 24> known_units{{
    {"s", D::time, 1, 1, "sec secs second seconds utc"},
    {"ms", D::time, 1, 1e3, "msec millis milliseconds"},
    {"us", D::time, 1, 1e6, "µs μs usec micros microseconds"},
    {"ns", D::time, 1, 1e9, "nsec nanos nanoseconds"},
    {"min", D::time, 60, 1, "minutes"},
    {"h", D::time, 3600, 1, "hours"},
    {"days", D::time, 86400, 1, "day"},
    {"m", D::length, 1, 1, "meter meters metre metres"},
    {"cm", D::length, 1, 100, "centimeters centimetres"},
    {"mm", D::length, 1, 1000, "millimeters millimetres"},
    {"km", D::length, 1000, 1, ""},
    {"ft", D::length, 0.3048, 1, "feet"},
    {"in", D::length, 0.0254, 1, "inch inches"},
    {"rad", D::angle, 1, 1, "radian radians"},
    {"deg", D::angle, pi / 180, 1, "° º degree degrees"},
    {"mrad", D::angle, 1, 1000, ""},
    {"m/s", D::speed, 1, 1, "mps msec ms1 mpers"},
    {"cm/s", D::speed, 1, 100, "cmps"},
    {"mm/s", D::speed, 1, 1000, "mmps"},
    {"km/h", D::speed, 1, 3.6, "kph kmph"},
    {"mph", D::speed, 0.44704, 1, ""},
    {"rad/s", D::turn_rate, 1, 1, "radps radsec rads1 radpers rad"},
    {"deg/s", D::turn_rate, pi / 180, 1, "°s ºs dps degps degsec degpers deg"},
    {"rpm", D::turn_rate, pi, 30, ""},
}};

/// Lower case, without spaces and punctuation.
std::string bare_word(std::string_view text) {
  std::string word = lower_case(text);
  for (std::size_t at = 0; (at = word.find("\u00A0", at)) != std::string::npos;) word.erase(at, 2);
  std::erase_if(word, [](char c) { return (c & 0x80) == 0 && (c < 'a' || c > 'z') && (c < '0' || c > '9'); });
  return word;
}

bool is_listed(std::string_view word, std::string_view list) {
  const auto words = split(list, " ");
  return std::find(words.begin(), words.end(), word) != words.end();
}

std::optional<Heading> heading_named(std::string_view name) {
  static const auto headings = [] {
    std::map<std::string, Heading, std::less<>> index;
    for (std::size_t i = 0; i < column_count; ++i) {
      const auto column = static_cast<Column>(i);
      index[bare_word(column_specs[i].name)] = {.column = column, .canonical = true};
      for (const std::string_view synonym : split(column_specs[i].synonyms, " "))
        index[std::string(synonym)] = {column};
    }
    return index;
  }();
  const auto found = headings.find(bare_word(name));
  return found == headings.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace

const ColumnSpec& spec_of(Column column) { return column_specs[static_cast<std::size_t>(column)]; }

std::vector<std::string> column_names() {
  std::vector<std::string> names;
  names.reserve(column_count);
  for (const ColumnSpec& spec : column_specs) names.emplace_back(spec.name);
  return names;
}

std::span<const Unit> all_units() { return known_units; }

const Unit* find_unit(std::string_view text, Dimension dimension) {
  const std::string word = bare_word(text);
  for (const Unit& unit : known_units) {
    if (unit.dimension == dimension && (word == bare_word(unit.name) || is_listed(word, unit.synonyms)))
      return &unit;
  }
  return nullptr;
}

std::optional<Heading> parse_heading(std::string_view text) {
  if (text.size() > 60) return std::nullopt;
  if (const std::size_t bracket = text.find_first_of("[("); bracket != std::string_view::npos) {
    auto heading = heading_named(text.substr(0, bracket));
    const std::string_view unit = text.substr(bracket);
    if (!heading || spec_of(heading->column).dimension == D::none || bare_word(unit).empty()) return heading;
    heading->unit = find_unit(unit, spec_of(heading->column).dimension);
    if (heading->unit == nullptr) heading->unknown_unit = unit;
    return heading;
  }
  if (auto heading = heading_named(text)) return heading;
  for (std::size_t cut = 1; cut < text.size(); ++cut) {
    const bool camel_case = text[cut] >= 'A' && text[cut] <= 'Z' && text[cut - 1] >= 'a';
    if (!camel_case && std::string_view("_ /-.,\xC2").find(text[cut]) == std::string_view::npos) continue;
    auto heading = heading_named(text.substr(0, cut));
    if (heading) heading->unit = find_unit(text.substr(cut), spec_of(heading->column).dimension);
    if (heading && heading->unit != nullptr) return heading;
  }
  return std::nullopt;
}

const Unit* unit_in_heading(std::string_view text, Dimension dimension) {
  if (const Unit* const unit = text.size() > 3 ? find_unit(text, dimension) : nullptr)
    return unit;  // "millis"
  for (std::size_t cut = 1; cut < std::min<std::size_t>(text.size(), 200); ++cut) {
    const bool camel_case = text[cut] >= 'A' && text[cut] <= 'Z' && text[cut - 1] >= 'a';
    if (!camel_case && std::string_view("[(_ /-.,\xC2").find(text[cut]) == std::string_view::npos) continue;
    if (const Unit* const unit = find_unit(text.substr(cut), dimension)) return unit;
  }
  return nullptr;
}

std::string format_heading(const Heading& heading) {
  std::string text(spec_of(heading.column).name);
  if (heading.unit != nullptr) text.append(" [").append(heading.unit->name).append("]");
  return text;
}

const std::vector<ControlColumns>& control_columns() {
  using C = Column;
  static const std::vector<ControlColumns> all = {
      {ControlKind::holonomic_velocities, {C::vx, C::vy, C::omega}},
      {ControlKind::relative_pose, {C::dx, C::dy, C::dtheta}},
      {ControlKind::turn_move_turn, {C::rot1, C::trans, C::rot2}},
      {ControlKind::increments, {C::distance, C::turn}},
      {ControlKind::velocities, {C::v, C::omega}},
      {ControlKind::wheels, {C::s_right, C::s_left}},
      {ControlKind::ackermann, {C::speed, C::steering}},
      // Other pairings of the same words.
      {ControlKind::increments, {C::distance, C::dtheta}},
      {ControlKind::velocities, {C::speed, C::omega}},
      {ControlKind::velocities, {C::vx, C::omega}},
      {ControlKind::ackermann, {C::v, C::steering}},
  };
  return all;
}

}  // namespace slamscope
