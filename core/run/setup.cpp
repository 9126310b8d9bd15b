#include "core/run/setup.h"

#include <limits>

#include "core/filter/mistakes.h"

namespace slamscope {
namespace {

Task task_of(const Parameters& parameters) {
  if (parameters.is("filter.task", "localization")) return Task::localization;
  if (parameters.is("filter.task", "mapping")) return Task::mapping;
  return parameters.is("filter.task", "odometry") ? Task::odometry : Task::slam;
}

FilterParts parts_of(const Experiment& experiment, const Parameters& parameters) {
  FilterParts parts = make_filter_parts(experiment.log->control_kind, parameters);
  if (experiment.sensor) parts.sensor = experiment.sensor;
  if (experiment.motion) parts.motion = experiment.motion;
  return with_mistake(parts, experiment.log->control_kind, parameters);
}

std::optional<double> variance_if(bool used, double sigma) {
  return used ? std::optional(sigma * sigma) : std::nullopt;
}

}  // namespace

Setup::Setup(const Experiment& experiment)
    : log(experiment.log),
      traits(experiment.traits),
      parameters(misread_parameters(experiment.parameters)),
      task(task_of(parameters)),
      parts(parts_of(experiment, parameters)),
      landmark_kind(parts.sensor->landmark_kind()),
      associator(parameters, parts.sensor->size()),
      front_end(traits.has_scans ? make_front_end(parameters) : nullptr),
      overrides(parse_overrides(parameters.text("debug.overrides"))),
      view{parameters.number("sensor.max_range"), parameters.number("sensor.fov"),
           parameters.number("sensor.offset")},
      batch(parameters.is("filter.update", "batch")),
      augments_in_order(!batch && associator.uses_ids() && parameters.is("filter.augment", "in_order")),
      delays_placement(parts.sensor->size() == 1 && !experiment.sensor &&
                       parameters.is("sensor.initialization", "delayed")),
      rechecks_matches(landmark_kind == LandmarkKind::wall && parameters.flag("association.recheck_walls")),
      gps_gate(parameters.number("gps.gate")),
      confirm_after(parameters.integer("map.confirm")),
      patience(parameters.number("map.patience")),
      max_landmarks(parameters.integer("map.max_landmarks")) {
  const bool corrects_pose = task == Task::slam || task == Task::localization;
  gps_variance = variance_if(corrects_pose && parameters.flag("gps.enabled"), parameters.number("gps.sigma"));
  compass_variance =
      variance_if(corrects_pose && parameters.flag("compass.enabled"), parameters.number("compass.sigma"));
  std::stable_sort(overrides.begin(), overrides.end(),
                   [](const Override& a, const Override& b) { return a.frame < b.frame; });
}

bool Setup::measures_in(const Frame& frame) const {
  if (task == Task::odometry || task == Task::mapping) return task == Task::mapping;
  return frame.scan || !frame.sightings.empty() || (frame.gps && gps_variance) ||
         (frame.compass && compass_variance);
}

bool Setup::is_in_view(const Sighting& sighting) const {
  const Vector3& z = sighting.value;
  const bool is_tag = log->sighting_kind == SightingKind::tag;
  const double range = is_tag ? z.head<2>().norm() : z[0];
  const double bearing = is_tag ? std::atan2(z.y(), z.x()) : z[1];
  return !(range > view.max_range) && !(std::abs(wrap(bearing)) > view.fov / 2);  // a missing half is NaN
}

}  // namespace slamscope
