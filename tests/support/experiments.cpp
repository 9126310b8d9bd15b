#include "tests/support/experiments.h"

#include <algorithm>

namespace slamscope::test {

Experiment experiment_of(const std::string& source, const Assignments& flags) {
  return prepare(open_source(source, flags));
}

std::shared_ptr<const Run> run_source(const std::string& source, const Assignments& flags) {
  return compute_run(experiment_of(source, flags));
}

Experiment experiment_of(Log log, const Assignments& flags) {
  Source source;
  source.recorded_traits = traits_of(log);
  source.recorded = std::make_shared<Log>(std::move(log));
  return prepare(source, flags);
}

Log scripted_log(const std::vector<std::vector<Sighting>>& sightings, double distance, double turn) {
  Log log;
  for (const std::vector<Sighting>& seen : sightings) {
    Frame& frame = log.frames.emplace_back();
    frame.time = static_cast<double>(log.frames.size());
    frame.control = Control{{distance, turn, 0}, 1};
    frame.sightings = seen;
  }
  return log;
}

Experiment as_velocities(const Experiment& increments) {
  Log log = *increments.log;
  const double period = log.frames[1].time - log.frames[0].time;
  log.control_kind = ControlKind::velocities;
  for (Frame& frame : log.frames) {
    if (frame.control) frame.control = Control{frame.control->value / period, period};
  }
  Experiment experiment = increments;
  experiment.traits = traits_of(log);
  experiment.log = std::make_shared<Log>(std::move(log));
  experiment.parameters.set_number("motion.sigma_v",
                                   increments.parameters.number("motion.sigma_distance") / period);
  experiment.parameters.set_number("motion.sigma_omega",
                                   increments.parameters.number("motion.sigma_turn") / period);
  return experiment;
}

Assignments with_a_wall_sensor() {
  return {{"sim.sensors", "lidar, camera, walls"},
          {"sensor.walls.kind", "wall"},
          {"sensor.walls.max_range", "30"},
          {"association.walls.method", "jcbb"},
          {"sim.walls.walls", "-13 -8 13 -8 13 8 -13 8 -13 -8"},
          {"sim.walls.beams", "120"},
          {"sim.walls.sensor_period", "0.5"}};
}

bool same_bits(const Belief& a, const Belief& b) {
  const auto same = [](const LandmarkEstimate& p, const LandmarkEstimate& q) {
    return p.id == q.id && p.value == q.value && p.covariance == q.covariance;
  };
  return a.pose == b.pose && a.covariance == b.covariance && a.pending.size() == b.pending.size() &&
         std::equal(a.landmarks.begin(), a.landmarks.end(), b.landmarks.begin(), b.landmarks.end(), same);
}

}  // namespace slamscope::test
