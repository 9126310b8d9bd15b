#include "core/sim/simulate.h"

#include <algorithm>

#include "core/log/input_error.h"
#include "core/parameters/simulator_twins.h"
#include "core/parameters/text.h"
#include "core/sim/driver.h"
#include "core/sim/recorder.h"
#include "core/sim/world.h"

namespace slamscope {
namespace {

/// The parameters under which the filter's own models describe what really happens.
Parameters actual_parameters(const Parameters& assumed) {
  Parameters actual = assumed;
  actual.apply({{"filter.kind", "ekf"}, {"filter.mistake", "none"}, {"motion.frame", "robot"}});
  if (!assumed.flag("sim.link")) {
    for (const SimulatorTwin& twin : simulator_twins) actual.set(twin.assumed, assumed.text(twin.actual));
  }
  return actual;
}

SightingKind simulated_sighting_kind(const Parameters& parameters) {
  if (parameters.is("sensor.kind", "wall")) return SightingKind::wall;
  if (parameters.is("sensor.kind", "tag")) return SightingKind::tag;
  if (sim::uses_scanner(parameters)) return SightingKind::range_bearing;
  if (parameters.is("sensor.kind", "bearing")) return SightingKind::bearing;
  return parameters.is("sensor.kind", "range") ? SightingKind::range : SightingKind::range_bearing;
}

constexpr int steps_between_reports = 32;

void follow_controls(const Log& controls, sim::Recorder& recorder, const Progress& progress) {
  const auto& frames = controls.frames;
  const auto first = std::find_if(frames.begin(), frames.end(), [](const Frame& f) { return f.control; });
  if (first == frames.end())
    throw InputError("sim.controls: " + in_quotes(controls.name) + " has no controls");
  const double start = first->time - first->control->duration * first->control->share;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    if (i % steps_between_reports == 0) progress.report(static_cast<double>(i) / frames.size());
    if (!frames[i].control) continue;
    Control control = *frames[i].control;
    control.noise = nullptr;
    recorder.drive(control, frames[i].time - start);
  }
}

void follow_driver(const Parameters& parameters, const sim::Robot& robot, sim::Recorder& recorder, Log& log,
                   const Progress& progress) {
  const std::string& name = parameters.text("sim.driver");
  const auto driver = name == "random" || name == "tour" || name == "waypoints"
                          ? sim::make_waypoint_driver(parameters, robot, log)
                          : sim::make_scripted_driver(parameters, robot);
  const double steps = name == "keys" ? parameter("sim.steps").valid.high : parameters.number("sim.steps");
  const double period = parameters.number("sim.period");
  for (int step = 0; step < steps; ++step) {
    if (step % steps_between_reports == 0) progress.report(step / steps);
    const auto command = driver->next(recorder.pose());
    if (!command) break;
    recorder.drive(robot.control_for(*command), (step + 1) * period);
  }
  log.waypoints = driver->waypoints();
}

}  // namespace

Log simulate(const Parameters& parameters, const SimulatorFiles& files, const Progress& progress) {
  const Parameters actual = actual_parameters(parameters);
  const sim::Robot robot(actual, files.controls.get());
  Log log;
  log.name = "Simulated drive";
  log.format = "simulation";
  log.simulated = true;
  log.control_kind = robot.kind();
  log.sighting_kind = simulated_sighting_kind(actual);
  log.ids_hidden = actual.flag("sim.hide_ids");
  log.landmarks = sim::make_world(actual, files.map.get());
  sim::Recorder recorder(actual, robot, log);
  if (files.controls) {
    follow_controls(*files.controls, recorder, progress);
  } else {
    follow_driver(actual, robot, recorder, log, progress);
  }
  return log;
}

Assignments unlink_simulator(const Parameters& parameters) {
  Assignments changes{{"sim.link", "false"}};
  if (!parameters.flag("sim.link")) return changes;
  for (const SimulatorTwin& twin : simulator_twins) changes[twin.actual] = parameters.text(twin.assumed);
  return changes;
}

}  // namespace slamscope
