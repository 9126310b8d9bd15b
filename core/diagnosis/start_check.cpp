#include "core/diagnosis/start_check.h"

#include <algorithm>
#include <array>

#include "core/diagnosis/wording.h"
#include "core/experiment/start/default_start.h"
#include "core/math/alignment.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/parameters/keys.h"

namespace slamscope::faults {
namespace {

constexpr double opening_seconds = 15;  // over more, odometry no longer says where the robot began

Pose start_in(const Parameters& p) { return {p[key::start::x], p[key::start::y], p[key::start::theta]}; }

std::optional<MeasuredStart> start_by_fixes(const Comparison& c, std::size_t gps,
                                            const Reckoning& reckoning) {
  const std::vector<Window>& windows = c.windows[gps];
  const auto first = std::ranges::find_if(windows, [&](const Window& window) {
    const Range span = reckoning.span_of(gps, window);
    return (reckoning.path.at(span.high) - reckoning.path.at(span.low)).head<2>().norm() >
           c.drive.speed * (span.high - span.low) / 2;
  });
  if (first == windows.end() || reckoning.span_of(gps, *first).low > c.sources.first_time + opening_seconds)
    return std::nullopt;
  std::vector<Point> by_odometry;
  std::vector<Point> fixes;
  for (const std::uint32_t member : first->members) {
    const Observation& fix = c.sources.all[gps].observations[member];
    by_odometry.emplace_back(reckoning.pose_of(gps, fix.time).head<2>());
    fixes.emplace_back(fix.value.head<2>());
  }
  const double noise = c.rows_of(gps, windows).sigma.maxCoeff();
  return MeasuredStart{compose(align(by_odometry, fixes), reckoning.path.at(c.sources.first_time)),
                       1 + 6 * noise, 0.4};
}

}  // namespace

std::optional<MeasuredStart> measure_start(const Comparison& c, const Experiment& experiment,
                                           const MapFit& on_the_map) {
  const Parameters& p = experiment.parameters;
  if (p[key::start::find] || p[key::filter::task] == Task::mapping || !c.sources.has_wheels)
    return std::nullopt;
  const DeadReckoning path(c.sources.odometry, c.now[0]);
  if (p[key::filter::task] == Task::localization && !on_the_map.maps.empty()) {
    const LocalMap& first = on_the_map.maps.front();
    if (first.time.low > c.sources.first_time + opening_seconds) return std::nullopt;
    return MeasuredStart{first.onto_the_map(path.at(c.sources.first_time)), 0.2 + on_the_map.tolerance,
                         0.05 + on_the_map.tolerance / 4};
  }
  const std::optional<std::size_t> gps = c.sources.find(Device::gps);
  return gps && c.uses(*gps) && c.drive.moves ? start_by_fixes(c, *gps, {c.sources, c.now, path})
                                              : std::nullopt;
}

std::optional<Finding> find_wrong_start(const std::optional<MeasuredStart>& measured,
                                        const Experiment& experiment, const Assignments& fixes) {
  if (!measured) return std::nullopt;
  const Parameters told = with_changes(experiment, fixes).parameters;
  const Vector3 error = pose_difference(measured->pose, start_in(told));
  if (error.head<2>().norm() < measured->tolerance + 3 * told[key::start::sigma_xy] &&
      std::abs(error.z()) < measured->heading_tolerance + 3 * told[key::start::sigma_theta])
    return std::nullopt;
  const Pose& pose = measured->pose;
  const double sigma = measured->tolerance / 3;
  const double sigma_theta = measured->heading_tolerance / 3;
  return Finding{
      .cause = "start_pose",
      .title = "The start pose is wrong",
      .text = "The robot starts at x = " + bare_value_text("m", pose.x(), sigma) +
              " and y = " + bare_value_text("m", pose.y(), sigma) + ", with a heading of " +
              bare_value_text("rad", pose.z(), sigma_theta) +
              ", not where the filter assumes. Give the start in the frame of the map or the GPS.",
      .fix = {{key::start::x, rounded_value(pose.x(), sigma)},
              {key::start::y, rounded_value(pose.y(), sigma)},
              {key::start::theta, rounded_value(pose.z(), sigma_theta)},
              {key::start::sigma_xy, rounded_value(sigma, sigma)},
              {key::start::sigma_theta, rounded_value(sigma_theta, sigma_theta)}},
      .uncertainty = {{key::start::x, sigma}, {key::start::y, sigma}, {key::start::theta, sigma_theta}},
      .gain = plain_gain / 10,
      .details = "The assumed start is " + value_text("m", error.head<2>().norm()) + " and " +
                 value_text("rad", std::abs(error.z())) + " away. The uncertainty (σ) is " +
                 bare_value_text("m", sigma, sigma) + " and " +
                 bare_value_text("rad", sigma_theta, sigma_theta) + "."};
}

std::optional<Finding> find_compass_offset(const Comparison& c, const Experiment& experiment,
                                           const MapFit& on_the_map) {
  constexpr double least_offset = 0.05;  // [rad]
  const std::optional<std::size_t> compass = c.sources.find(Device::compass);
  const Parameters& p = experiment.parameters;
  if (!compass || !c.uses(*compass) || c.sources.find(Device::gps)) return std::nullopt;
  const DeadReckoning path(c.sources.odometry, c.now[0]);
  const Reckoning reckoning{c.sources, c.now, path};
  const bool has_map = !on_the_map.maps.empty() &&
                       (p[key::filter::task] == Task::localization || experiment.log->map_shares_frame);
  const Pose opening = between(path.at(c.sources.first_time), Pose::Zero());
  const std::vector<LocalMap> frames =
      has_map ? on_the_map.maps
              : std::vector<LocalMap>{{{c.sources.first_time, c.sources.first_time + opening_seconds / 3},
                                       {},
                                       {false, 1, compose(start_in(p), opening)}}};
  Evidence evidence{has_map ? "heading on the map [°]" : "heading from the start [°]",
                    "heading by the compass [°]",
                    {},
                    {}};
  std::vector<double> errors;
  for (const Observation& reading : c.sources.all[*compass].observations) {
    const double time = c.sources.instant(reading.time, c.now[*compass]);
    const auto frame = std::ranges::find_if(
        frames, [&](const LocalMap& map) { return time >= map.time.low && time <= map.time.high; });
    if (frame == frames.end()) continue;
    const double heading = frame->onto_the_map(path.at(time)).z();
    const double read = wrap(reckoning.heading_of(*compass, reading));
    errors.push_back(errors.empty() ? wrap(read - heading) : errors[0] + wrap(read - heading - errors[0]));
    evidence.before.emplace_back(degrees(heading), degrees(read));
  }
  const double offset = median(errors).value_or(0);
  for (double& error : errors) error -= offset;
  const double sigma =
      std::hypot(2 * usual_size(errors) / std::sqrt(std::max(1.0, static_cast<double>(errors.size()))),
                 has_map ? 0.01 : p[key::start::sigma_theta] + 0.02);
  if (std::abs(wrap(offset)) < std::max(least_offset, 5 * sigma)) return std::nullopt;
  for (const Point& point : evidence.before)
    evidence.after.emplace_back(point.x(), degrees(wrap(radians(point.y()) - offset)));
  const double value = wrap(c.now[*compass][Term::yaw] + offset);
  const std::array measured = {MeasuredValue{value, sigma}};
  Finding finding{
      .cause = "compass_offset",
      .title = "The compass has an offset",
      .text = claim_with("The compass reads % more than the true heading", measured, "rad", false) +
              ". Check how it is mounted, the declination, and whether its zero is north or east.",
      .fix = {{key::compass::offset, rounded_value(value, sigma)}},
      .uncertainty = {{key::compass::offset, sigma}},
      .gain = plain_gain,
      .evidence = std::move(evidence),
      .measured = {{key::compass::offset, {value, sigma}}},
      .details = uncertainty_text(measured, "rad")};
  if (has_map) return finding;
  finding.alternatives = {
      {"start_pose", {{key::start::theta, rounded_value(wrap(p[key::start::theta] + offset), sigma)}}}};
  add_detail(finding,
             "With no map or GPS, the log would look the same if the start heading were off instead.");
  return finding;
}

}  // namespace slamscope::faults
