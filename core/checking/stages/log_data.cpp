#include "core/checking/stages/log_data.h"

#include "core/experiment/conditioning.h"
#include "core/experiment/sensing.h"
#include "core/experiment/single_stream.h"
#include "core/log/excerpts.h"
#include "core/models/kinematics.h"
#include "core/parameters/keys.h"

namespace slamscope::checking::stages {
namespace {

Experiment as_standard_ekf(const Experiment& stated) {
  Experiment experiment = conditioned(with_single_stream(stated, first_stream_in_use(stated)));
  Parameters& p = experiment.parameters;
  p.apply({assign(key::filter::mistake, Mistake::none), assign(key::filter::kind, FilterKind::ekf),
           assign(key::filter::task, Task::slam), assign(key::start::find, false),
           assign(key::debug::overrides, "")});
  if (p[key::sensor::kind] == SightingKind::scan) p.set(key::sensor::kind, experiment.log->sighting_kind);
  if (!experiment.traits.simulated && !experiment.traits.has_scans &&
      p[key::sensor::kind] != SightingKind::bearing && p[key::sensor::kind] != SightingKind::range)
    p.apply({assign(key::sensor::max_range, 1e9), {key::sensor::fov, "360deg"}});
  return experiment;
}

}  // namespace

LogData::LogData(const Experiment& stated)
    : experiment(as_standard_ekf(stated)),
      allowances(stated.parameters),
      has_ids(experiment.traits.has_ids),
      has_rates(is_per_second(log().control_kind)) {
  const Setup setup(experiment);
  motion = setup.parts.motion;
  sensor = setup.parts.sensor;
  control_names = motion->control_quantities();
  reading_names = sensor->reading_quantities();
  kind = sensor->landmark_kind();
  reading_size = sensor->size();
  if (const double usual = odometry_period(log()); usual > 0) period = usual;
  if (stated.parameters[key::filter::kind] != FilterKind::ekf)
    other_filter = "the chosen filter is " + stated.parameters.text(key::filter::kind) + " (filter.kind)";
  if (fuses_more(stated)) other_filter = "this log has several sensors to fuse";

  Sensing sensing(setup);
  first_reading_.push_back(0);
  for (const Frame& frame : setup.log->frames) {
    sensing.sense(setup, frame);
    for (std::size_t i = 0; i < sensing.sightings().size(); ++i)
      readings_.push_back({sensing.measurements()[i], sensing.sightings()[i]});
    first_reading_.push_back(readings_.size());
  }
  for (const TrueLandmark& landmark : log().landmarks) map_[landmark.id] = &landmark;
}

const TrueLandmark* LogData::on_map(int id) const {
  const auto found = map_.find(id);
  return found == map_.end() ? nullptr : found->second;
}

}  // namespace slamscope::checking::stages
