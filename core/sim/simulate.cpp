#include "core/sim/simulate.h"

#include <algorithm>

#include "core/log/streams.h"
#include "core/models/delays.h"
#include "core/parameters/keys.h"
#include "core/parameters/model_table.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/parameters/twins.h"
#include "core/platform/input_error.h"
#include "core/sim/driver.h"
#include "core/sim/recorder.h"
#include "core/sim/world.h"

namespace slamscope {
namespace {

SightingKind simulated_sighting_kind(const Parameters& parameters) {
  if (table::sees_walls(parameters)) return SightingKind::wall;
  return sim::uses_scanner(parameters) ? SightingKind::range_bearing : table::sighted(parameters);
}

/// Adds a stream, and the landmarks that it sees unless an earlier stream sees the same kind.
void add_further_stream(const std::string& name, Parameters own, Log& log) {
  const SensorStream& stream =
      log.streams.emplace_back(SensorStream{name, simulated_sighting_kind(own), own[key::sim::hide_ids]});
  const LandmarkKind kind = landmark_kind_of(stream.kind);
  const auto sees_the_same = [&](const SensorStream& other) { return landmark_kind_of(other.kind) == kind; };
  if (std::ranges::count_if(log.streams, sees_the_same) == 1) {
    // With the same seed, its landmarks would stand on those of the first stream.
    own.set(key::sim::map_seed, own[key::sim::map_seed] ^ (log.stream_count() - 1));
    for (const TrueLandmark& landmark : sim::make_world(own, nullptr))
      log.landmarks.emplace_back(landmark).kind = kind;
  }
  for (TrueLandmark& landmark : log.landmarks) {
    if (kind == LandmarkKind::point && log.kind_of(landmark) == kind && sim::uses_scanner(own) &&
        landmark.diameter == 0)
      landmark.diameter = sim::landmark_at(landmark.id, landmark.value.head<2>()).diameter;
  }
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
  const DriverKind kind = parameters[key::sim::driver];
  const auto driver = kind == DriverKind::random || kind == DriverKind::tour || kind == DriverKind::waypoints
                          ? sim::make_waypoint_driver(parameters, robot, log)
                          : sim::make_scripted_driver(parameters, robot);
  const double steps =
      kind == DriverKind::keys ? parameter(key::sim::steps).valid.high : parameters.number(key::sim::steps);
  const double period = parameters[key::sim::period];
  for (int step = 0; step < steps; ++step) {
    if (step % steps_between_reports == 0) progress.report(step / steps);
    const auto command = driver->next(recorder.pose());
    if (!command) break;
    recorder.drive(robot.control_for(*command), (step + 1) * period);
  }
  log.waypoints = driver->waypoints();
}

}  // namespace

Parameters actual_parameters(const Parameters& assumed) {
  Parameters actual = assumed;
  actual.apply({assign(key::filter::kind, FilterKind::ekf), assign(key::filter::mistake, Mistake::none),
                assign(key::motion::frame, ControlFrame::robot)});
  for (const table::Twin& twin : table::twins_of_all_streams(assumed)) {
    if (!assumed.flag(twin.link)) actual.set(twin.assumed, assumed.text(twin.actual));
  }
  return actual;
}

Log simulate(const Parameters& parameters, const SimulatorFiles& files, const Progress& progress) {
  const Parameters actual = actual_parameters(parameters);
  const sim::Robot robot(actual, files.controls.get());
  Log log;
  log.name = "Simulated drive";
  log.format = "simulation";
  log.simulated = true;
  log.control_kind = robot.kind();
  log.sighting_kind = simulated_sighting_kind(actual);
  log.ids_hidden = actual[key::sim::hide_ids];
  log.landmarks = sim::make_world(actual, files.map.get());
  if (!actual[key::sim::sensors].empty()) {
    const std::vector<std::string> names = simulated_stream_names(actual);
    log.streams = {{names.front(), log.sighting_kind, log.ids_hidden}};
    for (const std::string& name : std::span(names).subspan(1))
      add_further_stream(name, actual.of_stream(name), log);
  }
  sim::Recorder recorder(actual, robot, log);
  if (files.controls) {
    follow_controls(*files.controls, recorder, progress);
  } else {
    follow_driver(actual, robot, recorder, log, progress);
  }
  separate_landmark_ids(log);
  return log;
}

Log with_planted_delays(Log log, const Parameters& parameters) {
  Delays late = delays_of(actual_parameters(parameters), log);
  if (!late.any()) return log;
  for (double& delay : late.further_sensors) delay = -delay;
  return retimed(log, {-late.sensor, -late.gps, -late.truth, late.further_sensors}, Outside::keep).log;
}

Assignments unlink_simulator(const Parameters& parameters) {
  return overlay(table::unlink(parameters, table::noise_link), table::unlink(parameters, table::robot_link));
}

}  // namespace slamscope
