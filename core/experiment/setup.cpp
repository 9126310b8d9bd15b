#include "core/experiment/setup.h"

#include <limits>

#include "core/experiment/conditioning.h"
#include "core/experiment/landmark_limit.h"
#include "core/experiment/odometer.h"
#include "core/experiment/prior_map.h"
#include "core/experiment/scan_setup.h"
#include "core/experiment/start/scan_start.h"
#include "core/experiment/start/start_finder.h"
#include "core/filter/mistakes.h"
#include "core/models/kinematics.h"
#include "core/models/pose_sensors.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "core/scans/corrected_scans.h"
#include "core/scans/sweep.h"

namespace slamscope {
namespace {

FilterParts parts_of(const Experiment& experiment, const Parameters& parameters, int stream) {
  FilterParts parts = make_filter_parts(experiment.log->control_kind, parameters);
  if (experiment.sensor && stream == 0) parts.sensor = experiment.sensor;
  if (experiment.motion) parts.motion = experiment.motion;
  return with_mistake(parts, experiment.log->control_kind, parameters);
}

std::optional<double> variance_if(bool used, double sigma) {
  return used ? std::optional(sigma * sigma) : std::nullopt;
}

std::shared_ptr<const Log> log_for_filter(const Experiment& experiment, std::vector<std::string>& notices) {
  ConditionedLog result = condition_log(experiment);
  notices = std::move(result.notices);
  for (int i = 0; i < result.log->stream_count(); ++i) {
    result.log = with_masked_beams(result.log, stream_parameters(experiment.parameters, *result.log, i), i);
    const std::string sweep = name_in_stream(key::sensor::sweep, *result.log, i);
    if (experiment.parameters.number(sweep) == 0 ||
        !experiment.parameters.applies(parameter(sweep), experiment.traits))
      continue;
    result.log = std::make_shared<Log>(features::with_straight_scans(
        *result.log, stream_parameters(experiment.parameters, *result.log, i), i));
  }
  return result.log;
}

std::vector<Jump> parse_jumps(std::string_view text) {
  std::vector<Jump> jumps;
  for (const std::vector<double>& row : parse_rows(key::motion::jumps, text, 3, 3)) {
    if (!(std::min(row[1], row[2]) >= 0 && std::max(row[1], row[2]) <= 1e6))
      throw InputError("motion.jumps, entry " + std::to_string(jumps.size() + 1) +
                       ": expected sigmas from 0 to 1e6");
    jumps.push_back({row[0], variances(row[1], row[1], row[2])});
  }
  std::stable_sort(jumps.begin(), jumps.end(), [](const Jump& a, const Jump& b) { return a.time < b.time; });
  return jumps;
}

Matrix3 stated_start_covariance(const Parameters& p, Task task) {
  if (task == Task::mapping) return Matrix3::Zero();
  return variances(p[key::start::sigma_xy], p[key::start::sigma_xy], p[key::start::sigma_theta]);
}

}  // namespace

SensorSetup::SensorSetup(const Experiment& experiment, int stream)
    : stream(stream),
      name(experiment.log->stream(stream).name),
      parameters(misread_parameters(stream_parameters(experiment.parameters, *experiment.log, stream))),
      enabled(parameters[key::sensor::enabled] && parameters[key::filter::task] != Task::odometry),
      sighting_kind(experiment.log->kind_of_stream(stream)),
      parts(parts_of(experiment, parameters, stream)),
      landmark_kind(parts.sensor->landmark_kind()),
      associator(parameters, parts.sensor->size()),
      front_end((stream == 0 ? experiment.traits : experiment.traits.of_stream(stream)).has_scans
                    ? make_front_end(parameters)
                    : nullptr),
      view{parameters[key::sensor::max_range], parameters[key::sensor::fov], parameters[key::sensor::offset],
           parameters[key::sensor::offset_left], parameters[key::sensor::yaw]},
      augments_in_order(parameters[key::filter::update] == UpdateOrder::sequential && associator.uses_ids() &&
                        parameters[key::filter::augment] == AugmentOrder::in_order),
      delays_placement(parts.sensor->size() == 1 && !(experiment.sensor && stream == 0) &&
                       parameters[key::sensor::initialization] == Initialization::delayed),
      rechecks_matches(landmark_kind == LandmarkKind::wall && parameters[key::association::recheck_walls]),
      confirm_after(matches_scans() ? 1 : parameters[key::map::confirm]),
      patience(parameters[key::map::patience]),
      merge_distance(parameters[key::map::merge_within]),
      bearing_scale(parameters[key::sensor::bearing_scale]),
      scan_constants(experiment.scan_constants) {}

Setup::Setup(const Experiment& experiment)
    : SensorSetup(experiment, 0),
      log(log_for_filter(experiment, notices)),
      traits(experiment.traits),
      task(parameters[key::filter::task]),
      odometer(Odometer::make(*log, traits, parameters, notices)),
      overrides(parse_overrides(parameters[key::debug::overrides])),
      batch(parameters[key::filter::update] == UpdateOrder::batch),
      gps_gate(parameters[key::gps::gate]),
      uses_fix_sigmas(parameters[key::gps::use_log_noise]),
      jumps(parse_jumps(parameters[key::motion::jumps])),
      start(parameters[key::start::x], parameters[key::start::y], parameters[key::start::theta]),
      start_covariance(stated_start_covariance(parameters, task)) {
  int largest_block = landmark_size(landmark_kind);
  for (int i = 1; i < log->stream_count(); ++i)
    largest_block =
        std::max(largest_block, landmark_size(further_sensors.emplace_back(experiment, i).landmark_kind));
  max_landmarks = landmark_limit(*log, parameters, largest_block);

  const bool corrects_pose = task == Task::slam || task == Task::localization;
  gps_variance = variance_if(corrects_pose && parameters[key::gps::enabled], parameters[key::gps::sigma]);
  compass_variance =
      variance_if(corrects_pose && parameters[key::compass::enabled], parameters[key::compass::sigma]);
  if (gps_variance) gps = make_gps(parameters);
  if (compass_variance) compass = make_compass(parameters);
  std::stable_sort(overrides.begin(), overrides.end(),
                   [](const Override& a, const Override& b) { return a.frame < b.frame; });
  if (parameters[key::start::find] && parameters.applies(parameter(key::start::find), traits)) {
    const SensorSetup* const on_map = scanner_on_given_map(*this);
    const FoundStart found = on_map != nullptr ? find_start_by_scans(*this, *on_map) : find_start(*this);
    notices.push_back(found.notice);
    start = found.pose;
    // Without a map to correct it, the start defines the frame, however it was found.
    if (task == Task::localization || !prior_map(*this).empty()) start_covariance += found.covariance;
  }
}

Measurement Setup::fix_in(const Frame& frame) const {
  Measurement fix = gps->measure({{frame.gps->x(), frame.gps->y(), 0}});
  if (uses_fix_sigmas && frame.gps_sigma > 0) fix.noise = variances(frame.gps_sigma, frame.gps_sigma);
  return fix;
}

bool Setup::uses_ids() const {
  const auto goes_by_ids = [](const SensorSetup& one) {
    return one.parameters[key::sensor::enabled] && one.associator.uses_ids();
  };
  return goes_by_ids(*this) || std::ranges::any_of(further_sensors, goes_by_ids);
}

bool Setup::measures_in(const Frame& frame) const {
  if (task == Task::odometry || task == Task::mapping) return task == Task::mapping;
  const auto is_used = [&](const Sighting& sighting) { return sensor(sighting.stream).enabled; };
  return (frame.scan && sensor(frame.scan->stream).enabled) ||
         std::ranges::any_of(frame.sightings, is_used) || (frame.gps && gps_variance) ||
         (frame.compass && compass_variance);
}

std::shared_ptr<const LandmarkNames> Setup::landmark_names() const {
  if (log->names.by_id.empty() || !(uses_ids() || task == Task::localization)) return nullptr;
  return {log, &log->names};
}

bool SensorSetup::is_in_view(const Sighting& sighting) const {
  Sighting in_radians{sighting.value};
  if (sighting_kind != SightingKind::tag) in_radians.value[1] /= bearing_scale;
  const Point polar = range_and_bearing(in_radians, sighting_kind);
  return !(polar[0] > view.max_range) && !(std::abs(polar[1]) > view.fov / 2);  // a missing half is NaN
}

}  // namespace slamscope
