// What to do where a fix is no setting of a common package.
#include <map>

#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/robot_fixes/mended_robot.h"
#include "core/robot_fixes/quoting.h"

namespace slamscope::robot_fixes {
namespace {

/// Each parameter describes the log, so the driver must undo it: reading = scale · true + bias.
std::string undoing(const std::string& name, const Finding& finding, const Run& mended) {
  static const std::map<std::string, const char*, std::less<>> divided = {
      {key::sensor::range_scale, "each range, less any bias,"},
      {key::sensor::bearing_scale, "each bearing"},
      {key::motion::distance_scale, "odometry's distances, less any bias,"},
      {key::motion::turn_scale, "odometry's turns, less any bias,"},
      {key::gyro::scale, "the gyro's turn rate"},
      {key::compass::scale, "each heading of the compass"}};
  static const std::map<std::string, const char*, std::less<>> subtracted = {
      {key::sensor::delay, "the sensor's stamps"},
      {key::gps::delay, "the stamps of the fixes"},
      {key::gyro::delay, "the gyro's stamps"},
      {key::truth::delay, "the stamps of the true poses"},
      {key::sensor::range_bias, "each range"},
      {key::motion::speed_bias, "odometry's speed"},
      {key::motion::turn_bias, "odometry's turn rate"},
      {key::gyro::bias, "the gyro's turn rate"},
      {key::compass::offset, "each heading of the compass"}};
  const ParameterSpec& spec = parameter(name);
  const std::string& plain = plain_row(spec).name;
  const std::string stream = spec.stream.empty() ? "" : " (" + one_line(spec.stream) + ")";
  if (!divided.contains(plain) && !subtracted.contains(plain)) return {};
  // A value that the survey set is rougher than the one that was then measured.
  const double value =
      finding.measured.contains(name) ? finding.measured.at(name).value : mended.parameters().number(name);
  if (divided.contains(plain))
    return "In the driver" + stream + ", multiply " + divided.at(plain) + " by " +
           format_number(1 / value, 5) + ".\n";
  return "In the driver" + stream + ", add " + format_number(-value, 3) + " " + spec.unit + " to " +
         subtracted.at(plain) + ".\n";
}

}  // namespace

std::string driver_changes(const Finding& finding, const Run& mended) {
  std::string text;
  for (const auto& entry : finding.fix) text += undoing(entry.first, finding, mended);
  return text;
}

std::string advice_for(const Finding& finding, const Run& mended) {
  return one_line(finding.title) + "\n" + one_line(finding.text) + "\n" +
         (finding.details.empty() ? "" : "Details: " + one_line(finding.details) + "\n") +
         driver_changes(finding, mended);
}

}  // namespace slamscope::robot_fixes
