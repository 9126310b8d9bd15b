#include "core/diagnosis/cause_wording.h"

#include "core/diagnosis/wording.h"
#include "core/math/angle.h"
#include "core/parameters/text.h"

namespace slamscope::faults {
namespace {

std::string_view unit_of_term(Term term, Device device) {
  switch (term) {
    case Term::bias:
      return device == Device::wheels ? "m/s" : "m";
    case Term::turn_bias:
      return "rad/s";
    case Term::ahead:
    case Term::left:
      return "m";
    case Term::yaw:
    case Term::steering:
      return "rad";
    case Term::delay:
      return "s";
    case Term::clock_rate:
      return "s per second";
    default:
      return "";
  }
}

/// The usual slip behind a value that is as good as a round one.
std::optional<std::string> question_for_round_value(const Cause& cause, double value) {
  const auto near = [&](double round) { return std::abs(value / round - 1) < 0.25; };
  const Term term = cause.terms.front();
  if (term == Term::scale && near(1000)) return "Is it in millimetres?";
  if (term == Term::scale && near(100)) return "Is it in centimetres?";
  if (term == Term::scale && value < 0) return "Do both encoders count backwards?";
  if (term == Term::turn_scale && near(-degrees(1))) return "Is it in degrees, and clockwise?";
  if (term == Term::turn_scale && near(degrees(1))) return "Is it in degrees?";
  if (term == Term::turn_scale && value < 0 && cause.device == Device::wheels)
    return "Are the left and the right wheel swapped?";
  if (term == Term::turn_scale && value < 0 && cause.device == Device::gyro) return "Is it upside down?";
  if (cause.name == "sensor_yaw" && std::abs(value) > radians(160)) return "Is it mounted backwards?";
  if (cause.name == "sensor_yaw" && (near(pi / 2) || near(-pi / 2)))
    return "Is it mounted sideways, or are x and y swapped?";
  return std::nullopt;
}

std::string what_would_settle(std::string_view a, std::string_view b) {
  const auto is = [&](std::string_view x, std::string_view y) {
    return (a == x && b == y) || (a == y && b == x);
  };
  if (is("range_scale", "distance_scale"))
    return "These two sensors alone cannot show which is wrong. A map, GPS, or a drive of a measured length "
           "would settle it.";
  if (is("gyro_scale", "turn_scale") || is("gyro_bias", "turn_bias"))
    return "These two sensors alone cannot show which is wrong. A third would settle it.";
  if (is("sensor_yaw", "drift_angle") || is("compass_offset", "drift_angle") || is("", "drift_angle"))
    return "No drive can tell the two apart, so check on the robot which part is turned.";
  if (is("turn_scale", "turn_bias"))
    return "A drive that turns both ways, and goes straight too, would settle it.";
  if (is("range_scale", "range_bias")) return "Sightings from both near and far would settle it.";
  if (a == "speed_bias" || b == "speed_bias" || a == "turn_bias" || b == "turn_bias")
    return "A drive at several speeds, with stops, would settle it.";
  return "A drive with sharp turns both ways, at several speeds and with stops, would settle it.";
}

}  // namespace

Estimate::Estimate(const Suspect& suspect, const MotionSource& source, const DeviceCalibration& stated,
                   const DeviceCalibration& fitted, const Eigen::VectorXd& sigmas, const Log& log)
    : cause_(*suspect.cause),
      title_(about(source, cause_.title, log)),
      stated_(parameter_value(source.device, stated, cause_.terms.front())) {
  for (Eigen::Index k = 0; k < suspect.size(); ++k) {
    const Term term = cause_.terms[k];
    DeviceCalibration moved = fitted;
    moved[term] = is_scale(term) ? fitted[term] * (1 + sigmas[k]) : fitted[term] + sigmas[k];
    const double value = parameter_value(source.device, fitted, term);
    names_.push_back(parameter_for(source, term, log));
    values_.push_back({value, term == Term::yaw
                                  ? sigmas[k]
                                  : std::abs(parameter_value(source.device, moved, term) - value)});
  }
}

bool Estimate::is_a_reversed_wheel() const { return cause_.name == "wheel_ratio" && values_[0].value < 0; }

std::map<std::string, MeasuredValue> Estimate::by_parameter() const {
  std::map<std::string, MeasuredValue> all;
  for (std::size_t k = 0; k < names_.size(); ++k) {
    if (!names_[k].empty()) all[names_[k]] = values_[k];
  }
  return all;
}

Assignments Estimate::fix() const {
  Assignments values;
  for (const auto& [name, measured] : by_parameter()) {
    const Range valid = parameter(name).valid;
    values[name] = rounded_value(std::clamp(measured.value, valid.low, valid.high),
                                 std::min(measured.sigma, std::abs(measured.value)));
  }
  return values;
}

std::string Estimate::clause(bool with_sigmas) const {
  std::string claim = claim_with(std::string(cause_.claim), values_,
                                 unit_of_term(cause_.terms.front(), cause_.device), with_sigmas);
  return claim.replace(0, 1, lower_case(claim.substr(0, 1)));
}

Finding Estimate::finding() const {
  Finding finding{.cause = std::string(cause_.name),
                  .title = title_,
                  .text = capitalized(clause(false)) + ". ",
                  .fix = fix(),
                  .measured = by_parameter(),
                  .details = uncertainty_text(values_, unit_of_term(cause_.terms.front(), cause_.device))};
  for (const auto& [name, measured] : finding.measured) finding.uncertainty[name] = measured.sigma;
  if (is_a_reversed_wheel()) {
    finding.cause = "wheel_sign";
    finding.title = "One encoder counts backwards";
    finding.text += "Negate its count, or swap its encoder's two channels.";
  } else if (cause_.name == "sensor_yaw" && stated_ != 0) {
    const double error = wrap(values_[0].value - stated_);
    finding.text += "That is " + format_number(degrees(std::abs(error)), 3) + "° from its stated mounting. " +
                    question_for_round_value(cause_, error).value_or(std::string(cause_.question));
  } else {
    finding.text += question_for_round_value(cause_, values_[0].value).value_or(std::string(cause_.question));
  }
  return finding;
}

std::string as_an_alternative(const Estimate& other, const Cause& found) {
  return "The log fits as well if " + other.clause() + ". " +
         what_would_settle(found.name, other.cause().name);
}

std::string about(const MotionSource& source, std::string_view title, const Log& log) {
  const bool is_a_stream = source.device == Device::sensor || source.device == Device::scanner;
  return std::string(title) + (is_a_stream && log.stream_count() > 1 ? " (" + source.name + ")" : "");
}

}  // namespace slamscope::faults
