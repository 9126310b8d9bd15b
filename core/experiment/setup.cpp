#include "core/experiment/setup.h"

#include <limits>

#include "core/experiment/conditioning.h"
#include "core/experiment/landmark_limit.h"
#include "core/experiment/prior_map.h"
#include "core/experiment/start/start_finder.h"
#include "core/filter/mistakes.h"
#include "core/models/kinematics.h"
#include "core/models/pose_sensors.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "core/scans/sweep.h"

namespace slamscope {
namespace {

FilterParts parts_of(const Experiment& experiment, const Parameters& parameters) {
  FilterParts parts = make_filter_parts(experiment.log->control_kind, parameters);
  if (experiment.sensor) parts.sensor = experiment.sensor;
  if (experiment.motion) parts.motion = experiment.motion;
  return with_mistake(parts, experiment.log->control_kind, parameters);
}

std::optional<double> variance_if(bool used, double sigma) {
  return used ? std::optional(sigma * sigma) : std::nullopt;
}

std::shared_ptr<const Log> log_for_filter(const Experiment& experiment, std::vector<std::string>& notices) {
  ConditionedLog result = condition_log(experiment);
  notices = std::move(result.notices);
  const Parameters& p = experiment.parameters;
  if (p[key::sensor::sweep] == 0 || !p.applies(parameter(key::sensor::sweep), experiment.traits))
    return result.log;
  return std::make_shared<Log>(features::with_straight_scans(*result.log, p));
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

Setup::Setup(const Experiment& experiment)
    : log(log_for_filter(experiment, notices)),
      traits(experiment.traits),
      parameters(misread_parameters(experiment.parameters)),
      task(parameters[key::filter::task]),
      parts(parts_of(experiment, parameters)),
      landmark_kind(parts.sensor->landmark_kind()),
      associator(parameters, parts.sensor->size()),
      front_end(traits.has_scans ? make_front_end(parameters) : nullptr),
      overrides(parse_overrides(parameters[key::debug::overrides])),
      view{parameters[key::sensor::max_range], parameters[key::sensor::fov], parameters[key::sensor::offset],
           parameters[key::sensor::offset_left], parameters[key::sensor::yaw]},
      batch(parameters[key::filter::update] == UpdateOrder::batch),
      augments_in_order(!batch && associator.uses_ids() &&
                        parameters[key::filter::augment] == AugmentOrder::in_order),
      delays_placement(parts.sensor->size() == 1 && !experiment.sensor &&
                       parameters[key::sensor::initialization] == Initialization::delayed),
      rechecks_matches(landmark_kind == LandmarkKind::wall && parameters[key::association::recheck_walls]),
      gps_gate(parameters[key::gps::gate]),
      confirm_after(parameters[key::map::confirm]),
      patience(parameters[key::map::patience]),
      max_landmarks(landmark_limit(*log, parameters, landmark_size(landmark_kind))),
      bearing_scale(parameters[key::sensor::bearing_scale]),
      jumps(parse_jumps(parameters[key::motion::jumps])),
      start(parameters[key::start::x], parameters[key::start::y], parameters[key::start::theta]),
      start_covariance(stated_start_covariance(parameters, task)) {
  const bool corrects_pose = task == Task::slam || task == Task::localization;
  gps_variance = variance_if(corrects_pose && parameters[key::gps::enabled], parameters[key::gps::sigma]);
  compass_variance =
      variance_if(corrects_pose && parameters[key::compass::enabled], parameters[key::compass::sigma]);
  if (gps_variance) gps = make_gps(parameters);
  if (compass_variance) compass = make_compass(parameters);
  std::stable_sort(overrides.begin(), overrides.end(),
                   [](const Override& a, const Override& b) { return a.frame < b.frame; });
  if (parameters[key::start::find] && parameters.applies(parameter(key::start::find), traits)) {
    const FoundStart found = find_start(*this);
    notices.push_back(found.notice);
    start = found.pose;
    // Without a map to correct it, the start defines the frame, however it was found.
    if (task == Task::localization || !prior_map(parameters, landmark_kind).empty())
      start_covariance += found.covariance;
  }
}

bool Setup::measures_in(const Frame& frame) const {
  if (task == Task::odometry || task == Task::mapping) return task == Task::mapping;
  return frame.scan || !frame.sightings.empty() || (frame.gps && gps_variance) ||
         (frame.compass && compass_variance);
}

std::shared_ptr<const LandmarkNames> Setup::landmark_names() const {
  if (log->names.by_id.empty() || !(associator.uses_ids() || task == Task::localization)) return nullptr;
  return {log, &log->names};
}

bool Setup::is_in_view(const Sighting& sighting) const {
  Sighting in_radians{sighting.value};
  if (log->sighting_kind != SightingKind::tag) in_radians.value[1] /= bearing_scale;
  const Point polar = range_and_bearing(in_radians, log->sighting_kind);
  return !(polar[0] > view.max_range) && !(std::abs(polar[1]) > view.fov / 2);  // a missing half is NaN
}

}  // namespace slamscope
