#include "core/diagnosis/wording.h"

#include <algorithm>

#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::faults {
namespace {

struct CauseWords {
  std::string_view cause;
  const char* name;
  const char* title;
  const char* claim;     ///< each "%" takes a value of the fix
  const char* question;  ///< what to check
};

constexpr CauseWords cause_words[] = {
    {"mirrored_bearing", "mirrored bearings", "Bearings run clockwise", "Bearings run clockwise",
     "Is the lidar upside down?"},
    {"bearing_scale", "the bearings' unit", "Bearings are in degrees", "Bearings read % times the true angle",
     "Are they in degrees?"},
    {"compass_scale", "the compass's unit", "The compass counts differently",
     "The compass reads % times the true angle", "Is it in degrees, or does it run clockwise from north?"},
    {"sensor_position", "the sensor's position", "The sensor sits elsewhere",
     "The sensor sits % ahead of the robot's turning point and % to its left",
     "Measure from the middle of the drive axle to the sensor."},
    {"sensor_yaw", "the sensor's yaw", "The sensor is turned", "The sensor is turned % to the left",
     "Check how it is mounted, and where its zero angle points."},
    {"sensor_delay", "the sensor's delay", "The sensor's clock is off",
     "The sensor's stamps are % later than the odometry's",
     "Do both use one clock, and is a reading stamped when it is made or when it arrives?"},
    {"range_scale", "the range scale", "Ranges have the wrong scale", "Ranges read % times the true distance",
     "Check the sensor against a tape measure at two distances, and the size given for any tags."},
    {"range_bias", "the range bias", "Ranges have a bias", "Every range reads % too long",
     "Is it measured to a landmark's surface while the map gives its centre, or from another point of the "
     "sensor?"},
    {"distance_scale", "the wheels' scale", "Odometry's distances are off",
     "Odometry reads % times the true distance", "Check the wheel radius and the ticks per turn."},
    {"speed_bias", "the speed bias", "Odometry's speed has a bias", "Odometry reads % too fast at any speed",
     "Does it read zero at rest, and do the motors have a dead band?"},
    {"turn_scale", "the turn scale", "Odometry's turns are off", "Odometry reads % times the true turn",
     "Check the distance between the wheels, or the gyro's or the steering's scale."},
    {"turn_bias", "the turn bias", "Odometry's turn rate has a bias",
     "Odometry reads a turn of % when the robot does not turn",
     "Zero the gyro at rest, or compare the two wheels' sizes."},
    {"drift_angle", "the drift angle", "The robot crabs", "The robot travels % left of its heading",
     "Are the wheels in line with the body?"},
    {"gps_position", "the antenna's position", "The antenna sits elsewhere",
     "The GPS antenna sits % ahead of the robot's turning point and % to its left",
     "Measure from the middle of the drive axle to the antenna."},
    {"gps_delay", "the GPS delay", "The GPS clock is off", "Fixes are stamped % later than the odometry",
     "Are they stamped when they arrive, and on the same clock?"},
    {"compass_offset", "the compass offset", "The compass has an offset",
     "The compass reads the heading plus %",
     "Check how it is mounted, the declination, and whether its zero is north or east."},
    {"start_pose", "the start pose", "The start pose is wrong",
     "The robot starts with a heading of %, at x = % and y = %",
     "Is the start given in the frame of the map or the fixes?"},
    {"truth_delay", "the truth's delay", "The truth's clock is off",
     "True poses are stamped % later than the odometry",
     "That spoils the error figures, not the estimate. Is the reference on the same clock?"},
};

const CauseWords& words_for(std::string_view cause) {
  return *std::find_if(std::begin(cause_words), std::end(cause_words),
                       [&](const CauseWords& words) { return words.cause == cause; });
}

/// The usual slip behind a value that is as good as a round one.
std::optional<std::string> question_for_round_value(const std::string& name, double value) {
  const auto about = [&](double round) { return std::abs(value / round - 1) < 0.2; };
  const bool is_length = name == key::sensor::range_scale || name == key::motion::distance_scale;
  if (is_length && about(1000)) return "Is it in millimetres?";
  if (is_length && about(100)) return "Is it in centimetres?";
  if (name == key::motion::distance_scale && value < 0) return "Do the encoders count backwards?";
  if (name == key::motion::turn_scale && about(-degrees(1))) return "Is it in degrees, and clockwise?";
  if (name == key::motion::turn_scale && about(degrees(1))) return "Is it in degrees?";
  if (name == key::motion::turn_scale && value < 0)
    return "Are the left and the right wheel swapped, or is the gyro upside down?";
  if (name == key::sensor::yaw && std::abs(value) > radians(160)) return "Is the lidar mounted backwards?";
  if (name == key::sensor::yaw && (about(pi / 2) || about(-pi / 2)))
    return "Is the lidar mounted sideways, or are x and y swapped?";
  return std::nullopt;
}

std::string what_would_settle(const std::string& a, const std::string& b) {
  const auto is = [&](std::string_view x, std::string_view y) {
    return (a == x && b == y) || (a == y && b == x);
  };
  if (is("range_scale", "distance_scale"))
    return "A map, GPS, or a drive of a measured length would settle it.";
  if (is("mirrored_bearing", "turn_scale"))
    return "A map, GPS or a compass would settle it; or turn the robot left and see whether odometry's turn "
           "is positive.";
  if (is("sensor_yaw", "drift_angle") || is("compass_offset", "drift_angle"))
    return "No drive settles it, as both only turn the robot's axes: see on the robot whether it is the "
           "sensor or the wheels that are askew.";
  if (is("sensor_yaw", "distance_scale"))
    return "Drive forwards, and see whether odometry's distance is positive.";
  if (is("compass_offset", "start_pose")) return "A map or GPS would settle it.";
  if (is("turn_scale", "turn_bias"))
    return "A drive that turns both ways, and goes straight too, would settle it.";
  if (is("range_scale", "range_bias")) return "Sightings from both near and far would settle it.";
  if (a == "speed_bias" || b == "speed_bias")
    return "A drive at several speeds, with stops, would settle it.";
  return "A drive with sharp turns both ways, at several speeds and with stops, would settle it.";
}

/// "0.1 s earlier" reads better than "−0.1 s later".
bool turn_round(std::string& claim, std::size_t from) {
  for (const auto& [word, opposite] : {std::pair<std::string_view, std::string_view>{" later", " earlier"},
                                       {" too long", " too short"},
                                       {" too fast", " too slow"},
                                       {" ahead of", " behind"},
                                       {" to its left", " to its right"},
                                       {" to the left", " to the right"},
                                       {" left of", " right of"}}) {
    if (claim.compare(from, word.size(), word) != 0) continue;
    claim.replace(from, word.size(), opposite);
    return true;
  }
  return false;
}

std::string claim_of(std::string_view cause, const Assignments& fix,
                     const std::map<std::string, double>& sigmas) {
  std::string claim = words_for(cause).claim;
  for (const auto& [name, value] : fix) {
    const std::size_t slot = claim.find('%');
    const std::optional<double> number = parse_number(value);
    if (slot == std::string::npos || !number || name.starts_with("start.sigma")) continue;
    const double shown = *number < 0 && turn_round(claim, slot + 1) ? -*number : *number;
    claim.replace(slot, 1, value_text(name, shown, sigmas.contains(name) ? sigmas.at(name) : 0));
  }
  return claim;
}

}  // namespace

std::string in_a_sentence(std::span<const std::string> parts) {
  if (parts.size() < 2) return join(parts, "");
  return join(parts.first(parts.size() - 1), ", ") + " and " + parts.back();
}

std::string name_of_cause(const std::string& cause) { return words_for(cause).name; }

std::string rounded_value(double value, double sigma) {
  if (!(sigma > 0)) return format_number(value, 4);
  const double grain = std::pow(10.0, std::floor(std::log10(sigma)) - 1);
  return format_number(std::round(value / grain) * grain + 0.0, 15);
}

std::string value_text(const std::string& parameter_name, double value, double sigma) {
  const ParameterSpec& spec = parameter(parameter_name);
  const double factor = spec.is_angle() ? degrees(1) : 1;
  const std::string unit = spec.is_angle() ? "°" + spec.unit.substr(3)
                           : spec.unit.empty() || spec.unit.find(" or ") != std::string::npos
                               ? ""
                               : " " + spec.unit;
  if (!(sigma > 0)) return format_number(factor * value, 3) + unit;
  return rounded_value(factor * value, 3 * factor * sigma) + " ± " +
         rounded_value(factor * sigma, 3 * factor * sigma) + unit;
}

void put_into_words(Finding& finding, const std::string& gain) {
  const CauseWords& words = words_for(finding.cause);
  const auto& [name, value] = *finding.fix.begin();
  const std::string question =
      question_for_round_value(name, parse_number(value).value_or(0)).value_or(words.question);
  finding.title = words.title;
  finding.text = claim_of(finding.cause, finding.fix, finding.uncertainty) + ". " + question +
                 " With that allowed for, " + gain + ".";
  if (finding.alternatives.empty()) {
    if (!finding.sure) finding.text += " That is close to what this log can resolve, so it is not sure.";
    return;
  }
  finding.title += ", or " + name_of_cause(finding.alternatives.front().cause) + " is the cause";
  finding.text += " This log cannot tell that from another cause.";
  for (const Alternative& other : finding.alternatives) {
    std::string claim = claim_of(other.cause, other.fix, {});
    claim[0] = lower_case(claim.substr(0, 1))[0];
    finding.text += " It fits as well if " + claim + " (" + name_of_cause(other.cause) + ").";
  }
  finding.text += " " + what_would_settle(finding.cause, finding.alternatives.front().cause);
}

}  // namespace slamscope::faults
