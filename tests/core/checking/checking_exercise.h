#pragma once

#include "core/io/estimates/estimate_table.h"
#include "tests/support/experiments.h"

// A small exercise, and the files that students would hand in for it.
namespace slamscope::checking {

/// A drive as if it had been recorded, so that other sigmas and limits leave the log as it is.
inline Experiment set_exercise(const Assignments& flags = {}) {
  const Assignments drive = {{"sim.steps", "60"},
                             {"sim.report", "all"},
                             {"sensor.max_range", "6"},
                             {"sensor.fov", "360deg"},
                             {"sensor.offset", "0.2"}};
  Experiment experiment = test::as_velocities(test::experiment_of("slam", overlay(drive, flags)));
  experiment.traits.simulated = false;
  experiment.parameters.set("sensor.max_range", "1000");
  return experiment;
}

inline Experiment changed_to(Experiment experiment, const Assignments& changes) {
  experiment.parameters.apply(changes);
  return experiment;
}

inline EstimateTable saved_as(const Experiment& experiment, const std::vector<Pose>& poses,
                              double unit = 1e-6) {
  EstimateTable table;
  for (std::size_t i = 0; i < poses.size(); ++i)
    table.rows.push_back({experiment.log->frames[i].time, (poses[i] / unit).array().round() * unit, 1e-6,
                          Vector3::Constant(unit / 2)});
  return table;
}

inline std::vector<Pose> own_path(const Experiment& experiment) {
  std::vector<Pose> poses;
  const auto run = compute_run(experiment);
  poses.reserve(run->frames.size());
  for (const FrameRecord& record : run->frames) poses.push_back(record.pose);
  return poses;
}

}  // namespace slamscope::checking
